// Newton's method for one step.
#include "solidModels/newton.h"

#include "solidModels/pores.h"
#include "solidModels/supports.h"

enum { USUAL_ITERATIONS = 10, MOST_ITERATIONS = 30, MOST_LINEAR_STALLS = 3, MOST_HALVINGS = 5 };

static const double largestStrainStep = 0.4, largestTurn = PI / 3, largestSmallStrain = 2;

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
// displacement, and so a vast round-off. Inertia leaves no mechanism.
static double allowedImbalance(const Newton *n)
{
    const double forces = fmax(forcesAtWork(n->balance), n->leastForce);
    const bool mayBeMechanism =
        n->balance.applied > 0 && !isDynamic(n->solid) && n->progress.nNewton > 0;
    return fmax(n->model->tolerance * forces,
                mayBeMechanism ? fmin(n->balance.roundOff, 1e-3 * forces) : n->balance.roundOff);
}

static void evaluate(Newton *n)
{
    n->balance = findResidual(n->solid, n->residual);
}

static void payDisplacements(Solid *solid, double share)
{
    for (int k = 0; k < supportCount(solid); k++)
        solid->u[solid->d->nCells + k] =
            addScaled(solid->u[solid->d->nCells + k], share, displacementOwed(solid, k));
    shareUnknowns(solid);
}

// Zero if the supports are met but for round-off.
static double noticeablyOwed(const Solid *solid)
{
    const double owed = largestOwed(solid);
    return owed > 1e-9 * solid->cellSize ? owed : 0;
}

// Whether the new loads and displacements push on in the direction of the last step.
static bool continuesLastStep(Newton *n)
{
    const Solid *solid = n->solid;
    double work[2] = {0};
    evaluate(n);
    const double owed = noticeablyOwed(solid);
    if (n->balance.imbalance <= allowedImbalance(n) && owed == 0)
        return false;
    for (int node = 0; node < solid->d->nNodes; node++) {
        work[0] += dot(unpackNode(solid, n->residual, node), solid->past.increment[node]);
        if (node >= solid->d->nCells)
            work[1] +=
                dot(displacementOwed(solid, node - solid->d->nCells), solid->past.increment[node]);
    }
    sumOverRanks(work, 2);
    return owed > 0 && work[1] != 0 ? work[1] > 0 : work[0] > 0;
}

// Repeats the last step in proportion, unless that turns a cell inside out.
static void predict(Newton *n)
{
    Solid *solid = n->solid;
    const Past *past = &solid->past;
    if (solid->isLinear || past->when.step == 0 || (!isDynamic(solid) && !continuesLastStep(n)))
        return;
    const double ratio = fmin(solid->step / past->when.step, 4);
    Unknowns *start = copyUnknowns(solid);
    for (int node = 0; node < solid->d->nNodes; node++) {
        solid->u[node] = addScaled(solid->u[node], ratio, past->increment[node]);
        if (solid->pressure)
            solid->pressure[node] += ratio * past->pressureIncrement[node];
    }
    shareUnknowns(solid);
    evaluate(n);
    if (!isfinite(n->balance.imbalance))
        restoreUnknowns(solid, start);
    release(start);
}

void solveForStep(Newton *n, const double *right)
{
    Model *model = n->model;
    if (!model->isLinearised)
        model->type->linearise(model);
    model->isLinearised = n->solid->isLinear;
    double size = 0;
    for (int i = 0; i < unknownCount(n->solid); i++)
        size += right[i] * right[i];
    // Far from the answer, an iterative solver need not be exact.
    const double forcing = n->solid->isLinear
                               ? 0
                               : fmin(model->isDirect ? 1e-3 : 1e-2, 0.1 * n->progress.imbalance) *
                                     sqrt(globalSum(size));
    n->progress.nLinear +=
        model->type
            ->findStep(model, right, n->step, fmax(allowedImbalance(n) / n->normRatio, forcing))
            .iterations;
    n->progress.nNewton++;
}

