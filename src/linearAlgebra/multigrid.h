// A multigrid cycle on block matrices, as the preconditioner of PETSc's Krylov methods.
// The caller gives the finest matrix and the prolongators, and the coarse matrices are made here.
#pragma once

#include "core/quad.h"
#include "linearAlgebra/blockMatrix.h"
#include "linearAlgebra/linearSolver.h"

enum { MOST_LEVELS = 12 };

// The weights of one fine unknown in a cluster's; zero beyond those.
typedef struct {
    float c[LANES];
} Weights;

// Each fine node follows a few clusters.
typedef struct {
    int size, width;    // the unknowns of a node, and of a cluster
    unsigned rotations; // among the latter, as in a BlockMatrix
    Halo *halo;         // of the clusters
    int *start, *cluster;
    Weights *weights; // `size` for each of those
} Prolongator;

typedef struct {
    Prolongator prolongators[MOST_LEVELS]; // finest first; they outlive any mark
    int count;
    bool hasConstraint; // the last unknown is a pressure
} Hierarchy;

typedef struct Multigrid Multigrid;

// All are collective.
// Takes over the matrix and the hierarchy. Free it with releaseMultigrid().
Multigrid *newMultigrid(BlockMatrix matrix, Hierarchy hierarchy);
// Takes over another matrix for the same nodes, and keeps the coarse levels.
void renewFinestLevel(Multigrid *multigrid, BlockMatrix matrix);
void releaseMultigrid(Multigrid *multigrid);
// One cycle from zero.
void applyMultigrid(void *multigrid, const double *right, double *solution);
// Lasts as long as the multigrid does.
LinearOperator operatorOf(Multigrid *multigrid);

static inline Lanes lanesOf(const Weights *w)
{
    float __attribute__((vector_size(sizeof *w))) c;
    memcpy(&c, w, sizeof c);
    return (Lanes){c[0], c[1], c[2], c[3], c[4], c[5], c[6], c[7]};
}
