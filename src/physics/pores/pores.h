// Pore pressure in a saturated solid, after Biot: its keywords, and what the solid asks of it.
//
// The pressure is an unknown beside the displacement, in each material that is wrapped in
// poroMechanicalLaw. poreFlow.h has its equation. See docs/heatAndPores.md.
#pragma once

#include "solid/physics.h"

extern const PhysicsType porePhysics;
