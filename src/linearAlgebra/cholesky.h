// The sparse Cholesky factors of an element matrix, by MUMPS. It is called without PETSc, since it
// takes the elements' entries as they are, and our memory in huge pages saves a quarter of a run.
// All calls are collective. It lasts until the memory of the first two is released.
#pragma once

#include "linearAlgebra/elementMatrix.h"

typedef struct Cholesky Cholesky;

// Copies the entries, so that the matrix can be freed before the next.
Cholesky *newCholesky(const ElementMatrix *matrix);
// False if the matrix is singular.
bool findFactors(Cholesky *cholesky);
// Over the owned nodes.
void solveByFactors(Cholesky *cholesky, const double *right, double *solution);

typedef struct {
    double operations, bytes; // over all ranks
    double entries;           // of the elements
} FactorCost;

// From the pattern alone, of which it takes one node for each group that always comes together.
FactorCost estimateFactorCost(const ElementMatrix *matrix, const bool *standsForGroup);
