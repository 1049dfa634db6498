// A direct solver for a sum of element matrices: condensation, and then the factors of the rest.
// All calls are collective.
#pragma once

#include "linearAlgebra/condensation.h"

typedef struct CondensedFactors CondensedFactors;

// The matrix is symmetric only if the source is definite. `halo` must outlive the factors.
CondensedFactors *newCondensedFactors(const Halo *halo, int size, ElementSource source);
// Over the owned nodes. The solution is zero if the matrix is singular.
void solveCondensed(const CondensedFactors *f, const double *right, double *solution);
// Takes NULL too.
void releaseCondensedFactors(CondensedFactors *f);
