// The boundary conditions of explicitGodunov: the Riemann problem at the points of the surface.
#include "explicitModels/godunov.h"
#include "solidModels/joints.h"

void sumOverFaces(const Godunov *g, Tensor (*term)(const Godunov *, const SurfaceCorner *, int),
                  int option)
{
    Tensor *sums = memset(g->pointSums, 0, (size_t)g->nPoints * sizeof(Tensor));
    FOR_SURFACE_CORNERS (s, g)
        sums[s->point] = tensorAddScaled(sums[s->point], 1, term(g, s, option));
    sumGhosts(g->corners.points.halo, (double *)sums, 9);
}

// Of the faces of one patch, or of all if that is -1.
static Tensor areaTerm(const Godunov *g, const SurfaceCorner *s, int patch)
{
    return spherical(patch < 0 || patch == patchOf(g->solid->d, s->face) ? areaOf(g, s) / 3 : 0);
}

static void findWalls(Godunov *g)
{
    Rim *rim = &g->rim;
    for (int p = 0; p < g->solid->mesh->poly->nCommonPatches; p++) {
        if (!g->solid->conditions[p].wall)
            continue;
        sumOverFaces(g, areaTerm, p);
        APPEND(rim->walls, rim->nWalls, g->solid->conditions[p].wall);
        rim->wallAreas =
            reserve(rim->wallAreas, (size_t)rim->nWalls * (size_t)rim->count, sizeof(double));
        for (int i = 0; i < rim->count; i++)
            rim->wallAreas[(rim->nWalls - 1) * rim->count + i] =
                trace(g->pointSums[rim->points[i].point]);
    }
}

// The key of a mesh point is even, and that of a face odd.
static void rememberRim(Godunov *g)
{
    const PolyMesh *poly = g->solid->mesh->poly;
    Rim *rim = &g->rim;
    int *keys = NEW(int, 0), nKeys = 0;
    for (int site = 0; site < poly->nPoints + poly->nFaces; site++) {
        const int point = g->corners.points.slot[site];
        if (point < 0 || rim->index[point] < 0)
            continue;
        APPEND(rim->storedIndex, rim->nStored, rim->index[point]);
        APPEND(keys, nKeys,
               site < poly->nPoints ? 2 * placeInFile(poly->pointSites, site)
                                    : 2 * placeInFile(poly->faceSites, site - poly->nPoints) + 1);
    }
    rim->stored = NEW(RimMotion, nKeys);
    remember(g->solid,
             (CheckpointBlock){"motion in surface points", nKeys,
                               sizeof(RimMotion) / sizeof(double), keys, (double *)rim->stored});
}

void findRim(Godunov *g)
{
    const Mesh *mesh = g->solid->mesh;
    Rim *rim = &g->rim;
    sumOverFaces(g, areaTerm, -1);
    rim->index = memset(NEW(int, g->nPoints), -1, (size_t)g->nPoints * sizeof(int));
    rim->points = NEW(RimPoint, 0);
    for (int c = 0; c < g->solid->d->nCells; c++)
        for (int i = g->corners.start[c]; i < g->corners.start[c + 1]; i++) {
            const int point = g->corners.point[i];
            const Vector position = add(mesh->cellCentre[c], g->corners.shape[i].offset);
            if (rim->index[point] >= 0 ||
                (trace(g->pointSums[point]) == 0 && !isOnAxis(mesh, position)))
                continue;
            rim->index[point] = rim->count;
            APPEND(rim->points, rim->count,
                   (RimPoint){.point = point, .cell = c, .position = position});
        }
    rim->isFlat = NEW(bool, mesh->poly->nCommonPatches);
    rim->isListed = NEW(bool, mesh->poly->nCommonPatches);
    rim->carries = NEW(Vector, g->corners.nOnSurface);
    rim->motions = NEW(RimMotion, rim->count);
    findWalls(g);
    rememberRim(g);
}

