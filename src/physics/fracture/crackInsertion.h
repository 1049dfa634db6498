// Cutting a face adds two surface nodes, so the solid is discretised anew. Cells and the faces of
// patches keep their numbers.
#pragma once

#include "physics/fracture/cohesiveForces.h"

// Collective. With all the faces that are now loose. The solid keeps its state.
void insertCracks(Fracture *fracture);
