// A few eigenpairs of an operator that is known only by its products, by SLEPc's Krylov-Schur
// method.
#pragma once

#include "linearAlgebra/dense.h"
#include "linearAlgebra/linearSolver.h"

typedef enum { LARGEST_IN_SIZE, LARGEST_REAL_PART } WantedValues;

typedef struct {
    int count;
    double *values, *imaginaryParts; // the most wanted first
    Dense vectors; // this rank's rows, of length one. A complex pair has its two parts
} Eigenpairs;

// Collective. Finds `count` of them, with each repeated value as often as it occurs; or fewer, if
// no more converge.
Eigenpairs findEigenpairs(LinearOperator matrix, int count, WantedValues wanted, bool isSymmetric);