static Tensor deformationOfFace(const Godunov *g, int k)
{
    Solid *solid = g->solid;
    const Space *space = &solid->mesh->space;
    const FluxPoint *p = &solid->d->flux[solid->d->firstSurface + k];
    solid->gradients[p->right] = gradientNear(g, p->left, p->delta);
    if (!space->axisymmetric)
        return surfaceDeformation(solid, k, g->marcher->lastInCells[p->left][0]);
    const Vector u = add(solid->u[p->left], apply(solid->gradients[p->left], p->delta));
    return surfaceDeformation(
        solid, k,
        spherical(dot(u, space->basis[0]) / radiusOf(space, nodePosition(solid->d, p->right))));
}

static Vector movedPosition(const Godunov *g, const SurfaceCorner *s, Vector origin)
{
    return add(subtract(s->position, origin), g->rim.motions[g->rim.index[s->point]].displacement);
}

// Polygons take it from their own points, so that the surface closes under a uniform pressure.
static Vector movedArea(const Godunov *g, const SurfaceCorner *first, const SurfaceCorner *end)
{
    const Discretisation *d = g->solid->d;
    if (end - first < 3)
        return apply(cofactor(deformationOfFace(g, first->face)),
                     d->flux[d->firstSurface + first->face].area);
    const Vector start = movedPosition(g, first, first->position);
    Vector area = {0};
    for (const SurfaceCorner *s = first + 1; s + 1 < end; s++)
        area = addScaled(area, 0.5,
                         cross(subtract(movedPosition(g, s, first->position), start),
                               subtract(movedPosition(g, s + 1, first->position), start)));
    return area;
}

void loadRim(const Godunov *g)
{
    Solid *solid = g->solid;
    const SurfaceCorner *last = g->corners.onSurface + g->corners.nOnSurface;
    for (const SurfaceCorner *first = g->corners.onSurface, *end = first;
         isFinite(solid) && first < last; first = end) {
        while (end < last && end->face == first->face)
            end++;
        if (isLoaded(&solid->loads[first->face]))
            solid->appliedForce[first->face] =
                surfaceLoad(solid, first->face, movedArea(g, first, end), NULL);
    }
    for (int i = 0; i < g->rim.count; i++)
        g->rim.points[i].load = (Vector){0};
    FOR_SURFACE_CORNERS (s, g) {
        Vector *load = &g->rim.points[g->rim.index[s->point]].load;
        *load = addScaled(*load, s->share, solid->appliedForce[s->face]);
    }
}

// What stops the point from passing the wall within the step.
static double wallForce(const Godunov *g, const RimPoint *r, const Wall *wall, Vector velocity,
                        double step)
{
    const double gap = dot(wall->normal, add(r->position, r->start)) - wall->level,
                 yield = dot(wall->normal, apply(g->mobilities[r->point], wall->normal));
    return yield > 1e-9 * trace(g->mobilities[r->point])
               ? fmax(-gap / step - dot(wall->normal, velocity), 0) / yield
               : 0;
}

static Vector stopAtWalls(const Godunov *g, int i, Vector velocity, double step)
{
    const RimPoint *r = &g->rim.points[i];
    Vector sum = {0};
    for (int w = 0; w < g->rim.nWalls; w++) {
        const Wall *wall = g->rim.walls[w];
        if (g->rim.wallAreas[w * g->rim.count + i] > 0)
            sum = addScaled(
                sum,
                wallForce(g, r, wall, add(velocity, apply(g->mobilities[r->point], sum)), step),
                wall->normal);
    }
    return sum;
}

static inline Vector velocityUnder(const Godunov *g, int i, Vector force)
{
    const RimPoint *r = &g->rim.points[i];
    const Vector spring = apply(r->spring, g->rim.motions[i].displacement),
                 held =
                     add(apply(r->impedance, r->heldVelocity), apply(r->dashpot, r->heldVelocity));
    return add(r->heldVelocity, apply(g->mobilities[r->point], subtract(force, add(spring, held))));
}

