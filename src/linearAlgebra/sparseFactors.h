// The sparse LDLᵀ or LU factors of an element matrix, by MUMPS. It is called without PETSc, since
// it takes the elements as they are, and our memory in huge pages: together a third of a run.
// All calls are collective. It lasts until the memory of the first three is released.
#pragma once

#include "linearAlgebra/elementMatrix.h"

typedef struct SparseFactors SparseFactors;

typedef struct {
    double operations, bytes; // over all ranks
    double entries;           // of the elements
} FactorCost;

// Orders the unknowns, which is cheap, and says what the rest would cost. Nodes in sequence that
// are always in the same elements form a group; `startsGroup` is NULL if each is its own.
SparseFactors *planFactors(const ElementMatrix *matrix, const bool *startsGroup, bool isSymmetric,
                           FactorCost *cost);
// So that the matrix can be freed before the next.
void copyEntries(SparseFactors *factors, const ElementMatrix *matrix);
// False if the matrix is singular.
bool findFactors(SparseFactors *factors);
// Over the owned nodes.
void solveByFactors(SparseFactors *factors, const double *right, double *solution);

// These are not collective. By Sylvester's law, a symmetric matrix has so many negative
// eigenvalues. It is -1 for any other.
int countNegativePivots(const SparseFactors *factors);
// `status` is MUMPS's INFOG(1).
bool isLackOfMemory(int status);
_Noreturn void failForMemory(void);
