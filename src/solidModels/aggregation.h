// The coarse levels of multigrid, made from the mesh and not from the matrix.
//
// A coarse node is a cluster of nodes that translates and rotates. A node follows the clusters
// round it with weights that add up to one, so every level holds the rigid motions exactly.
#pragma once

#include "solidModels/residual.h"

enum { MOST_LEVELS = 10 };

typedef struct {
    SparseMatrix prolongators[MOST_LEVELS]; // finest first
    SparseMatrix matrices[MOST_LEVELS];     // of the levels that they come from
    int count;
} Hierarchy;

// Collective.
Hierarchy buildHierarchy(const Solid *solid, const SparseMatrix *matrix);
// In galerkin.c. Collective.
SparseMatrix galerkinProduct(const SparseMatrix *matrix, const SparseMatrix *prolongator);
