// Unknowns at the mesh points, in any polyhedra. The cells and the surface faces are tied to them.
//
// A cell is cut into tetrahedra, each from its centre, the mean of a face and one edge. Half of
// such a tetrahedron belongs to each end of the edge, and the triangle between the halves is part
// of the median dual. On a 2-D mesh, the points that lie behind one another are one node.
//
// The nodes are added before the halo is made, and buildVariant() calls the builder. Both are
// collective.
#pragma once

#include "discretisation/variant.h"

void addVertexNodes(Variant *v);
void buildOnVertices(Variant *v);
