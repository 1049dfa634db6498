// What the two files that see PETSc share: its start, its errors, and our operators as its
// matrices.
#pragma once

#include <petscmat.h>

#include "linearAlgebra/linearSolver.h"

// Collective. PETSc starts once in a process, unless the host has started it, and ends when MPI
// does. Returns the communicator for its objects.
MPI_Comm startPetsc(void);
// Fails unless the code is zero.
void checkPetsc(PetscErrorCode code);
// `shell` must outlive it.
Mat newShellMatrix(MPI_Comm comm, LinearOperator *shell);
PetscErrorCode callOnArrays(void (*function)(void *, const double *, double *), void *context,
                            Vec in, Vec out);
