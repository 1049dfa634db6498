// Force, displacement and stress over a patch. Means are over faces, not weighted by area.
// Other function objects read their patch in the same way.
#pragma once

#include "results/functionObjects/functionObjects.h"

// A surface of the solid.
int readHistoryPatch(const FunctionObject *object, Settings settings);
// Collective. N m. In finite strain the forces act where the faces have moved to.
Vector momentOnPatch(const Solid *solid, int patch, Vector origin);
