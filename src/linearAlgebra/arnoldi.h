// Arnoldi's process: an orthonormal basis Q of a Krylov space of A, and H = QᵀAQ. It serves where
// the basis itself is wanted, or only a glance at the spectrum. All are collective.
#pragma once

#include "linearAlgebra/dense.h"
#include "linearAlgebra/linearSolver.h"

typedef struct {
    LinearOperator matrix;
    double **vectors; // `count` of them, and the next
    double **columns; // of H, each down to the entry below its diagonal
    int count;
    double startSize;
} Arnoldi;

// The eigenpairs of H.
typedef struct {
    double *values, *imaginaryParts;
    Dense vectors;
    double remainder; // a pair's residual is this times the last number of its vector
} RitzPairs;

Arnoldi startArnoldi(LinearOperator matrix, const double *start);
// False if the space is already invariant.
bool extendArnoldi(Arnoldi *a);
RitzPairs findRitzPairs(const Arnoldi *a);
void releaseArnoldi(const Arnoldi *a);
// From −1 to 1. They differ between ranks and between seeds, but not between runs.
void fillAtRandom(double *numbers, int count, int seed);
double globalDot(const double *a, const double *b, int count);
