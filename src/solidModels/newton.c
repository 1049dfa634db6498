#include "solidModels/newton.h"

#include "solid/interfaces/interfaces.h"
#include "solid/lineSearch.h"
#include "solid/loads/freeMotions.h"
#include "solid/loads/loads.h"
#include "solid/oldTime.h"
#include "solid/physics.h"
#include "solidModels/runaway.h"

// An exact Jacobian converges in under ten iterations if it is going to. Beyond thirty, a shorter
// substep is the quicker way.
enum { USUAL_ITERATIONS = 10, MOST_ITERATIONS = 30, MOST_LINEAR_STALLS = 3, MOST_HALVINGS = 5 };
// Steps that lower an energy always make progress, and a shorter substep would need as many.
enum { MOST_DESCENTS = 100 };
// Of the line search: the residuals that a new one must not exceed.
enum { MEMORY = 4, MOST_PROBES = 12 };

typedef struct {
    LineSearch search; // first, so that its functions can find the rest
    Model *model;
    Solid *solid;
    double *residual, *step;
    double
        leastForce; // without it, a solid that is being unloaded would chase a vanishing tolerance
    double normRatio;       // a sum of n sizes is at most √n times their 2-norm
    double squares[MEMORY]; // of the last residuals
    Convergence progress;
} Newton;

// The clamp of a slender beam carries a couple far larger than the load, which must not loosen the
// tolerance; nor may a token load beside a large given displacement tighten it without limit.
double forcesAtWork(Balance balance)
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
    const double forces = fmax(forcesAtWork(n->search.balance), n->leastForce);
    const bool mayBeMechanism =
        n->search.balance.applied > 0 && !isDynamic(n->solid) && n->search.nIterations > 0;
    return fmax(n->model->tolerance * forces, mayBeMechanism
                                                  ? fmin(n->search.balance.roundOff, 1e-3 * forces)
                                                  : n->search.balance.roundOff);
}

static void evaluate(Newton *n)
{
    n->search.balance = findResidual(n->solid, n->residual);
}

void applyDirichletResidual(Solid *solid, double share)
{
    for (int k = 0; k < supportCount(solid); k++)
        solid->u[solid->d->nCells + k] =
            addScaled(solid->u[solid->d->nCells + k], share, dirichletResidual(solid, k));
    shareUnknowns(solid);
}

// Zero if the supports are met but for round-off.
static double noticeableDirichletResidual(const Solid *solid)
{
    const double mismatch = largestDirichletResidual(solid);
    return mismatch > 1e-9 * solid->scales.cellSize ? mismatch : 0;
}

// Whether the new loads and displacements push on in the direction of the last step.
static bool continuesLastStep(Newton *n)
{
    const Solid *solid = n->solid;
    double work[2] = {0};
    evaluate(n);
    const double mismatch = noticeableDirichletResidual(solid);
    if (n->search.balance.imbalance <= allowedImbalance(n) && mismatch == 0)
        return false;
    for (int node = 0; node < solid->d->nNodes; node++) {
        work[0] += dot(unpackNode(solid, n->residual, node), solid->old.increment[node]);
        if (node >= solid->d->nCells)
            work[1] +=
                dot(dirichletResidual(solid, node - solid->d->nCells), solid->old.increment[node]);
    }
    sumOverRanks(work, 2);
    return mismatch > 0 && work[1] != 0 ? work[1] > 0 : work[0] > 0;
}

// Repeats the last step in proportion, unless that turns a cell inside out.
static void predict(Newton *n)
{
    Solid *solid = n->solid;
    const OldTime *old = &solid->old;
    if (solid->isLinear || old->when.step == 0 || (!isDynamic(solid) && !continuesLastStep(n)))
        return;
    const double ratio = fmin(solid->time.step / old->when.step, 4);
    Unknowns *start = copyUnknowns(solid);
    repeatLastStep(solid, ratio);
    evaluate(n);
    if (!isfinite(n->search.balance.imbalance))
        restoreUnknowns(solid, start);
    release(start);
}

static void solveForStep(Newton *n, const double *right)
{
    Model *model = n->model;
    if (!model->isLinearised) {
        model->type->linearise(model);
        model->linearisedAt = n->progress.imbalance;
    }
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
    n->search.nIterations++;
}

