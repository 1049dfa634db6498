// A symmetric multigrid cycle for an element matrix: a sweep of patches each way, round a
// correction in a coarse space that the caller gives. That is solved by Cholesky or, if it is
// large, by algebraic multigrid.
#pragma once

#include "linearAlgebra/linearSolver.h"

// Each local node of the matrix is a weighted sum of coarse ones, in every component alike.
typedef struct {
    const Halo *halo;
    int *start, *nodes;
    double *weights;
    const double *positions; // of the owned coarse nodes, one number for each unknown
} CoarseSpace;

// Collective. It keeps the pointers. The operator lasts until its memory is released.
LinearOperator newElementMultigrid(const ElementMatrix *matrix, CoarseSpace space);
