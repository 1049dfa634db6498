#include "solidModels/past.h"

#include "solidModels/joints.h"
#include "solidModels/pores.h"

void copyPresent(Solid *solid)
{
    const size_t nNodes = (size_t)solid->d->nNodes;
    memcpy(solid->past.u, solid->u, nNodes * sizeof(Vector));
    if (solid->pressure)
        memcpy(solid->past.pressure, solid->pressure, nNodes * sizeof(double));
    if (solid->temperature)
        memcpy(solid->past.temperature, solid->temperature, nNodes * sizeof(double));
}

void startPast(Solid *solid, double time)
{
    copyPresent(solid);
    returnToPast(solid);
    if (solid->joints)
        poseNewJoints(solid);
    solid->past.when.time = time;
}

static void acceptStates(Solid *solid)
{
    const size_t size = (size_t)solid->stateSize;
    if (!solid->hasHistory)
        return;
    memcpy(solid->past.pointState, solid->pointState,
           (size_t)solid->d->nPoints * size * sizeof(double));
    double *fresh = NEW(double, BATCH_SIZE *size);
    Workspace work;
    for (int first = 0; first < solid->d->nCells; first += BATCH_SIZE) {
        respondInCells(solid, first, solid->step, fresh, &work);
        memcpy(solid->past.cellState + (size_t)first * size, fresh,
               (size_t)work.batch.count * size * sizeof *fresh);
    }
    release(fresh);
}

static void acceptNode(Solid *solid, int node)
{
    Past *past = &solid->past;
    const Vector change = subtract(solid->u[node], past->u[node]);
    if (isDynamic(solid)) {
        // Newmark's recursion would ring for ever where there is no mass, or no freedom.
        const Vector backward = rateAt(solid, &solid->surfaceVelocity, node),
                     velocity =
                         add(backward,
                             withMass(solid, node,
                                      subtract(rateAt(solid, &solid->velocity, node), backward)));
        past->acceleration[node] = withMass(solid, node, rateAt(solid, &solid->acceleration, node));
        past->velocityIncrement[node] = subtract(velocity, past->velocity[node]);
        past->velocity[node] = velocity;
    }
    if (past->increment)
        past->increment[node] = change;
    if (past->pressureIncrement)
        past->pressureIncrement[node] = solid->pressure[node] - past->pressure[node];
    if (past->poreGain)
        past->poreGain[node] = solid->pores->gain[node];
    if (!past->stressWork)
        return;
    past->stressWork[node] -=
        0.5 * dot(add(past->stressForce[node], solid->stressForce[node]), change);
    past->stressForce[node] = solid->stressForce[node];
}

void acceptStep(Solid *solid)
{
    acceptStates(solid);
    if (solid->joints)
        acceptJoints(solid);
    for (int node = 0; node < solid->d->nNodes; node++)
        acceptNode(solid, node);
    if (isDynamic(solid))
        followTies(solid->d, solid->past.velocity);
    copyPresent(solid);
    solid->past.when.time = solid->moment.time;
    solid->past.when.step = solid->step;
    solid->past.when.nDynamicSteps = isDynamic(solid) ? solid->past.when.nDynamicSteps + 1 : 0;
}

void returnToPast(Solid *solid)
{
    const size_t nNodes = (size_t)solid->d->nNodes;
    memcpy(solid->u, solid->past.u, nNodes * sizeof(Vector));
    if (solid->pressure)
        memcpy(solid->pressure, solid->past.pressure, nNodes * sizeof(double));
    if (solid->temperature) {
        memcpy(solid->temperature, solid->past.temperature, nNodes * sizeof(double));
        updateGhosts(solid->d->halo, solid->temperature, sizeof(double));
    }
    shareUnknowns(solid);
    if (solid->joints)
        returnJoints(solid);
    solid->past.wasReturnedTo = true;
}

void keepAddedLoads(Solid *solid)
{
    memcpy(solid->addedLoads, solid->past.addedLoads,
           (size_t)solid->d->nSurfaceFaces * sizeof(AddedLoad));
}

void acceptAddedLoads(Solid *solid)
{
    memcpy(solid->past.addedLoads, solid->addedLoads,
           (size_t)solid->d->nSurfaceFaces * sizeof(AddedLoad));
}
