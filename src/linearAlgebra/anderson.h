// Anderson acceleration of the iteration x ← x + M⁻¹(b − A x).
// The caller gives both operators as functions.
#pragma once

#include "linearAlgebra/linearSolver.h"

typedef struct {
    int size; // on this rank
    void *context;
    void (*relax)(void *context, const double *residual, double *step);  // M⁻¹
    void (*multiply)(void *context, const double *step, double *change); // A
} Iteration;

// Collective. Starts from zero, and aims at a residual whose 2-norm is below `tolerance`.
LinearResult accelerate(const Iteration *iteration, const double *right, double *solution,
                        double tolerance);
