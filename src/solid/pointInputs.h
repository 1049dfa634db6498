// Fibres, material axes and initial stress: from an entry of the material, or from a field.
// They are read once, into the law's state at each point.
#pragma once

#include "solid/solid.h"

// Collective. `foamCase` may be NULL if there are no files.
void readPointInputs(Solid *solid, const Case *foamCase, double time);
