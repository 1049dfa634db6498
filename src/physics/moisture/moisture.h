// Moisture: ∂M/∂t = ∇·(D ∇M), for the mass of water M over the dry mass, as in wood that dries.
//
// It is found for a whole step before the solid moves, and swells each material that is wrapped in
// hygroMechanicalLaw. Any other material is sealed against it. See docs/moisture.md.
#pragma once

#include "solid/physics.h"

extern const PhysicsType moisturePhysics;
