// A solid model is a way of solving the linearised force balance inside Newton's method.
// A new one fills a ModelType, and has a line in the registry.
#pragma once

#include "linearAlgebra/multigrid.h"
#include "solid/solid.h"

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
    bool hasWarnedOfGrowth;
    SolverChoice choice;
    int nStalls; // of the linear solver, in a row
    const char *petscOptions;
    LinearSolver *solvers[3 + MOST_SCALARS]; // segregated has one for each component and scalar
    Multigrid *multigrids[3];
    BlockMatrix jacobian;                    // if the model only multiplies by it
    struct CondensedSystem *condensedSystem; // or NULL
    bool hasFreshLevels;                     // multigrid's coarse ones are of this step
    // Collective. Asked while a step struggles, unless it is NULL.
    bool (*isAskedToStop)(const void *context);
    const void *context;
    double loggedAt;       // s, by the wall clock
    bool isStruggling;     // a substep of this step has failed
    double linearisedAt;   // the imbalance at which the matrix was made, in this substep
    int nNegative;         // of its eigenvalues; -1 if that is unknown
    bool checksStability;  // at the end of this step, even where that is dear
    bool mayChangeVolumes; // so a step ends as CONFINED, and does not warn of that
    bool hasWarnedOfConfinement;
    bool isDirect, isLinearised, logsIterations;
};

extern const Registry solidModels;

// Frees the matrices; the next step builds them again.
void releaseSolvers(Model *model);
// Collective. See estimateFrontSize().
double frontSizeOf(const Solid *solid);

typedef enum {
    BALANCED,
    STALLED,
    INVERTED,
    RUNAWAY,
    UNSTABLE,
    CONFINED,
    OFF_PATH,
    SCALAR_STALLED,
    INTERRUPTED
} Outcome;

typedef struct {
    Outcome outcome;
    int nNewton, nLinear;
    int nSubsteps;        // that a step was cut into
    double imbalance;     // as a share of the forces at work
    Vector worst;         // where it failed
    const Scalar *scalar; // that has stalled
} Convergence;

// No shorter substep is then tried.
static inline bool endsStep(Outcome outcome)
{
    return outcome == INTERRUPTED || outcome == CONFINED;
}
