// The coarse levels of multigrid, made from the mesh and not from the matrix.
//
// A coarse node is a cluster of nodes that translates and rotates. A node follows the clusters
// round it with weights that add up to one, so every level holds the rigid motions exactly.
#pragma once

#include "linearAlgebra/multigrid.h"
#include "solid/solid.h"

enum { ALL_UNKNOWNS = -1 };

// Collective. For all of the solid's unknowns, or for one component of its displacement.
Hierarchy buildHierarchy(const Solid *solid, int component);
