// Heat: where the temperature comes from, and constant/thermalProperties.
//
// The temperature is solved by conduction, read from time folders or given as a load. It is found
// for a whole step before the solid moves, which does not change it. See docs/heatAndPores.md.
#pragma once

#include "solid/physics.h"

extern const PhysicsType heatPhysics;
