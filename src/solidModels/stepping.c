// One time step, cut into parts where Newton's method needs that.
#include "solidModels/heat.h"
#include "solidModels/joints.h"
#include "solidModels/model.h"
#include "solidModels/past.h"
#include "solidModels/pores.h"
#include "solidModels/supports.h"

// Parts are shares of the step. From rest they may be far smaller, as for a flat membrane.
static const double smallestPart = 0x1p-10, smallestFirstPart = 0x1p-30;

static void announceFreeMotions(const Solid *solid)
{
    for (int k = 0; k < freeMotionCount(solid); k++)
        logLine(
            "The body centred at %s is free to %s. Its loads balance, and that motion is removed.",
            vectorText(solid->freeMotions[k].centre), describeMotion(&solid->freeMotions[k]));
}

static void watchFreeBodies(Model *model, bool withJoints)
{
    const double unbalanced = checkLoadBalance(model->solid, withJoints);
    if (unbalanced > fmax(1e-6, 2 * model->unbalancedShare)) {
        warnAt(model->solid->fieldPlace,
               "%.2g%% of the loads on a free body is unbalanced, and is carried by inertia",
               100 * unbalanced);
        model->unbalancedShare = unbalanced;
    }
}

static void setUpPart(Model *model, Moment moment, TimeScheme scheme, double step)
{
    Solid *solid = model->solid;
    const int nFreeBefore = freeMotionCount(solid);
    setRates(solid, scheme, step);
    if (solid->heat)
        interpolateTemperature(solid, moment.progress);
    if (solid->pores && beginPoreStep(solid, moment.time, step))
        releaseSolvers(model);
    if (solid->constantsUseTemperature && solid->isLinear)
        releaseSolvers(model);
    if (hasCellPolynomials(solid->d) && (solid->constantsUseTemperature || solid->supportsChanged))
        measureStabilisingModuli(solid);
    setLoads(solid, moment);
    if (solid->supportsChanged) {
        checkThickness(solid);
        checkRoomToSwell(solid);
        if (solid->pores)
            checkDrainage(solid);
        findFreeMotions(solid);
        releaseSolvers(model);
        solid->supportsChanged = false;
    }
    watchFreeBodies(model, false);
    if (freeMotionCount(solid) != nFreeBefore)
        announceFreeMotions(solid);
}

void beginStep(Model *model, double time, double step)
{
    if (model->solid->heat)
        holdTemperature(model->solid);
    if (model->solid->heat && model->solid->heat->origin == HEAT_SOLVED)
        beginConduction(model->solid, time, step);
    setUpPart(model, (Moment){.time = time, .progress = 1, .share = 1, .end = time},
              model->solid->scheme, step);
}

void recallPast(Model *model)
{
    Solid *solid = model->solid;
    returnToPast(solid);
    setLoads(solid, (Moment){.time = solid->past.when.time,
                             .progress = solid->moment.progress - solid->moment.share,
                             .start = solid->moment.start,
                             .end = solid->moment.end,
                             .withheld = solid->moment.isRamped
                                             ? 1 - (solid->moment.progress - solid->moment.share)
                                             : 0});
    recallForces(solid);
}

// From a step so short that only the surface and the pressure have time to settle.
static Convergence findInitialAcceleration(Model *model, double step)
{
    Solid *solid = model->solid;
    Past *past = &solid->past;
    const double instant = 1e-3 * step;
    memset(past->acceleration, 0, (size_t)solid->d->nNodes * sizeof(Vector));
    setUpPart(model, (Moment){.time = past->when.time + instant, .end = past->when.time + step},
              (TimeScheme){SCHEME_NEWMARK, 0.5, 1}, instant);
    const double stepBefore = past->when.step;
    past->when.step = 0;
    const Convergence convergence = balanceForces(model, true);
    past->when.step = stepBefore;
    for (int node = 0; node < solid->d->nNodes && convergence.outcome == BALANCED; node++) {
        past->acceleration[node] = withMass(solid, node, rateAt(solid, &solid->acceleration, node));
        const Vector settled =
            addScaled(subtract(solid->u[node], past->u[node]), -instant, past->velocity[node]);
        if (node >= solid->d->nCells)
            past->u[node] = add(past->u[node], subtract(settled, withMass(solid, node, settled)));
        if (solid->pressure)
            past->pressure[node] = solid->pressure[node];
        past->stressForce[node] = solid->stressForce[node];
        if (solid->isLinear || stepBefore == 0)
            past->stressWork[node] = -0.5 * dot(solid->stressForce[node], past->u[node]);
    }
    followTies(solid->d, past->u);
    returnToPast(solid);
    return convergence;
}

