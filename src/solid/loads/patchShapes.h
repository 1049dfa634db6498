// A load that is a total must know its whole patch. It is shown the points at which the volumes
// will ask for its traction, so that their sum is that total exactly.
#pragma once

#include "solid/solid.h"

// Collective. At the present moment, if the patch's condition asks for it.
void measurePatch(const Solid *solid, int patch);
