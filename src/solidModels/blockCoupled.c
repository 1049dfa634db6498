#include "solidModels/blockCoupled.h"

#include "solid/interfaces/interfaces.h"
#include "solid/jacobian.h"
#include "solid/unknowns.h"
#include "solidModels/aggregation.h"

// Below the first front a direct solver is cheap; above the second it is no fall-back.
static const double largestCheapFront = 700, largestAffordableFront = 6000;

// Interfaces that soften, and flow other than von Mises', bring nearly singular matrices.
static bool mayBeSingular(const Solid *solid)
{
    bool found = hasSofteningInterfaces(solid);
    for (const Material *m = solid->materials; m < solid->materials + solid->d->nMaterials; m++)
        found |= canYield(m->law) && !m->law->hardening;
    return found;
}

// A nonlinear run solves less exactly each time, which suits multigrid.
static bool prefersDirect(const Model *model)
{
    const Solid *solid = model->solid;
    if (model->choice != CHOOSE_AUTOMATICALLY)
        return model->choice == CHOOSE_DIRECT;
    return frontSizeOf(solid) < (mayBeSingular(solid) ? largestCheapFront
                                 : solid->isLinear    ? 300
                                                      : 60);
}

static bool canFallBack(const Model *model)
{
    return model->multigrids[0] && model->choice == CHOOSE_AUTOMATICALLY &&
           frontSizeOf(model->solid) < largestAffordableFront;
}

// Near a limit load, exact steps get further.
static void giveUp(Model *model)
{
    if (canFallBack(model) && frontSizeOf(model->solid) < largestCheapFront)
        model->choice = CHOOSE_DIRECT;
    // A singular factorisation would spoil the next attempt too.
    releaseSolvers(model);
}

// Multigrid's matrix is rounded, so it can fail without knowing, as where stiffnesses differ
// vastly.
static bool fallBack(Model *model)
{
    if (model->isDirect || model->choice == CHOOSE_MULTIGRID || model->petscOptions ||
        frontSizeOf(model->solid) >= largestAffordableFront)
        return false;
    model->choice = CHOOSE_DIRECT;
    return true;
}

static void startMultigrid(Model *model)
{
    if (model->multigrids[0] && model->hasFreshLevels && !model->solid->interfaces &&
        model->nStalls == 0) {
        renewFinestLevel(model->multigrids[0], findJacobianBlocks(model->solid));
        return;
    }
    releaseSolvers(model);
    model->hasFreshLevels = true;
    const BlockMatrix jacobian = findJacobianBlocks(model->solid);
    model->multigrids[0] = newMultigrid(jacobian, buildHierarchy(model->solid, ALL_UNKNOWNS));
    model->solvers[0] = newKrylovSolver(operatorOf(model->multigrids[0]), model->petscOptions);
    // Multigrid may take about as long as a factorisation would.
    if (canFallBack(model) && !model->petscOptions)
        limitIterations(model->solvers[0], (int)fmin(fmax(frontSizeOf(model->solid) / 3, 80), 400));
}

static void linearise(Model *model)
{
    model->isDirect = prefersDirect(model);
    if (!model->isDirect && !choosesPreconditioner(model->petscOptions)) {
        startMultigrid(model);
        return;
    }
    const SparseMatrix jacobian = findJacobian(model->solid);
    if (model->solvers[0] && renewMatrix(model->solvers[0], &jacobian))
        return;
    releaseSolvers(model);
    const LinearMethod method = !model->isDirect         ? SOLVE_KRYLOV
                                : model->solid->isLinear ? SOLVE_DIRECT
                                                         : SOLVE_REFACTORING;
    model->solvers[0] = newLinearSolver(jacobian, (LinearSetup){method, model->petscOptions});
}

// Multigrid's matrix is rounded, so beyond this Newton's method must take over.
static double reachableTolerance(const Model *model, const double *residual, double tolerance)
{
    double square = 0;
    for (int i = 0; i < unknownCount(model->solid); i++)
        square += residual[i] * residual[i];
    const double floor = 1e-4 * sqrt(globalSum(square));
    return model->multigrids[0] && tolerance < 0.03 * floor ? floor : tolerance;
}

static LinearResult findStep(Model *model, const double *residual, double *step, double tolerance)
{
    LinearResult result = solveLinear(model->solvers[0], residual, step,
                                      reachableTolerance(model, residual, tolerance));
    // In a nonlinear run, one stall more often means a poor Newton iterate than a poor solver.
    model->nStalls = result.failed ? model->nStalls + 1 : 0;
    if (!result.failed || !canFallBack(model) ||
        (model->nStalls < 3 && !model->solid->isLinear &&
         frontSizeOf(model->solid) > largestCheapFront))
        return result;
    logLine("Multigrid stalled after %d iterations, so the direct solver takes over.",
            result.iterations);
    model->choice = CHOOSE_DIRECT;
    releaseSolvers(model);
    linearise(model);
    model->isLinearised = model->solid->isLinear;
    const int wasted = result.iterations;
    result = solveLinear(model->solvers[0], residual, step, tolerance);
    result.iterations += wasted;
    return result;
}

const ModelType blockCoupled = {
    {"blockCoupled",
     "Solves all components together with the exact Jacobian. The fastest choice for statics.",
     NULL},
    linearise,
    findStep,
    giveUp,
    fallBack};
