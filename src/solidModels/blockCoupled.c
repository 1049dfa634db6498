// The whole surface force is implicit: the exact Jacobian, solved directly or by multigrid.
#include "core/memory.h"
#include "solidModels/model.h"

// Above the first multigrid is faster; above the second a direct solver is no fall-back.
static const double largestFastFront = 700, largestAffordableFront = 12000;

// Translations, and rotations about the origin; PETSc makes them orthonormal.
static double *rigidModes(const Solid *solid, int *count)
{
    const Space *space = &solid->mesh->space;
    const int n = space->nDimensions, nRotations = n * (n - 1) / 2;
    *count = n + nRotations;
    double *modes = NEW(double, (size_t)*count *(size_t)unknownCount(solid));
    for (int k = 0; k < *count; k++)
        for (int node = 0; node < solid->d->nNodes; node++) {
            const Vector motion =
                k < n ? space->basis[k]
                      : cross(space->basis[2 - (k - n)], nodePosition(solid->d, node));
            packNode(solid, keepFree(solid, node, motion),
                     modes + (size_t)k * (size_t)unknownCount(solid), node);
        }
    return modes;
}

static void linearise(Model *model)
{
    releaseLinearSolver(model->solvers[0]);
    model->isDirect =
        model->choice == CHOOSE_DIRECT || (model->choice == CHOOSE_AUTOMATICALLY &&
                                           estimateFrontSize(model->solid) < largestFastFront);
    LinearSetup setup = {.method = model->isDirect ? SOLVE_DIRECT : SOLVE_MULTIGRID,
                         .options = model->petscOptions};
    double *modes = model->isDirect ? NULL : rigidModes(model->solid, &setup.nModes);
    setup.rigidModes = modes;
    model->solvers[0] = newLinearSolver(findJacobian(model->solid), setup);
    release(modes);
}

static LinearResult findStep(Model *model, const double *residual, double *step, double tolerance)
{
    LinearResult result = solveLinear(model->solvers[0], residual, step, tolerance);
    if (!result.failed || model->isDirect || model->choice != CHOOSE_AUTOMATICALLY ||
        estimateFrontSize(model->solid) > largestAffordableFront)
        return result;
    logLine("Multigrid stalled after %d iterations, so the direct solver takes over.",
            result.iterations);
    model->choice = CHOOSE_DIRECT;
    linearise(model);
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
    findStep};
