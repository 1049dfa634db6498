// Cohesive fracture: along face zones, along a symmetry plane, or wherever the strength is reached.
// It reads solidProperties' cohesiveZones and two conditions, and acts as constraints between the
// two sides of a face. See docs/fracture.md.
#pragma once

#include "solid/physics.h"

extern const PhysicsType fracturePhysics;
