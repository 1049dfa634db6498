// Where a hybrid cell's law is evaluated. The points have equal weights, but for a wedge's radius,
// and their order does not depend on the partition.
#pragma once

#include "discretisation/hybrid/cellPolynomials.h"

// Moves the cell's corners inward, to where equal weights integrate any quadratic exactly. In a
// tetrahedron, a prism or a parallelepiped those are Gauss's points. Returns how many there are.
int placeIntegrationPoints(const Mesh *mesh, int cell, const CellFrame *frame, const int *faces,
                           int nFaces, Site *sites);
// For the table of cell operations.
void refineIntegrationPoints(Discretisation *d, const bool *isChosen);
