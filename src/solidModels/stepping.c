// One time step, cut into parts where Newton's method needs that.
#include "solidModels/model.h"
#include "solidModels/past.h"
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

static void setUpPart(Model *model, Moment moment, TimeScheme scheme, double step)
{
    Solid *solid = model->solid;
    const int nFreeBefore = freeMotionCount(solid);
    setRates(solid, scheme, step);
    setLoads(solid, moment);
    if (solid->supportsChanged) {
        checkThickness(solid);
        checkRoomToSwell(solid);
        findFreeMotions(solid);
        releaseSolvers(model);
        solid->supportsChanged = false;
    }
    const double unbalanced = checkLoadBalance(solid);
    if (freeMotionCount(solid) != nFreeBefore)
        announceFreeMotions(solid);
    if (unbalanced > fmax(1e-6, 2 * model->unbalancedShare)) {
        warnAt(solid->fieldPlace,
               "%.2g%% of the loads on a free body is unbalanced, and is carried by inertia",
               100 * unbalanced);
        model->unbalancedShare = unbalanced;
    }
}

void beginStep(Model *model, double time, double step)
{
    setUpPart(model, (Moment){.time = time, .progress = 1, .share = 1}, model->solid->scheme, step);
}

void recallPast(Model *model)
{
    Solid *solid = model->solid;
    returnToPast(solid);
    setLoads(solid, (Moment){.time = solid->past.when.time,
                             .progress = solid->moment.progress - solid->moment.share,
                             .start = solid->moment.start,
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
    setUpPart(model, (Moment){.time = past->when.time + instant, .share = 1e-3},
              (TimeScheme){SCHEME_NEWMARK, 0.5, 1}, instant);
    const double stepBefore = past->when.step;
    past->when.step = 0;
    const Convergence convergence = balanceForces(model);
    past->when.step = stepBefore;
    for (int node = 0; node < solid->d->nNodes && convergence.outcome == BALANCED; node++) {
        if (node < solid->d->nCells)
            past->acceleration[node] = rateAt(solid, &solid->acceleration, node);
        else
            past->u[node] = addScaled(solid->u[node], -instant, past->velocity[node]);
        if (solid->meanStress)
            past->meanStress[node] = solid->meanStress[node];
        if (past->stressForce)
            past->stressForce[node] = solid->stressForce[node];
    }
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

Convergence takeStep(Model *model, double time, double step)
{
    Solid *solid = model->solid;
    Past *past = &solid->past;
    const double start = past->when.time;
    const bool isFromRest = past->when.step == 0, isRamped = isFromRest && !isDynamic(solid);
    Convergence total = {0};
    if (solid->scheme.kind >= SCHEME_BACKWARD && past->when.nDynamicSteps == 0)
        total = findInitialAcceleration(model, step);
    // Shares are powers of two, so they add up to exactly one.
    for (double done = 0, share = past->when.share;
         done < 1 && (total.outcome == BALANCED || share < 1);) {
        const double progress = done + share;
        setUpPart(model,
                  (Moment){progress == 1 ? time : start + progress * step, start,
                           isRamped ? 1 - progress : 0, progress, share, isRamped},
                  solid->scheme, share * step);
        const Convergence part = balanceForces(model);
        addTo(&total, part);
        if (part.outcome == BALANCED) {
            acceptStep(solid);
            done = progress;
            if (share < 1 && part.nNewton <= 7 && fmod(done, 2 * share) == 0)
                share *= 2;
            past->when.share = share;
            continue;
        }
        if (solid->material.isLinear ||
            share <= (isFromRest ? fmax(smallestFirstPart, smallestPart * done) : smallestPart))
            break;
        returnToPast(solid);
        share /= past->when.step == 0 ? 8 : 2;
    }
    if (total.outcome != BALANCED)
        recallPast(model);
    else
        memcpy(past->addedLoads, solid->addedLoads,
               (size_t)solid->d->nSurfaceFaces * sizeof(AddedLoad));
    return total;
}

void failToConverge(const Model *model, double time, Convergence convergence, const char *sequel)
{
    const Solid *solid = model->solid;
    const char *where = vectorText(convergence.worst), *cause = NULL,
               *advice = "Check the supports, and the mesh there.";
    if (convergence.outcome == INVERTED)
        cause = format("the cell at %s turns inside out, or goes beyond its law's range", where);
    else if (convergence.outcome == RUNAWAY)
        cause = format("the strain at %s grows without bound", where);
    else
        cause = format("after %d linear iterations the force imbalance is %.2g of the forces at "
                       "work, and largest at %s",
                       convergence.nLinear, convergence.imbalance, where);
    if (!solid->material.isLinear)
        advice = format("Shorter steps did not get beyond time %.9g. Either the load is then above "
                        "the limit load, and the part collapses, buckles or bursts, or the mesh "
                        "cannot follow the deformation at that place.",
                        solid->past.when.time);
    if (model->type == &segregated)
        advice = format("%s Try 'solidModel blockCoupled'.", advice);
    if (model->petscOptions)
        advice = format("%s Try without petscOptions.", advice);
    fail(SOLIDFOAM_NOT_CONVERGED, "time %g did not converge: %s. %s%s", time, cause, advice,
         sequel);
}