// Moving held faces alone would crush the cells beside them, so the rest follow to first order.
static void followSupports(Newton *n, double mismatch)
{
    Solid *solid = n->solid;
    const double probe = fmin(1e-7 * solid->scales.cellSize / mismatch, 1);
    double *right = NEW(double, unknownCount(solid));
    Unknowns *start = copyUnknowns(solid);
    applyDirichletResidual(solid, probe);
    findResidual(solid, right);
    restoreUnknowns(solid, start);
    evaluate(n);
    for (int i = 0; i < unknownCount(solid); i++)
        right[i] = n->residual[i] + (right[i] - n->residual[i]) / probe;
    n->progress.imbalance = 1e-5;
    solveForStep(n, right);
    n->model->linearisedAt = INFINITY;
    moveSolid(solid, 1, n->step);
    release(start);
    release(right);
}

static void findDirection(LineSearch *search)
{
    Newton *n = (Newton *)search;
    solveForStep(n, n->residual);
}

static void tryShare(LineSearch *search, const Unknowns *start, double share)
{
    Newton *n = (Newton *)search;
    restoreUnknowns(n->solid, start);
    moveSolid(n->solid, share, n->step);
    removeFreeMotions(n->solid);
    evaluate(n);
}

// A step that rotates cells stretches them too, and the next one mends that. So the residual may
// rise, but not above the largest of the last few.
static bool backtrack(LineSearch *search)
{
    Newton *n = (Newton *)search;
    double bound = 0;
    n->squares[n->search.nIterations % MEMORY] = n->search.balance.squares;
    for (int i = 0; i < MEMORY; i++)
        bound = fmax(bound, n->squares[i]);
    if (n->search.nIterations <= 1 || n->solid->isLinear)
        bound = INFINITY;
    Unknowns *start = copyUnknowns(n->solid);
    int nHalvings = 0;
    for (; nHalvings <= MOST_HALVINGS; nHalvings++) {
        tryShare(search, start, ldexp(1, -nHalvings));
        if (n->search.balance.squares < bound)
            break;
    }
    release(start);
    return nHalvings <= MOST_HALVINGS;
}

static double findWork(const LineSearch *search)
{
    const Newton *n = (const Newton *)search;
    double sum = 0;
    for (int i = 0; i < unknownCount(n->solid); i++)
        sum += n->residual[i] * n->step[i];
    return globalSum(sum);
}

// In small strain, a step of plastic flow is the least of a convex energy, or nearly so. The size
// of its residual is a poor guide, since that has a kink wherever a point starts to yield.
static bool hasConvexEnergy(const Solid *solid)
{
    return solid->laws.canYield && !isFiniteStrain(solid) && !solid->interfaces &&
           !hasScalarUnknowns(solid) && solid->inCells.perCell == 0;
}

// Finds where the work has fallen to half its size, by false position. Returns that share.
static double descend(Newton *n, double firstWork)
{
    Unknowns *start = copyUnknowns(n->solid);
    double low = 0, high = 1, atLow = firstWork, atHigh = 0, share = 1;
    for (int i = 0; i < MOST_PROBES; i++) {
        tryShare(&n->search, start, share);
        const double work = findWork(&n->search);
        if (fabs(work) < 0.5 * firstWork || (i == 0 && work > 0) || i + 1 == MOST_PROBES)
            break;
        *(work > 0 ? &low : &high) = share;
        *(work > 0 ? &atLow : &atHigh) = isfinite(work) ? work : -1e3 * firstWork;
        share = low + (high - low) * fmin(fmax(atLow / (atLow - atHigh), 0.2), 0.8);
    }
    release(start);
    return share;
}

// A tangent can lose all its stiffness, as at the apex of a soil's cone. So it is given some of the
// elastic one, and more while the steps are too long (Levenberg and Marquardt).
static bool takeDescentStep(Newton *n)
{
    double *stiffening = &n->solid->time.stiffening;
    const double work = findWork(&n->search), share = work > 0 ? descend(n, work) : 0;

    // A singular factorisation would spoil the next too.
    if (!isfinite(work))
        releaseSolvers(n->model);
    if (share == 1)
        *stiffening /= 3;
    else if (share < 0.7)
        *stiffening = fmin(fmax(4 * *stiffening, 1e-3), 1);
    return isfinite(n->search.balance.imbalance);
}