// Moving held faces alone would crush the cells beside them, so the rest follow to first order.
static void followSupports(Newton *n, double owed)
{
    Solid *solid = n->solid;
    const double probe = fmin(1e-7 * solid->cellSize / owed, 1);
    double *right = NEW(double, unknownCount(solid));
    Unknowns *start = copyUnknowns(solid);
    payDisplacements(solid, probe);
    findResidual(solid, right);
    restoreUnknowns(solid, start);
    evaluate(n);
    for (int i = 0; i < unknownCount(solid); i++)
        right[i] = n->residual[i] + (right[i] - n->residual[i]) / probe;
    n->progress.imbalance = 1e-5;
    solveForStep(n, right);
    moveSolid(solid, 1, n->step);
    release(start);
    release(right);
}

void tryStep(Newton *n, const Unknowns *start, double share)
{
    restoreUnknowns(n->solid, start);
    moveSolid(n->solid, share, n->step);
    removeFreeMotions(n->solid);
    evaluate(n);
}

// A step that rotates cells stretches them too, and the next one mends that. So the residual may
// rise, but not above the largest of the last few.
bool searchLine(Newton *n)
{
    double bound = 0;
    n->squares[n->progress.nNewton % MEMORY] = n->balance.squares;
    for (int i = 0; i < MEMORY; i++)
        bound = fmax(bound, n->squares[i]);
    if (n->progress.nNewton <= 1 || n->solid->isLinear)
        bound = INFINITY;
    Unknowns *start = copyUnknowns(n->solid);
    int nHalvings = 0;
    for (; nHalvings <= MOST_HALVINGS; nHalvings++) {
        tryStep(n, start, ldexp(1, -nHalvings));
        if (n->balance.squares < bound)
            break;
    }
    release(start);
    return nHalvings <= MOST_HALVINGS;
}

// The least volume ratio if a cell is inside out, else the largest residual.
static void locateFailure(Newton *n)
{
    const Solid *solid = n->solid;
    double worst[5] = {2};
    for (int node = 0; node < solid->d->nNodes; node++) {
        const Vector x = nodePosition(solid->d, cellOfNode(solid->d, node));
        const double J = isFinite(solid) && node < solid->d->nCells
                             ? determinant(deformation(
                                   gradientInCell(solid->d, node, solid->u, solid->gradients)))
                             : 1;
        const double size = magnitude(unpackNode(solid, n->residual, node));
        const double record[5] = {J <= 0 || !isfinite(size) ? 0 : 1,
                                  J <= 0 || !isfinite(size) ? fmin(J, 1) : -size, x.c[0], x.c[1],
                                  x.c[2]};
        if (sortsBefore(record, worst, 5))
            memcpy(worst, record, sizeof worst);
    }
    leastOverRanks(worst, 5);
    n->progress.worst = (Vector){{worst[2], worst[3], worst[4]}};
    n->progress.outcome = worst[0] == 0 && isFinite(solid) ? INVERTED : STALLED;
}

// The step's logarithmic strain or its rotation, roughly, over the most that is allowed.
static double stepSize(Tensor before, Tensor after)
{
    const Tensor F = product(deformation(after), inverse(deformation(before))),
                 b = product(F, transpose(F));
    const Tensor strain = tensorScale(0.25, tensorAddScaled(b, -1, inverse(b)));
    const double cosine = (trace(F) / sqrt(trace(b) / 3) - 1) / 2;
    return fmax(sqrt(doubleDot(strain, strain)) / largestStrainStep,
                (1 - cosine) / (1 - cos(largestTurn)));
}

