// Numbers the nodes of the hybrid volumes, and builds each cell's polynomials.
// The first two functions are those of the table of operations.
#pragma once

#include "discretisation/discretisation.h"
#include "discretisation/hybrid/faceFunctions.h"

void *addHybridNodes(Discretisation *d);
void buildHybrid(Discretisation *d, void *draft, const GlobalId *offsets);
// With only the functions that have nodes.
FaceRule ruleOfFace(const Discretisation *d, int face, QuadraturePoint *room);
