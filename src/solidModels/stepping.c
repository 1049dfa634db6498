#include "solidModels/stepping.h"

#include "discretisation/ties.h"
#include "solid/cells/cellInertia.h"
#include "solid/loads/freeMotions.h"
#include "solid/loads/loads.h"
#include "solid/loads/solvability.h"
#include "solid/oldTime.h"
#include "solid/physics.h"
#include "solid/stateBlocks.h"
#include "solid/timeSchemes.h"
#include "solid/unknowns.h"
#include "solidModels/arcLength.h"
#include "solidModels/explicit/integrator.h"
#include "solidModels/failures.h"
#include "solidModels/newton.h"
#include "solidModels/stability.h"

// Substeps are shares of the step. From rest they may be far smaller, as for a flat membrane.
static const double smallestSubstep = 0x1p-10, smallestFirstSubstep = 0x1p-30;

// Below this share, a turn of the path is taken for a kink, as where a face touches or a point
// yields.
static const double shortArc = 0x1p-5;

static void announceFreeMotions(const Solid *solid)
{
    for (int k = 0; k < freeMotionCount(solid); k++)
        logLine(
            "The body centred at %s is free to %s. Its loads balance, and that motion is removed.",
            vectorText(solid->bodies.freeMotions[k].centre),
            describeMotion(&solid->bodies.freeMotions[k]));
}

static void watchFreeBodies(Model *model, bool withInterfaces)
{
    const double unbalanced = checkLoadBalance(model->solid, withInterfaces);
    if (unbalanced > fmax(1e-6, 2 * model->unbalancedShare)) {
        warnAt(model->solid->fieldPlace,
               "%.2g%% of the loads on a free body is unbalanced, and is carried by inertia",
               100 * unbalanced);
        model->unbalancedShare = unbalanced;
    }
}

static void setUpSubstep(Model *model, Moment moment, TimeScheme scheme, double step)
{
    Solid *solid = model->solid;
    const int nFreeBefore = freeMotionCount(solid);
    setRates(solid, scheme, step);
    interpolateScalars(&solid->scalars, solid->d, moment.progress);
    FOR_EACH_PHYSICS (p, solid, beginSubstep)
        if (p->type->beginSubstep(p->state, moment.time, step))
            releaseSolvers(model);
    if (solid->laws.useTemperature && solid->isLinear)
        releaseSolvers(model);
    if (hasCellPolynomials(solid->d) && (solid->laws.useTemperature || solid->supports.changed))
        measureStabilisingModuli(solid);
    setLoads(solid, moment);
    if (solid->supports.changed) {
        checkThickness(solid);
        checkRoomToSwell(solid);
        FOR_EACH_PHYSICS (p, solid, checkSupports)
            p->type->checkSupports(p->state);
        findFreeMotions(solid);
        releaseSolvers(model);
        solid->supports.changed = false;
    }
    watchFreeBodies(model, false);
    if (freeMotionCount(solid) != nFreeBefore)
        announceFreeMotions(solid);
}

void beginStep(Model *model, double time, double step)
{
    holdScalars(&model->solid->scalars, model->solid->d);
    FOR_EACH_PHYSICS (p, model->solid, checkStep)
        p->type->checkStep(p->state, time, step);
    setUpSubstep(model, (Moment){.time = time, .progress = 1, .share = 1, .end = time},
                 model->solid->time.scheme, step);
}

void recallOldTime(Model *model)
{
    Solid *solid = model->solid;
    returnToOldTime(solid);
    setLoads(solid,
             (Moment){.time = solid->old.when.time,
                      .progress = solid->time.moment.progress - solid->time.moment.share,
                      .start = solid->time.moment.start,
                      .end = solid->time.moment.end,
                      .rampLeft = solid->time.moment.isRamped
                                      ? 1 - (solid->time.moment.progress - solid->time.moment.share)
                                      : 0});
    recallForces(solid);
}

// From a step so short that only the surface and the scalar unknowns have time to settle.
static Convergence findInitialAcceleration(Model *model, double step)
{
    Solid *solid = model->solid;
    OldTime *old = &solid->old;
    const double instant = 1e-3 * step;
    memset(old->acceleration, 0, (size_t)solid->d->nNodes * sizeof(Vector));
    setUpSubstep(model, (Moment){.time = old->when.time + instant, .end = old->when.time + step},
                 (TimeScheme){SCHEME_NEWMARK, 0.5, 1}, instant);
    const double stepBefore = old->when.step;
    old->when.step = 0;
    const Convergence convergence = balanceForces(model, true);
    old->when.step = stepBefore;
    if (solid->cells && convergence.outcome == BALANCED)
        keepCellAccelerations(solid);
    for (int i = 0; i < solid->inCells.count && convergence.outcome == BALANCED; i++)
        solid->inCells.old[i] = solid->inCells.values[i];
    for (int node = 0; node < solid->d->nNodes && convergence.outcome == BALANCED; node++) {
        old->acceleration[node] =
            withMass(solid, node, rateAt(solid, &solid->time.acceleration, node));
        const Vector settled =
            addScaled(subtract(solid->u[node], old->u[node]), -instant, old->velocity[node]);
        if (node >= solid->d->nCells)
            old->u[node] = add(old->u[node], subtract(settled, withMass(solid, node, settled)));
        FOR_EACH_UNKNOWN (s, &solid->scalars)
            s->old[node] = s->values[node];
        old->stressForce[node] = solid->forces.stress[node];
        if (solid->isLinear || stepBefore == 0)
            old->stressWork[node] = -0.5 * dot(solid->forces.stress[node], old->u[node]);
    }
    followTies(solid->d, old->u);
    returnToOldTime(solid);
    return convergence;
}

