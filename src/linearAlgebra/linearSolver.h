// Sparse linear solvers: the one place that sees PETSc. All calls are collective.
// Make one from a matrix or an operator, solve as often as needed, and release it.
#pragma once

#include "linearAlgebra/elementMatrix.h"
#include "linearAlgebra/sparseMatrix.h"

typedef enum {
    SOLVE_DIRECT,      // LU
    SOLVE_REFACTORING, // LU, kept as a preconditioner for renewed matrices while it serves
    SOLVE_KRYLOV,      // GMRES, with an operator's preconditioner or the one in the options
    SOLVE_SCALAR,      // GMRES on algebraic multigrid
    SOLVE_COARSEST,    // LU of a copy on each rank, whatever the options say
    SOLVE_SYMMETRIC,   // Cholesky, for many right-hand sides
    SOLVE_CONJUGATE,   // gradients, with a preconditioner as for SOLVE_KRYLOV
    SOLVE_ONE_CYCLE    // of algebraic multigrid for elasticity, whatever the options say
} LinearMethod;

typedef struct {
    LinearMethod method;
    const char *options; // in PETSc's syntax; they override ours
} LinearSetup;

typedef struct {
    int iterations;
    bool failed;
} LinearResult;

// A matrix that PETSc does not see, with its preconditioner.
typedef struct {
    int nRows;
    void *context;
    void (*multiply)(void *context, const double *vector, double *result);
    void (*precondition)(void *context, const double *right, double *solution);
    // The second, and then the first. NULL if both are symmetric, for conjugate gradients.
    void (*both)(void *context, const double *right, double *result);
} LinearOperator;

typedef struct LinearSolver LinearSolver;

// Takes over the matrix. Free the solver with releaseLinearSolver().
LinearSolver *newLinearSolver(SparseMatrix matrix, LinearSetup setup);
// Keeps nothing of the matrix. `positions` are of its owned nodes, for their rigid motions; or
// NULL.
LinearSolver *newElementSolver(const ElementMatrix *matrix, LinearSetup setup,
                               const double *positions);
LinearSolver *newKrylovSolver(LinearOperator matrix, const char *options);
// Whether those options, or the environment's, choose a preconditioner.
bool choosesPreconditioner(const char *options);
// Takes over the values of a matrix with the same entries, and keeps the ordering. False, leaving
// the matrix to the caller, if its entries differ.
bool renewMatrix(LinearSolver *solver, const SparseMatrix *matrix);
void releaseLinearSolver(LinearSolver *solver);
void limitIterations(LinearSolver *solver, int most);
// Aims at a residual whose 2-norm is below `tolerance`.
LinearResult solveLinear(LinearSolver *solver, const double *right, double *solution,
                         double tolerance);
