// A solid model is a way of solving the linearised force balance inside Newton's method.
#pragma once

#include "solidModels/linearSolver.h"

typedef enum { CHOOSE_AUTOMATICALLY, CHOOSE_DIRECT, CHOOSE_MULTIGRID } SolverChoice;

typedef struct Model Model;

typedef struct {
    TypeInfo info;
    // Prepares to solve at the solid's present state.
    void (*linearise)(Model *model);
    // Finds the step that removes `residual`, down to a 2-norm of `tolerance`.
    LinearResult (*findStep)(Model *model, const double *residual, double *step, double tolerance);
} ModelType;

struct Model {
    const ModelType *type;
    Solid *solid;
    double tolerance;
    SolverChoice choice;
    const char *petscOptions;
    LinearSolver *solvers[3];
    bool isDirect, isLinearised;
};

extern const Registry solidModels;
extern const ModelType blockCoupled, segregated;

typedef struct {
    int nNewton, nLinear;
    double imbalance; // as a share of the forces at work
} Convergence;

// Sets the loads of a time, and refuses supports that cannot carry them. Collective.
void beginStep(Model *model, double time, double step);
// Collective. Fails, with SOLIDFOAM_NOT_CONVERGED, unless the forces come to balance.
Convergence solveStep(Model *model);
// Frees the matrices; the next step builds them again.
void releaseSolvers(Model *model);
// Of the present displacement, as a share of the forces at work.
double measureImbalance(Solid *solid);
// The unknowns on a cut through the mesh, which decide what a direct solver costs.
double estimateFrontSize(const Solid *solid);
