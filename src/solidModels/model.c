#include "solidModels/model.h"

#include "core/memory.h"
#include "solidModels/supports.h"

enum { MOST_ITERATIONS = 25, MOST_STALLS = 3 };

const Registry solidModels = {
    "solid model", (const TypeInfo *const[]){&blockCoupled.info, &segregated.info, NULL}};

// A block of a × b × c cells with c ≤ b ≤ a has about 2ab surface faces, so volume over surface
// gives c; a cut is at most c √(cells/c), and a bar's is c².
double estimateFrontSize(const Solid *solid)
{
    const Mesh *mesh = solid->mesh;
    const double nCells = mesh->nCellsInAll, n = mesh->space.nDimensions;
    const double depth =
        fmin(2 * n * nCells / fmax(globalSum(solid->d->nSurfaceFaces), 1), pow(nCells, 1 / n));
    return blockSize(solid) * (n == 3 ? sqrt(nCells * depth) : n == 2 ? depth : 1);
}

void releaseSolvers(Model *model)
{
    for (int i = 0; i < COUNT(model->solvers); i++) {
        releaseLinearSolver(model->solvers[i]);
        model->solvers[i] = NULL;
    }
    model->isLinearised = false;
}

static void announceFreeMotions(const Solid *solid)
{
    for (int k = 0; k < freeMotionCount(solid); k++)
        logLine(
            "The body centred at %s is free to %s. Its loads balance, and that motion is removed.",
            vectorText(solid->freeMotions[k].centre), describeMotion(&solid->freeMotions[k]));
}

void beginStep(Model *model, double time, double step)
{
    Solid *solid = model->solid;
    const int nFreeBefore = freeMotionCount(solid);
    memcpy(solid->uOld, solid->u, (size_t)localCount(solid->d->halo) * sizeof(Vector));
    setLoads(solid, time, step);
    if (solid->supportsChanged) {
        checkThickness(solid);
        findFreeMotions(solid);
        model->isLinearised = solid->supportsChanged = false;
    }
    checkLoadBalance(solid);
    if (freeMotionCount(solid) != nFreeBefore)
        announceFreeMotions(solid);
}

// The clamp of a slender beam carries a couple far larger than the load, which must not loosen the
// tolerance; nor may a token load beside a large given displacement tighten it without limit.
static double forcesAtWork(Balance balance)
{
    return balance.applied > 0
               ? fmin(balance.carried, fmax(2 * balance.applied, 0.01 * balance.carried))
               : balance.carried;
}

double measureImbalance(Solid *solid)
{
    double *residual = NEW(double, unknownCount(solid));
    const Balance balance = findResidual(solid, residual);
    release(residual);
    return balance.imbalance > balance.roundOff ? balance.imbalance / forcesAtWork(balance) : 0;
}

// Round-off excuses an imbalance only while that is small beside the loads: a mechanism has a vast
// displacement, and so a vast round-off.
static double allowedImbalance(const Model *model, Balance balance, double leastForce)
{
    const double forces = fmax(forcesAtWork(balance), leastForce);
    return fmax(model->tolerance * forces,
                balance.applied > 0 ? fmin(balance.roundOff, 1e-3 * forces) : balance.roundOff);
}

static _Noreturn void failToConverge(const Model *model, const double *residual,
                                     Convergence progress)
{
    const Solid *solid = model->solid;
    double worst[4] = {0};
    for (int node = 0; node < solid->d->nNodes; node++) {
        const Vector x = nodePosition(solid->d, node);
        const double record[4] = {-fmin(magnitude(unpackNode(solid, residual, node)), INFINITY),
                                  x.c[0], x.c[1], x.c[2]};
        if (sortsBefore(record, worst, 4))
            memcpy(worst, record, sizeof worst);
    }
    leastOverRanks(worst, 4);
    fail(SOLIDFOAM_NOT_CONVERGED,
         "time %g did not converge: after %d linear iterations the force imbalance is %.2g of the "
         "forces at work, and largest at %s. %s",
         solid->time, progress.nLinear, progress.imbalance,
         vectorText((Vector){{worst[1], worst[2], worst[3]}}),
         model->petscOptions          ? "Try without petscOptions"
         : model->type == &segregated ? "Try 'solidModel blockCoupled'"
                                      : "Check the supports, and the mesh there");
}

Convergence solveStep(Model *model)
{
    Solid *solid = model->solid;
    double *residual = NEW(double, 2 * (size_t)unknownCount(solid)),
           *step = residual + unknownCount(solid);
    // A sum of n sizes is at most √n times their 2-norm.
    const double normRatio = sqrt(globalSum(solid->d->nNodes));
    Balance balance = findResidual(solid, residual);
    // Without this, a solid that is being unloaded would chase a vanishing tolerance.
    const double leastForce = 1e-6 * balance.imbalance;
    Convergence progress = {0};
    for (int nStalls = 0;; progress.nNewton++) {
        const double allowed = allowedImbalance(model, balance, leastForce),
                     before = balance.imbalance;
        progress.imbalance = before > 0 ? before / fmax(forcesAtWork(balance), leastForce) : before;
        if (before <= allowed && isfinite(before))
            break;
        if (progress.nNewton == MOST_ITERATIONS || nStalls == MOST_STALLS || !isfinite(before))
            failToConverge(model, residual, progress);
        if (!model->isLinearised) {
            releaseSolvers(model);
            model->type->linearise(model);
        }
        model->isLinearised = true;
        const LinearResult result =
            model->type->findStep(model, residual, step, allowed / normRatio);
        progress.nLinear += result.iterations;
        moveSolid(solid, solid->u, 1, step);
        removeFreeMotions(solid);
        balance = findResidual(solid, residual);
        nStalls += !(balance.imbalance < 0.5 * before);
    }
    release(residual);
    return progress;
}
