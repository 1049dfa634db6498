#include "solid/oldTime.h"

#include "discretisation/ties.h"
#include "solid/cells/cellInertia.h"
#include "solid/cells/cells.h"
#include "solid/interfaces/interfaces.h"
#include "solid/physics.h"
#include "solid/stressForces.h"
#include "solid/timeSchemes.h"
#include "solid/unknowns.h"

void copyPresent(Solid *solid)
{
    const size_t nNodes = (size_t)solid->d->nNodes;
    memcpy(solid->old.u, solid->u, nNodes * sizeof(Vector));
    FOR_EACH_SCALAR (s, &solid->scalars)
        memcpy(s->old, s->values, nNodes * sizeof(double));
    for (int i = 0; i < solid->inCells.count; i++)
        solid->inCells.old[i] = solid->inCells.values[i];
}

void startOldTime(Solid *solid, double time)
{
    copyPresent(solid);
    returnToOldTime(solid);
    if (solid->interfaces)
        poseNewInterfaces(solid);
    solid->old.when.time = time;
}

static void acceptStates(Solid *solid)
{
    const size_t size = (size_t)solid->laws.stateSize;
    if (!solid->laws.hasHistory)
        return;
    memcpy(solid->old.pointState, solid->pointState,
           (size_t)solid->d->nPoints * size * sizeof(double));
    double *fresh = NEW(double, BATCH_SIZE *size);
    Workspace work;
    for (int first = 0; first < solid->d->nCells; first += BATCH_SIZE) {
        respondInCells(solid, first, solid->time.step, fresh, &work);
        memcpy(solid->old.cellState + (size_t)first * size, fresh,
               (size_t)work.batch.count * size * sizeof *fresh);
    }
    release(fresh);
}

static void acceptNode(Solid *solid, int node)
{
    OldTime *old = &solid->old;
    const Vector change = subtract(solid->u[node], old->u[node]);
    if (isDynamic(solid)) {
        // Newmark's recursion would ring for ever where there is no mass, or no freedom.
        const Vector backward = rateAt(solid, &solid->time.surfaceVelocity, node),
                     velocity = add(
                         backward,
                         withMass(solid, node,
                                  subtract(rateAt(solid, &solid->time.velocity, node), backward)));
        old->acceleration[node] =
            withMass(solid, node, rateAt(solid, &solid->time.acceleration, node));
        old->velocityIncrement[node] = subtract(velocity, old->velocity[node]);
        old->velocity[node] = velocity;
    }
    if (old->increment)
        old->increment[node] = change;
    if (!old->stressWork)
        return;
    old->stressWork[node] -=
        0.5 * dot(add(old->stressForce[node], solid->forces.stress[node]), change);
    old->stressForce[node] = solid->forces.stress[node];
}

void acceptStep(Solid *solid)
{
    if (solid->cells)
        acceptCellStates(solid);
    else
        acceptStates(solid);
    if (solid->interfaces)
        acceptInterfaces(solid);
    FOR_EACH_PHYSICS (p, solid, accept)
        p->type->accept(p->state);
    FOR_EACH_UNKNOWN (s, &solid->scalars)
        for (int node = 0; node < solid->d->nNodes; node++)
            s->increment[node] = s->values[node] - s->old[node];
    for (int node = 0; node < solid->d->nNodes; node++)
        acceptNode(solid, node);
    if (isDynamic(solid))
        followTies(solid->d, solid->old.velocity);
    copyPresent(solid);
    solid->old.when.time = solid->time.moment.time;
    solid->old.when.step = solid->time.step;
    solid->old.path.increment = solid->loads.factor - solid->old.path.factor;
    solid->old.path.factor = solid->loads.factor;
    solid->old.when.nDynamicSteps = isDynamic(solid) ? solid->old.when.nDynamicSteps + 1 : 0;
}

void returnToOldTime(Solid *solid)
{
    const size_t nNodes = (size_t)solid->d->nNodes;
    memcpy(solid->u, solid->old.u, nNodes * sizeof(Vector));
    FOR_EACH_SCALAR (s, &solid->scalars)
        memcpy(s->values, s->old, nNodes * sizeof(double));
    for (int i = 0; i < solid->inCells.count; i++)
        solid->inCells.values[i] = solid->inCells.old[i];
    FOR_EACH_STAGGERED (s, &solid->scalars)
        updateGhosts(solid->d->halo, s->values, sizeof(double));
    shareUnknowns(solid);
    if (solid->cells)
        recallCellMotions(solid);
    if (solid->interfaces)
        revertInterfaces(solid);
    FOR_EACH_PHYSICS (p, solid, revert)
        p->type->revert(p->state);
    solid->loads.factor = solid->old.path.factor;
    solid->old.wasReturnedTo = true;
}

void forgetIncrements(Solid *solid)
{
    memset(solid->old.increment, 0, (size_t)solid->d->nNodes * sizeof(Vector));
    FOR_EACH_UNKNOWN (s, &solid->scalars)
        memset(s->increment, 0, (size_t)solid->d->nNodes * sizeof(double));
    for (int i = 0; i < solid->inCells.count; i++)
        solid->inCells.increment[i] = 0;
}

void keepAddedLoads(Solid *solid)
{
    memcpy(solid->loads.added, solid->old.addedLoads,
           (size_t)solid->d->nSurfaceFaces * sizeof(AddedLoad));
}

void acceptAddedLoads(Solid *solid)
{
    memcpy(solid->old.addedLoads, solid->loads.added,
           (size_t)solid->d->nSurfaceFaces * sizeof(AddedLoad));
}

void repeatLastStep(Solid *solid, double ratio)
{
    for (int node = 0; node < solid->d->nNodes; node++)
        solid->u[node] = addScaled(solid->u[node], ratio, solid->old.increment[node]);
    FOR_EACH_UNKNOWN (s, &solid->scalars)
        for (int node = 0; node < solid->d->nNodes; node++)
            s->values[node] += ratio * s->increment[node];
    for (int i = 0; i < solid->inCells.count; i++)
        solid->inCells.values[i] += ratio * solid->inCells.increment[i];
    shareUnknowns(solid);
}