static void addTo(Convergence *total, Convergence substep)
{
    *total = (Convergence){substep.outcome,
                           total->nNewton + substep.nNewton,
                           total->nLinear + substep.nLinear,
                           total->nSubsteps + (substep.outcome == BALANCED),
                           substep.imbalance,
                           substep.worst,
                           NULL};
}

static Event findEvent(const Solid *solid)
{
    Event event = NO_EVENT;
    FOR_EACH_PHYSICS (p, solid, afterBalance)
        event = event == NO_EVENT ? p->type->afterBalance(p->state) : event;
    return event;
}

static Convergence solveSubstep(Model *model, bool canCut)
{
    Solid *solid = model->solid;
    Convergence substep = solid->loads.isScaled
                              ? followArc(model, solid->time.moment.share < shortArc)
                              : balanceForces(model, true);
    for (Event event; substep.outcome == BALANCED && (event = findEvent(solid)) != NO_EVENT;) {
        if (event == NODES_CHANGED)
            setUpSubstep(model, solid->time.moment, solid->time.scheme, solid->time.step);
        addTo(&substep, balanceForces(model, false));
    }
    if (solid->interfaces && substep.outcome == BALANCED)
        watchFreeBodies(model, true);
    if (substep.outcome == BALANCED)
        substep.outcome = judgeStability(model, canCut);
    logAttempt(model, solid->time.moment.time, substep);
    return substep;
}

// Interfaces take more iterations, however short the step.
static bool wasEasy(const Solid *solid, Convergence last)
{
    return last.nNewton <= (solid->interfaces ? 15 * fmax(last.nSubsteps + 1, 1) : 7);
}

// Shares are powers of two, so they add up to exactly one.
static double nextShare(const Solid *solid, double share, double done, Convergence last)
{
    if (last.outcome != BALANCED)
        return share / 2;
    return share < 1 && wasEasy(solid, last) && fmod(done, 2 * share) == 0 ? 2 * share : share;
}

static bool rampsUp(Model *model, Moment moment, double step, const Vector *mismatch,
                    Convergence *total)
{
    Solid *solid = model->solid;
    for (double done = 0, share = 0.25; done < 1;) {
        setUpSubstep(model, moment, solid->time.scheme, share * step);
        solid->loads.rampLeft = 1 - done - share;
        for (int k = 0; k < supportCount(solid); k++)
            solid->loads.faces[k].displacement =
                addScaled(apply(solid->loads.faces[k].fixed, solid->old.u[solid->d->nCells + k]),
                          share, mismatch[k]);
        const Convergence substep = solveSubstep(model, share > smallestSubstep);
        addTo(total, substep);
        if (endsStep(substep.outcome) || (substep.outcome != BALANCED && share <= smallestSubstep))
            return false;
        if (substep.outcome == BALANCED)
            acceptStep(solid);
        else
            returnToOldTime(solid);
        done += substep.outcome == BALANCED ? share : 0;
        share = nextShare(solid, share, done, substep);
    }
    return true;
}

// Cutting time does not shrink a jump in a load, such as an edit at a restart or an initial stress
// that nothing balances. So the imbalance that it causes is ramped in over substeps.
static bool crossesJump(Model *model, Moment moment, double step, Convergence *total)
{
    Solid *solid = model->solid;
    if (isDynamic(solid) || solid->d->mayGainNodes || solid->loads.isScaled)
        return false;
    returnToOldTime(solid);
    double *imbalance = NEW(double, unknownCount(solid));
    Vector *mismatch = NEW(Vector, supportCount(solid));
    const Balance balance = findResidual(solid, imbalance);
    for (int k = 0; k < supportCount(solid); k++)
        mismatch[k] = dirichletResidual(solid, k);
    bool hasCrossed = largestDirichletResidual(solid) > 0.01 * solid->scales.cellSize ||
                      balance.imbalance > 0.01 * balance.carried;
    if (hasCrossed) {
        Memento *before = rememberOldTime(solid);
        const int nSubsteps = total->nSubsteps;
        solid->loads.rampedResidual = imbalance;
        hasCrossed = rampsUp(model, moment, step, mismatch, total);
        solid->loads.rampedResidual = NULL;
        forgetIncrements(solid);
        if (!hasCrossed)
            restoreOldTime(solid, before);
        total->nSubsteps = hasCrossed ? total->nSubsteps : nSubsteps;
        release(before);
    }
    release(mismatch);
    release(imbalance);
    return hasCrossed;
}

