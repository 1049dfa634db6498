// Small dense matrices, by the BLAS and LAPACK. They are stored column by column.
// A Dense only points at its numbers, which belong to the caller.
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    double *values;
    int nRows, nColumns;
} Dense;

static inline double *entryOf(Dense a, int row, int column)
{
    return a.values + (size_t)column * (size_t)a.nRows + (size_t)row;
}

// Zeroed.
Dense newDense(int nRows, int nColumns);
// The same, from the front of some room, which then starts after it.
Dense takeDense(double **room, int nRows, int nColumns);
// C += factor AᵀB
void addTransposedProduct(Dense c, double factor, Dense a, Dense b);
// C += factor AB
void addProduct(Dense c, double factor, Dense a, Dense b);
// Replaces the lower triangle of A by L, with A = LLᵀ. False unless A is positive definite.
bool factorise(Dense a);
// Replace B by L⁻¹B, and by L⁻ᵀB.
void substituteForward(Dense l, Dense b);
void substituteBackward(Dense l, Dense b);
// Replaces L by the whole of A⁻¹.
void invertFactorised(Dense l);
// Replaces A by its LU factors, with a pivot for each row. False if it is singular.
bool factoriseGeneral(Dense a, int *pivots);
// With those, replaces B by A⁻¹B.
void solveGeneral(Dense factors, const int *pivots, Dense b);
// Replaces A by (A + Aᵀ)/2.
void symmetrise(Dense a);
// Adds the sum of `count` columns from `first`, each times its factor.
void addColumns(Dense a, int first, int count, const double *factors, double *sum);

// Spoils A. If that is all but symmetric, the vectors are orthonormal. A complex pair of values has
// the real part of its vector, and then the imaginary one.
void findAllEigenpairs(Dense a, double *values, double *imaginaryParts, Dense vectors);