// A long step can land on a balance that the solid would never reach: one on another branch or,
// beyond the limit load, a false one at a vast strain.
static void checkForRunaway(Newton *n)
{
    Solid *solid = n->solid;
    const Discretisation *d = solid->d;
    Tensor *before = NEW(Tensor, localCount(d->halo));
    Vector *u =
        memcpy(NEW(Vector, localCount(d->halo)), solid->past.u, (size_t)d->nNodes * sizeof(Vector));
    updateGhosts(d->halo, u, sizeof(Vector));
    findNodeGradients(d, u, before);
    Least worst = {0};
    double largest = 0;
    for (int i = 0; i < d->nFlux; i++) {
        // Past its undrained limit a soil does flow on, as fast as it can drain.
        const Tensor now = gradientAtPoint(d, i, solid->u, solid->gradients),
                     strain = smallStrain(
                         solid->pores ? tensorAddScaled(now, -1, gradientAtPoint(d, i, u, before))
                                      : now);
        largest = fmax(largest, vonMises(symmetricPart(now)) / 1.5);
        const double excess = isFinite(solid)
                                  ? stepSize(gradientAtPoint(d, i, u, before), now)
                                  : sqrt(doubleDot(strain, strain)) / largestSmallStrain;
        keepLeast(&worst, -excess, solid->mesh->cellCentre[cellOfPoint(d, i)]);
    }
    release(u);
    release(before);
    worst = leastOfAll(worst);
    n->progress.worst = worst.position;
    if (worst.value < -1)
        n->progress.outcome = RUNAWAY;
    else if (solid->pores && !isFinite(solid) && !n->model->hasWarnedOfFlow &&
             globalMax(largest) > 0.3) {
        warnAt((Place){0},
               "by time %g the strain has passed 30%%. The soil is collapsing, and small strain no "
               "longer describes it",
               solid->moment.time);
        n->model->hasWarnedOfFlow = true;
    }
}

static bool takeNewtonStep(Newton *n)
{
    if (n->solid->joints)
        return stepWithJoints(n);
    solveForStep(n, n->residual);
    return searchLine(n);
}

// A step that goes well is finished, whatever the user asks.
static bool isInterrupted(Newton *n)
{
    const Model *model = n->model;
    if (model->isAskedToStop && (model->isStruggling || n->progress.nNewton >= USUAL_ITERATIONS) &&
        model->isAskedToStop(model->context))
        n->progress.outcome = INTERRUPTED;
    return n->progress.outcome == INTERRUPTED;
}

static bool iterate(Newton *n)
{
    for (int nStalls = 0; isfinite(n->balance.imbalance);) {
        const double before = n->balance.imbalance;
        n->progress.imbalance =
            before > 0 ? before / fmax(forcesAtWork(n->balance), n->leastForce) : 0;
        if (n->model->logsIterations)
            logLine("    iteration %d: force imbalance %.3e", n->progress.nNewton,
                    n->progress.imbalance);
        if (before <= allowedImbalance(n))
            return true;
        if (n->progress.nNewton >= MOST_ITERATIONS + 2 * n->cautiousRun ||
            nStalls == MOST_LINEAR_STALLS)
            return false;
        if (isInterrupted(n) || !takeNewtonStep(n))
            return false;
        // Where it converges so fast, the matrix has hardly changed.
        n->model->isLinearised |=
            !n->model->isDirect && !n->solid->joints && n->balance.imbalance < 0.02 * before;
        nStalls += n->solid->isLinear && !(n->balance.imbalance < 0.5 * before);
    }
    return false;
}

Convergence balanceForces(Model *model, bool isFromPast)
{
    Solid *solid = model->solid;
    Newton n = {.model = model,
                .solid = solid,
                .residual = NEW(double, unknownCount(solid)),
                .step = NEW(double, unknownCount(solid)),
                .normRatio = sqrt(globalSum(solid->d->nNodes))};
    model->isLinearised &= solid->isLinear;
    model->hasFreshLevels = false;
    if (isFromPast)
        predict(&n);
    if (solid->pores)
        holdFixedValues(solid->pores->diffusion, solid->pressure);
    const double owed = solid->isLinear ? 0 : noticeablyOwed(solid);
    if (owed > 0)
        followSupports(&n, owed);
    payDisplacements(solid, 1);
    evaluate(&n);
    n.leastForce = 1e-6 * n.balance.imbalance;
    const bool isBalanced = iterate(&n);
    if (!isBalanced && n.progress.outcome != INTERRUPTED)
        locateFailure(&n);
    else if (isBalanced && (isFinite(solid) || solid->canYield))
        checkForRunaway(&n);
    if (n.progress.outcome != BALANCED)
        model->type->giveUp(model);
    release(n.residual);
    release(n.step);
    return n.progress;
}
