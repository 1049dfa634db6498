#include "physics/fracture/crackInsertion.h"

#include "solid/cells/cells.h"
#include "solid/unknowns.h"

// For each new item, the old one that it takes its values from.
typedef struct {
    int *nodes, *points;
    const int *surface; // a former surface node, or for a new one its cell
} Origins;

static int sideOf(const Discretisation *d, const FluxPoint *p)
{
    return 2 * p->face + (d->mesh->poly->owner[p->face] != p->left);
}

// A new node comes from its cell, and its flux point from the face's old one.
static Origins findOrigins(const Discretisation *before, const Discretisation *d)
{
    int *nodes = NEW(int, d->nNodes);
    const Origins origins = {nodes, NEW(int, d->nFlux), nodes + d->nCells};
    int *pointAt = NEW(int, 2 * (size_t)d->mesh->poly->nFaces);
    for (int i = 0; i < before->nFacePoints; i++) {
        pointAt[sideOf(before, &before->flux[i])] = i;
        if (i < before->firstCoupled)
            pointAt[sideOf(before, &before->flux[i]) + 1] = i;
    }
    for (int i = 0; i < d->nFlux; i++)
        origins.points[i] = i < d->nFacePoints ? pointAt[sideOf(d, &d->flux[i])]
                                               : i - d->nFacePoints + before->nFacePoints;
    for (int node = 0; node < sampleCount(d); node++) {
        const int point =
            node < d->nCells ? -1 : origins.points[d->firstSurface + node - d->nCells];
        origins.nodes[node] =
            point >= before->firstSurface ? before->flux[point].right : cellOfNode(d, node);
    }
    release(pointAt);
    return origins;
}

// Each cell has as many nodes as before, and in the same order. Those may have been ghosts.
static int *findOriginsInCells(const Discretisation *before, const Discretisation *d)
{
    int *origins = NEW(int, d->nNodes);
    for (int node = 0; node < d->nNodes; node++)
        origins[node] = cellOfNode(d, node);
    for (int c = 0; c < d->nCells; c++) {
        const int *old = NULL, *nodes = NULL, count = d->operations->cells->listNodes(d, c, &nodes);
        before->operations->cells->listNodes(before, c, &old);
        for (int i = 0; i < count; i++)
            if (nodes[i] < d->nNodes)
                origins[nodes[i]] = old[i];
    }
    return origins;
}

static void carry(void *to, const void *from, const int *origins, int count, size_t size)
{
    for (int i = 0; from && i < count; i++)
        memcpy((char *)to + (size_t)i * size, (const char *)from + (size_t)origins[i] * size, size);
}

// From an array over the owned nodes of `halo`, or none.
static void carryOwned(void *to, const void *from, const Halo *halo, const int *origins, int count,
                       size_t size)
{
    if (!from)
        return;
    void *local =
        memcpy(allocate((size_t)localCount(halo), size), from, (size_t)halo->nOwned * size);
    updateGhosts(halo, local, size);
    carry(to, local, origins, count, size);
    release(local);
}

static void carryOldTime(const OldTime *former, const Halo *halo, Solid *solid, Origins origins)
{
    const Discretisation *d = solid->d;
    const size_t stateBytes = (size_t)solid->laws.stateSize * sizeof(double);
    OldTime *old = &solid->old;
    Vector *const to[] = {old->u,
                          old->increment,
                          old->velocity,
                          old->velocityIncrement,
                          old->acceleration,
                          old->stressForce},
                  *const from[] = {former->u,
                                   former->increment,
                                   former->velocity,
                                   former->velocityIncrement,
                                   former->acceleration,
                                   former->stressForce};
    for (int i = 0; i < COUNT(to); i++)
        carryOwned(to[i], from[i], halo, origins.nodes, d->nNodes, sizeof(Vector));
    carryOwned(old->stressWork, former->stressWork, halo, origins.nodes, d->nNodes, sizeof(double));
    if (solid->cells)
        memcpy(old->pointState, former->pointState, (size_t)d->nPoints * stateBytes);
    else
        carry(old->pointState, former->pointState, origins.points, d->nFlux, stateBytes);
    memcpy(old->cellState, former->cellState, (size_t)d->nCells * stateBytes);
    old->when = former->when;
}

static void carryScalarFields(const Scalars *old, const Solid *solid, Origins origins)
{
    FOR_EACH_SCALAR (s, &solid->scalars) {
        const Scalar *from = &old->slots[s->slot];
        carry(s->values, from->values, origins.nodes, solid->d->nNodes, sizeof(double));
        carry(s->old, from->old, origins.nodes, solid->d->nNodes, sizeof(double));
        carry(s->increment, from->increment, origins.nodes, solid->d->nNodes, sizeof(double));
    }
}

static void carryPoints(const Fracture *before, int from, const Fracture *fracture, int to)
{
    fracture->breaksNow[to] = before->breaksNow[from];
    if (!fracture->points)
        return;
    fracture->points[to] = before->points[from];
    fracture->oldPoints[to] = before->oldPoints[from];
}

// A new face starts where the gradient of its cell would put it.
static void carrySurface(const Solid *former, const InterfaceState *states, const Fracture *before,
                         const Fracture *fracture, Origins origins)
{
    Solid *solid = fracture->solid;
    const Discretisation *d = solid->d;
    OldTime *old = &solid->old;
    for (int k = 0, node = d->nCells; k < d->nSurfaceFaces; k++, node++) {
        const int origin = origins.surface[k], from = origin - d->nCells;
        if (from >= 0) {
            solid->loads.added[k] = former->loads.added[from];
            old->addedLoads[k] = former->old.addedLoads[from];
            old->interfaces[k] = former->old.interfaces[from];
            solid->interfaces->states[k] = states[from];
            carryPoints(before, from, fracture, k);
            continue;
        }
        const Vector offset =
            solid->cells ? (Vector){0}
                         : apply(former->gradients[origin], d->flux[d->firstSurface + k].delta);
        solid->u[node] = add(solid->u[node], offset);
        old->u[node] = add(old->u[node], offset);
        old->stressForce[node] = (Vector){0};
        old->stressWork[node] = 0;
        if (old->acceleration)
            old->acceleration[node] = (Vector){0};
    }
}

void insertCracks(Fracture *fracture)
{
    Solid *solid = fracture->solid;
    const Solid former = *solid;
    const InterfaceState *states = solid->interfaces->states;
    const Fracture uncut = *fracture;
    Discretisation *d = solid->d;
    const Discretisation before = *d;
    const MemoryMark mark = memoryMark();
    *d = *newDiscretisation(solid->mesh, before.method, before.materialOf, before.nMaterials,
                            fracture->isLooseFace);
    d->plain = solid->cells ? d->plain : d;
    d->mayGainNodes = true;
    memcpy(d->precedence, before.precedence, (size_t)d->nMaterials * sizeof(double));
    allocateNodes(solid);
    prepareSolid(solid);
    Origins origins = findOrigins(&before, d);
    if (solid->cells) {
        origins.nodes = findOriginsInCells(&before, d);
        carryCellStates(&former, solid);
    }
    carry(solid->u, former.u, origins.nodes, d->nNodes, sizeof(Vector));
    carryScalarFields(&former.scalars, solid, origins);
    carryOldTime(&former.old, before.halo, solid, origins);
    carrySurface(&former, states, &uncut, fracture, origins);
    shareUnknowns(solid);
    releaseBetween(fracture->lastCut[0], fracture->lastCut[1]);
    fracture->lastCut[0] = mark;
    fracture->lastCut[1] = memoryMark();
}