static void addTo(Convergence *total, Convergence part)
{
    *total = (Convergence){part.outcome,
                           total->nNewton + part.nNewton,
                           total->nLinear + part.nLinear,
                           total->nParts + (part.outcome == BALANCED),
                           part.imbalance,
                           part.worst};
}

// Each balance may break faces, or cut new ones, and must then be found again.
static Convergence solvePart(Model *model)
{
    Solid *solid = model->solid;
    Convergence part = balanceForces(model, true);
    while (solid->joints && part.outcome == BALANCED) {
        const bool isCut = cutOverstressedFaces(solid);
        if (!isCut && !breakSpentFaces(solid)) {
            watchFreeBodies(model, true);
            break;
        }
        if (isCut)
            setUpPart(model, solid->moment, solid->scheme, solid->step);
        addTo(&part, balanceForces(model, false));
    }
    logAttempt(model, solid->moment.time, part);
    return part;
}

// Contact and cracks take more iterations, however short the step.
static bool wasEasy(const Solid *solid, Convergence last)
{
    return last.nNewton <= (solid->joints ? 15 * fmax(last.nParts + 1, 1) : 7);
}

// Shares are powers of two, so they add up to exactly one.
static double nextShare(const Solid *solid, double share, double done, Convergence last)
{
    if (last.outcome != BALANCED)
        return share / 2;
    return share < 1 && wasEasy(solid, last) && fmod(done, 2 * share) == 0 ? 2 * share : share;
}

static bool rampsUp(Model *model, Moment moment, double step, const Vector *owed,
                    Convergence *total)
{
    Solid *solid = model->solid;
    for (double done = 0, share = 0.25; done < 1;) {
        setUpPart(model, moment, solid->scheme, share * step);
        solid->withheldShare = 1 - done - share;
        for (int k = 0; k < supportCount(solid); k++)
            solid->loads[k].displacement = addScaled(
                apply(solid->loads[k].fixed, solid->past.u[solid->d->nCells + k]), share, owed[k]);
        const Convergence part = solvePart(model);
        addTo(total, part);
        if (part.outcome == INTERRUPTED || (part.outcome != BALANCED && share <= smallestPart))
            return false;
        if (part.outcome == BALANCED)
            acceptStep(solid);
        else
            returnToPast(solid);
        done += part.outcome == BALANCED ? share : 0;
        share = nextShare(solid, share, done, part);
    }
    return true;
}

// Cutting time does not shrink a jump in a load, such as an edit at a restart or an initial stress
// that nothing balances. So the imbalance that it causes is withheld, and let in by parts.
static bool crossesJump(Model *model, Moment moment, double step, Convergence *total)
{
    Solid *solid = model->solid;
    if (isDynamic(solid) || solid->d->mayBeRecut)
        return false;
    returnToPast(solid);
    double *imbalance = NEW(double, unknownCount(solid));
    Vector *owed = NEW(Vector, supportCount(solid));
    const Balance balance = findResidual(solid, imbalance);
    for (int k = 0; k < supportCount(solid); k++)
        owed[k] = displacementOwed(solid, k);
    bool hasCrossed =
        largestOwed(solid) > 0.01 * solid->cellSize || balance.imbalance > 0.01 * balance.carried;
    if (hasCrossed) {
        Memento *before = rememberPast(solid);
        const int nParts = total->nParts;
        solid->withheld = imbalance;
        hasCrossed = rampsUp(model, moment, step, owed, total);
        solid->withheld = NULL;
        // The jump is no guide to the next step.
        memset(solid->past.increment, 0, (size_t)solid->d->nNodes * sizeof(Vector));
        if (solid->pressure)
            memset(solid->past.pressureIncrement, 0, (size_t)solid->d->nNodes * sizeof(double));
        if (!hasCrossed)
            restorePast(solid, before);
        total->nParts = hasCrossed ? total->nParts : nParts;
        release(before);
    }
    release(owed);
    release(imbalance);
    return hasCrossed;
}