Vector freeVelocity(const Godunov *g, int i)
{
    return velocityUnder(g, i, vectorOf(g->offers[g->rim.points[i].point]));
}

KERNEL void solveRim(const Godunov *g, double step, bool isSecondStage)
{
    const double weight = g->isEuler ? step : step / 2;
    for (int i = 0; i < g->rim.count; i++) {
        const RimPoint *r = &g->rim.points[i];
        RimMotion *motion = &g->rim.motions[i];
        const Tensor *mobility = &g->mobilities[r->point];
        const Vector offer = vectorOf(g->offers[r->point]),
                     spring = apply(r->spring, motion->displacement);
        Vector v = velocityUnder(g, i, add(offer, r->contactForce));
        motion->wallForce = stopAtWalls(g, i, v, step);
        motion->velocity = v = add(v, apply(*mobility, motion->wallForce));
        const Vector supports = subtract(apply(r->impedance, v), offer);
        motion->reaction =
            apply(r->fixed, subtract(add(supports, add(spring, apply(r->dashpot, v))),
                                     add(motion->wallForce, r->contactForce)));
        g->marcher->work.external +=
            weight *
            dot(v, addScaled(r->load, r->point < g->corners.points.halo->nOwned, supports));
        motion->displacement =
            isSecondStage ? scale(0.5, add(r->start, addScaled(motion->displacement, step, v)))
                          : addScaled(r->start, step, v);
        g->velocities[r->point] = quadAt(v.c);
    }
}

// A face's share of the forces that its point's supports and walls exert.
static Vector reactionAt(const Godunov *g, const SurfaceCorner *s)
{
    const int i = g->rim.index[s->point];
    const RimPoint *r = &g->rim.points[i];
    const RimMotion *motion = &g->rim.motions[i];
    const Wall *wall = g->solid->conditions[patchOf(g->solid->d, s->face)].wall;
    Vector traction = apply(pushForward(r->fixed, g->solid->loads[s->face].fixed),
                            apply(r->reactionSolver, motion->reaction));
    double wallArea = 0;
    for (int w = 0; wall && w < g->rim.nWalls; w++)
        wallArea += g->rim.wallAreas[w * g->rim.count + i] *
                    (dot(wall->normal, g->rim.walls[w]->normal) > 0.999);
    if (wall)
        traction =
            addScaled(traction, dot(motion->wallForce, wall->normal) / wallArea, wall->normal);
    return scale(areaOf(g, s), traction);
}

void settleRim(const Godunov *g)
{
    Solid *solid = g->solid;
    const Discretisation *d = solid->d;
    for (int node = d->nCells; node < d->nNodes; node++)
        solid->u[node] = solid->past.velocity[node] = solid->stressForce[node] = (Vector){0};
    FOR_SURFACE_CORNERS (s, g) {
        const RimMotion *motion = &g->rim.motions[g->rim.index[s->point]];
        const int node = d->nCells + s->face;
        solid->u[node] = addScaled(solid->u[node], s->share, motion->displacement);
        solid->past.velocity[node] =
            addScaled(solid->past.velocity[node], s->share, motion->velocity);
        solid->stressForce[node] = subtract(solid->stressForce[node], reactionAt(g, s));
    }
    for (int k = 0, node = d->nCells; node < d->nNodes; k++, node++) {
        const FluxPoint *p = &d->flux[d->firstSurface + k];
        solid->u[node] = add(solid->u[node], displacementOwed(solid, k));
        solid->gradients[node] = gradientNear(g, p->left, p->delta);
        solid->stressForce[node] = subtract(
            solid->stressForce[node], add(add(solid->appliedForce[k], jointForce(solid, k)),
                                          foundationForce(solid, k, solid->past.velocity[node])));
    }
    for (int i = 0; i < g->rim.nStored; i++)
        g->rim.stored[i] = g->rim.motions[g->rim.storedIndex[i]];
}