// The least volume ratio if a cell is inside out, else the largest residual.
static void locateFailure(Newton *n)
{
    const Solid *solid = n->solid;
    double worst[5] = {2};
    for (int node = 0; node < solid->d->nNodes; node++) {
        const Vector x = nodePosition(solid->d, cellOfNode(solid->d, node));
        const double J = isFiniteStrain(solid) && node < solid->d->nCells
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
    n->progress.outcome = worst[0] == 0 && isFiniteStrain(solid) ? INVERTED : STALLED;
}

static bool takeNewtonStep(Newton *n)
{
    FOR_EACH_PHYSICS (p, n->solid, takeNewtonStep) {
        const StepOutcome outcome = p->type->takeNewtonStep(p->state, &n->search);
        if (outcome != STEP_NOT_TAKEN)
            return outcome == STEP_TAKEN;
    }
    findDirection(&n->search);
    return hasConvexEnergy(n->solid) ? takeDescentStep(n) : backtrack(&n->search);
}

// A step that goes well is finished, whatever the user asks.
static bool isInterrupted(Newton *n)
{
    const Model *model = n->model;
    if (model->isAskedToStop &&
        (model->isStruggling || n->search.nIterations >= USUAL_ITERATIONS) &&
        model->isAskedToStop(model->context))
        n->progress.outcome = INTERRUPTED;
    return n->progress.outcome == INTERRUPTED;
}

// A shorter substep does not help a body that has to land, and then find which faces touch.
static int mostIterations(const Newton *n)
{
    const Interfaces *interfaces = n->solid->interfaces;
    const bool lands = interfaces && interfaces->hasFloating && n->solid->old.when.step == 0;
    return (lands || hasConvexEnergy(n->solid) ? MOST_DESCENTS : MOST_ITERATIONS) +
           2 * n->search.cautiousRun;
}

static bool iterate(Newton *n)
{
    for (int nStalls = 0; isfinite(n->search.balance.imbalance);) {
        const double before = n->search.balance.imbalance;
        n->progress.imbalance =
            before > 0 ? before / fmax(forcesAtWork(n->search.balance), n->leastForce) : 0;
        if (n->model->logsIterations)
            logLine("    iteration %d: force imbalance %.3e", n->search.nIterations,
                    n->progress.imbalance);
        if (before <= allowedImbalance(n))
            return true;
        if (n->search.nIterations >= mostIterations(n) || nStalls == MOST_LINEAR_STALLS)
            return false;
        if (isInterrupted(n) || !takeNewtonStep(n))
            return false;
        // Where it converges so fast, the matrix has hardly changed.
        n->model->isLinearised |= !n->model->isDirect && !n->solid->interfaces &&
                                  n->search.balance.imbalance < 0.02 * before;
        // Nor has it if one more iteration at the same rate will do, and factors are dear.
        n->model->isLinearised |=
            n->solid->cells && !n->solid->interfaces &&
            10 * pow(n->search.balance.imbalance, 2) < before * allowedImbalance(n);
        nStalls += n->solid->isLinear && !(n->search.balance.imbalance < 0.5 * before);
    }
    return false;
}

Convergence balanceForces(Model *model, bool isFromOldTime)
{
    Solid *solid = model->solid;
    Newton n = {.search = {.findDirection = findDirection,
                           .tryShare = tryShare,
                           .findWork = findWork,
                           .backtrack = backtrack},
                .model = model,
                .solid = solid,
                .residual = NEW(double, unknownCount(solid)),
                .step = NEW(double, unknownCount(solid)),
                .normRatio = sqrt(globalSum(solid->d->nNodes))};
    model->isLinearised &= solid->isLinear;
    model->hasFreshLevels = false;
    model->linearisedAt = INFINITY;
    solid->time.stiffening = 0;
    const bool isDisplaced = !solid->isLinear && noticeableDirichletResidual(solid) > 0;
    if (isFromOldTime)
        predict(&n);
    FOR_EACH_UNKNOWN (s, &solid->scalars)
        if (s->equation->holdValues)
            s->equation->holdValues(s->owner);
    const double mismatch = solid->isLinear ? 0 : noticeableDirichletResidual(solid);
    if (mismatch > 0)
        followSupports(&n, mismatch);
    applyDirichletResidual(solid, 1);
    evaluate(&n);
    n.leastForce = 1e-6 * n.search.balance.imbalance;
    const bool isBalanced = iterate(&n);
    if (!isBalanced && n.progress.outcome != INTERRUPTED)
        locateFailure(&n);
    else if (isBalanced && (isFiniteStrain(solid) || solid->laws.canYield) &&
             hasRunAway(solid, isDisplaced, &n.progress.worst))
        n.progress.outcome = RUNAWAY;
    n.progress.nNewton = n.search.nIterations;
    if (n.progress.outcome != BALANCED)
        model->type->giveUp(model);
    release(n.residual);
    release(n.step);
    return n.progress;
}