// The stiffness is not quite symmetric, so with no damping the shortest waves can grow. The work of
// the stress then falls below the energy that it stores, or below zero where that is unknown.
static void checkForGrowth(Model *model)
{
    const Solid *solid = model->solid;
    const Past *past = &solid->past;
    bool storesOtherEnergy = solid->heat || solid->pores;
    for (int i = 0; i < solid->d->nMaterials; i++)
        storesOtherEnergy |= isStressedAtRest(solid->materials[i].law);
    if (solid->scheme.kind != SCHEME_NEWMARK || storesOtherEnergy)
        return;
    enum { WORK, STORED, KINETIC };
    double sums[3] = {0};
    for (int node = 0; node < solid->d->nNodes; node++) {
        sums[WORK] += past->stressWork[node];
        sums[STORED] -= 0.5 * solid->isLinear * dot(solid->stressForce[node], solid->u[node]);
    }
    sums[KINETIC] = kineticEnergy(solid);
    sumOverRanks(sums, 3);
    model->suppliedEnergy = fmax(model->suppliedEnergy, sums[WORK] + sums[KINETIC]);
    const double made = sums[STORED] - sums[WORK];
    // A solid that starts from rest has too little energy to measure against at first.
    if (past->when.nDynamicSteps < 50 ||
        !(made > (model->hasWarnedOfGrowth ? 2 : 0.25) * model->suppliedEnergy &&
          model->suppliedEnergy > 0))
        return;
    const char *text = format(
        "by time %g the shortest waves have grown, and made %.0f%% of the energy that the solid "
        "was given. Damp them with 'Newmark 0.3025 0.6' or 'backward'",
        past->when.time, 100 * made / model->suppliedEnergy);
    if (model->hasWarnedOfGrowth)
        fail(SOLIDFOAM_NOT_CONVERGED, "%s. The times that were written stand", text);
    warnAt((Place){0}, "%s", text);
    model->hasWarnedOfGrowth = true;
}

static bool triesSurerSolver(Model *model, Convergence part)
{
    if (part.outcome != STALLED || !model->type->fallBack || !model->type->fallBack(model))
        return false;
    logLine("The direct solver takes over from multigrid.");
    returnToPast(model->solid);
    return true;
}

Convergence takeStep(Model *model, double time, double step)
{
    Solid *solid = model->solid;
    Past *past = &solid->past;
    const double start = past->when.time;
    const bool isFromRest = past->when.step == 0, isRamped = isFromRest && !isDynamic(solid);
    Convergence total = {0};
    model->isStruggling = false;
    if (solid->heat && !planTemperature(solid, time, step, isRamped))
        total.outcome = HEAT_STALLED;
    else if (solid->scheme.kind >= SCHEME_BACKWARD && past->when.nDynamicSteps == 0)
        total = findInitialAcceleration(model, step);
    bool goesOn = total.outcome == BALANCED;
    for (double done = 0, share = past->when.share; done < 1 && goesOn;) {
        const double progress = done + share;
        const Moment moment = {progress == 1 ? time : start + progress * step,
                               start,
                               isRamped ? 1 - progress : 0,
                               progress,
                               share,
                               isRamped,
                               time};
        setUpPart(model, moment, solid->scheme, share * step);
        const Convergence part = solvePart(model);
        const bool canCut =
            !solid->isLinear &&
            share > (isFromRest ? fmax(smallestFirstPart, smallestPart * done) : smallestPart);
        addTo(&total, part);
        if (part.outcome == BALANCED)
            acceptStep(solid);
        else if (part.outcome == INTERRUPTED)
            break;
        else if (canCut)
            returnToPast(solid);
        else if (triesSurerSolver(model, part))
            continue;
        else
            goesOn = !solid->isLinear && crossesJump(model, moment, share * step, &total);
        if (total.outcome != BALANCED) {
            share /= past->when.step == 0 ? 8 : 2;
            continue;
        }
        done = progress;
        // Once a jump is crossed, the failed attempt at it says nothing about the next part.
        share = nextShare(solid, share, done, part.outcome == BALANCED ? part : (Convergence){0});
        past->when.share = share;
    }
    if (solid->heat)
        acceptHeat(solid, total.outcome == BALANCED ? step : 0);
    if (total.outcome != BALANCED) {
        recallPast(model);
        return total;
    }
    acceptAddedLoads(solid);
    checkForGrowth(model);
    return total;
}