// The stiffness is not quite symmetric, so with no damping the shortest waves can grow. The work of
// the stress then falls below the energy that it stores, or below zero where that is unknown.
static void checkForGrowth(Model *model)
{
    const Solid *solid = model->solid;
    const OldTime *old = &solid->old;
    bool storesOtherEnergy = firstNamedScalar(&solid->scalars);
    for (int i = 0; i < solid->d->nMaterials; i++)
        storesOtherEnergy |= isStressedAtRest(solid->materials[i].law);
    if (solid->time.scheme.kind != SCHEME_NEWMARK || storesOtherEnergy)
        return;
    enum { WORK, STORED, KINETIC };
    double sums[3] = {0};
    for (int node = 0; node < solid->d->nNodes; node++) {
        sums[WORK] += old->stressWork[node];
        sums[STORED] -= 0.5 * solid->isLinear * dot(solid->forces.stress[node], solid->u[node]);
    }
    sums[KINETIC] = kineticEnergy(solid);
    sumOverRanks(sums, 3);
    model->suppliedEnergy = fmax(model->suppliedEnergy, sums[WORK] + sums[KINETIC]);
    const double made = sums[STORED] - sums[WORK];
    // A solid that starts from rest has too little energy to measure against at first.
    if (old->when.nDynamicSteps < 50 ||
        !(made > (model->hasWarnedOfGrowth ? 2 : 0.25) * model->suppliedEnergy &&
          model->suppliedEnergy > 0))
        return;
    const char *text = format(
        "by time %g the shortest waves have grown, and made %.0f%% of the energy that the solid "
        "was given. Damp them with 'Newmark 0.3025 0.6' or 'backward'",
        old->when.time, 100 * made / model->suppliedEnergy);
    if (model->hasWarnedOfGrowth)
        fail(SOLIDFOAM_NOT_CONVERGED, "%s. The times that were written stand", text);
    warnAt((Place){0}, "%s", text);
    model->hasWarnedOfGrowth = true;
}

static bool triesSurerSolver(Model *model, Convergence substep)
{
    if (substep.outcome != STALLED || !model->type->fallBack || !model->type->fallBack(model))
        return false;
    logLine("The direct solver takes over from multigrid.");
    returnToOldTime(model->solid);
    return true;
}

// Finds those that are no unknowns, at the end of the whole step. Returns one that has failed.
static const Scalar *solveScalars(Solid *solid, double time, double step, bool isRamped)
{
    const Scalar *failed = NULL;
    holdScalars(&solid->scalars, solid->d);
    FOR_EACH_PHYSICS (p, solid, solveStep)
        failed = failed ? failed : p->type->solveStep(p->state, time, step);
    endScalarsHere(&solid->scalars, solid->d, solid->materials, isRamped);
    return failed;
}

Convergence takeStep(Model *model, double time, double step)
{
    Solid *solid = model->solid;
    OldTime *old = &solid->old;
    const double start = old->when.time;
    const bool isFromRest = old->when.step == 0, isRamped = isFromRest && !isDynamic(solid);
    Convergence total = {.scalar = solveScalars(solid, time, step, isRamped)};
    model->isStruggling = false;
    if (total.scalar)
        total.outcome = SCALAR_STALLED;
    else if (solid->time.scheme.kind >= SCHEME_BACKWARD && old->when.nDynamicSteps == 0)
        total = findInitialAcceleration(model, step);
    bool goesOn = total.outcome == BALANCED;
    for (double done = 0, share = old->when.share; done < 1 && goesOn;) {
        const double progress = done + share;
        const Moment moment = {progress == 1 ? time : start + progress * step,
                               start,
                               isRamped ? 1 - progress : 0,
                               progress,
                               share,
                               isRamped,
                               .end = time};
        setUpSubstep(model, moment, solid->time.scheme, share * step);
        const bool canCut = !solid->isLinear &&
                            share > (isFromRest ? fmax(smallestFirstSubstep, smallestSubstep * done)
                                                : smallestSubstep);
        const Convergence substep = solveSubstep(model, canCut);
        addTo(&total, substep);
        if (substep.outcome == BALANCED)
            acceptStep(solid);
        else if (endsStep(substep.outcome))
            break;
        else if (canCut)
            returnToOldTime(solid);
        else if (triesSurerSolver(model, substep))
            continue;
        else
            goesOn = !solid->isLinear && crossesJump(model, moment, share * step, &total);
        if (total.outcome != BALANCED) {
            share /= old->when.step == 0 ? 8 : 2;
            continue;
        }
        done = progress;
        // Once a jump is crossed, the failed attempt at it says nothing about the next substep.
        share =
            nextShare(solid, share, done, substep.outcome == BALANCED ? substep : (Convergence){0});
        old->when.share = share;
    }
    FOR_EACH_PHYSICS (p, solid, endStep)
        p->type->endStep(p->state, total.outcome == BALANCED ? step : 0);
    if (total.outcome != BALANCED) {
        recallOldTime(model);
        return total;
    }
    acceptAddedLoads(solid);
    checkForGrowth(model);
    return total;
}
