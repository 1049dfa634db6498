// A solid model is a way of solving the linearised force balance inside Newton's method.
#pragma once

#include "linearAlgebra/multigrid.h"
#include "solidModels/residual.h"

typedef enum { CHOOSE_AUTOMATICALLY, CHOOSE_DIRECT, CHOOSE_MULTIGRID } SolverChoice;

typedef struct Model Model;

typedef struct {
    TypeInfo info;
    // Prepares to solve at the solid's last residual.
    void (*linearise)(Model *model);
    // Finds the step that removes `residual`, down to a 2-norm of `tolerance`.
    LinearResult (*findStep)(Model *model, const double *residual, double *step, double tolerance);
    // After Newton's method has failed.
    void (*giveUp)(Model *model);
    // Before the step is given up too. Returns whether it has a surer solver to try. May be NULL.
    bool (*fallBack)(Model *model);
} ModelType;

struct Model {
    const ModelType *type;
    Solid *solid;
    double tolerance;
    double unbalancedShare; // of a free body's loads, as last warned of
    double suppliedEnergy;  // J: the most that a dynamic solid has had
    bool hasWarnedOfGrowth, hasWarnedOfFlow;
    SolverChoice choice;
    int nStalls; // of the linear solver, in a row
    const char *petscOptions;
    LinearSolver *solvers[4];
    Multigrid *multigrids[3];
    BlockMatrix jacobian;                    // if the model only multiplies by it
    struct SymmetricSystem *symmetricSystem; // or NULL
    bool hasFreshLevels;                     // multigrid's coarse ones are of this step
    // Collective. Asked while a step struggles, unless it is NULL.
    bool (*isAskedToStop)(const void *context);
    const void *context;
    double loggedAt;   // s, by the wall clock
    bool isStruggling; // a part of this step has failed
    bool isDirect, isLinearised, logsIterations;
};

extern const Registry solidModels;
extern const ModelType blockCoupled, segregated;
// Takes blockCoupled's place where the cells have polynomials. In symmetricSystem.c, with the next.
extern const ModelType symmetricBlockCoupled;
void releaseSymmetricSystem(struct SymmetricSystem *system);

// Frees the matrices; the next step builds them again.
void releaseSolvers(Model *model);
// The unknowns on a cut through the mesh, which decide what a direct solver costs.
double estimateFrontSize(const Solid *solid);

typedef enum { BALANCED, STALLED, INVERTED, RUNAWAY, HEAT_STALLED, INTERRUPTED } Outcome;

typedef struct {
    Outcome outcome;
    int nNewton, nLinear;
    int nParts;       // that a step was cut into
    double imbalance; // as a share of the forces at work
    Vector worst;     // where it failed
} Convergence;

// In newton.c. Both are collective.
// Balances the forces under the present loads, starting from the past or else from the present.
Convergence balanceForces(Model *model, bool isFromPast);
// Of the present unknowns, as a share of the forces at work.
double measureImbalance(Solid *solid);

// In stepping.c. All are collective.
// Sets the loads at the end of a whole step, and refuses supports that cannot carry them.
void beginStep(Model *model, double time, double step);
// Solves and accepts the step, in parts if need be. If that fails, the solid is left at the end of
// the last part that converged.
Convergence takeStep(Model *model, double time, double step);
// Gives the solid the loads and forces of its past, for results to be taken from.
void recallPast(Model *model);

// In failures.c.
// Of a part of a step, which ends at that time.
void logAttempt(Model *model, double time, Convergence part);
// Says why and where, with SOLIDFOAM_NOT_CONVERGED.
_Noreturn void failToConverge(const Model *model, double time, Convergence convergence,
                              const char *sequel);
