// Which faces may crack, and by which law. Both are collective.
// The zones' faces are found before the mesh is discretised, and their laws after that.
#pragma once

#include "physics/fracture/cohesiveForces.h"
#include "solid/inputs.h"

extern const Keyword zoneKeywords[];

// Those of the cohesive zones; NULL if there are none.
bool *findCohesiveFaces(Inputs *inputs, const Method *method);
// NULL if the case has no cohesive law.
Fracture *readFracture(Solid *solid, Inputs *inputs);
