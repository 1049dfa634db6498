#include "solidModels/explicit/godunov/boundaryNodes.h"

#include "solid/interfaces/interfaces.h"
#include "solid/loads/loads.h"
#include "solidModels/explicit/godunov/dissipation.h"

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

static void findObstacles(Godunov *g)
{
    BoundaryNodes *boundary = &g->boundary;
    for (int p = 0; p < g->solid->mesh->poly->nCommonPatches; p++) {
        if (!g->solid->conditions[p].obstacle)
            continue;
        sumOverFaces(g, areaTerm, p);
        APPEND(boundary->obstacles, boundary->nObstacles, g->solid->conditions[p].obstacle);
        boundary->obstacleAreas =
            reserve(boundary->obstacleAreas, (size_t)boundary->nObstacles * (size_t)boundary->count,
                    sizeof(double));
        for (int i = 0; i < boundary->count; i++)
            boundary->obstacleAreas[(boundary->nObstacles - 1) * boundary->count + i] =
                trace(g->pointSums[boundary->points[i].point]);
    }
}

// The key of a mesh point is even, and that of a face odd.
static void rememberBoundaryNodes(Godunov *g)
{
    const PolyMesh *poly = g->solid->mesh->poly;
    BoundaryNodes *boundary = &g->boundary;
    int *keys = NEW(int, 0), nKeys = 0;
    for (int site = 0; site < poly->nPoints + poly->nFaces; site++) {
        const int point = g->corners.points.slot[site];
        if (point < 0 || boundary->index[point] < 0)
            continue;
        APPEND(boundary->storedIndex, boundary->nStored, boundary->index[point]);
        APPEND(keys, nKeys,
               site < poly->nPoints ? 2 * placeInFile(poly->pointSites, site)
                                    : 2 * placeInFile(poly->faceSites, site - poly->nPoints) + 1);
    }
    boundary->stored = NEW(NodeMotion, nKeys);
    remember(g->solid, (CheckpointBlock){"motion in surface points", nKeys,
                                         sizeof(NodeMotion) / sizeof(double), keys,
                                         (double *)boundary->stored});
}

void findBoundaryNodes(Godunov *g)
{
    const Mesh *mesh = g->solid->mesh;
    BoundaryNodes *boundary = &g->boundary;
    sumOverFaces(g, areaTerm, -1);
    boundary->index = memset(NEW(int, g->nPoints), -1, (size_t)g->nPoints * sizeof(int));
    boundary->points = NEW(BoundaryNode, 0);
    for (int c = 0; c < g->solid->d->nCells; c++)
        for (int i = g->corners.start[c]; i < g->corners.start[c + 1]; i++) {
            const int point = g->corners.point[i];
            const Vector position = add(mesh->cellCentre[c], g->corners.shape[i].offset);
            if (boundary->index[point] >= 0 ||
                (trace(g->pointSums[point]) == 0 && !isOnAxis(mesh, position)))
                continue;
            boundary->index[point] = boundary->count;
            APPEND(boundary->points, boundary->count,
                   (BoundaryNode){.point = point, .cell = c, .position = position});
        }
    boundary->isFlat = NEW(bool, mesh->poly->nCommonPatches);
    boundary->isListed = NEW(bool, mesh->poly->nCommonPatches);
    boundary->carries = NEW(Vector, g->corners.nOnSurface);
    boundary->motions = NEW(NodeMotion, boundary->count);
    findObstacles(g);
    rememberBoundaryNodes(g);
}

// The cell has the strain across a plane section.
static Tensor deformationOfFace(const Godunov *g, int k)
{
    Solid *solid = g->solid;
    const Space *space = &solid->mesh->space;
    const FluxPoint *p = &solid->d->flux[solid->d->firstSurface + k];
    solid->gradients[p->right] = gradientNear(g, p->left, p->delta);
    const Vector u = add(solid->u[p->left], apply(solid->gradients[p->left], p->delta));
    return surfaceDeformation(solid, k,
                              space->nThin > 0
                                  ? g->integrator->lastInCells[p->left][0]
                                  : hoopGradient(space, nodePosition(solid->d, p->right), u));
}

static Vector movedPosition(const Godunov *g, const SurfaceCorner *s, Vector origin)
{
    return add(subtract(s->position, origin),
               g->boundary.motions[g->boundary.index[s->point]].displacement);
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

void loadBoundaryNodes(const Godunov *g)
{
    Solid *solid = g->solid;
    const SurfaceCorner *last = g->corners.onSurface + g->corners.nOnSurface;
    for (const SurfaceCorner *first = g->corners.onSurface, *end = first;
         isFiniteStrain(solid) && first < last; first = end) {
        while (end < last && end->face == first->face)
            end++;
        if (isLoaded(&solid->loads.faces[first->face]))
            solid->forces.applied[first->face] =
                surfaceLoad(solid, first->face, movedArea(g, first, end), NULL);
    }
    for (int i = 0; i < g->boundary.count; i++)
        g->boundary.points[i].load = (Vector){0};
    FOR_SURFACE_CORNERS (s, g) {
        Vector *load = &g->boundary.points[g->boundary.index[s->point]].load;
        *load = addScaled(*load, s->share, solid->forces.applied[s->face]);
    }
}

// What stops the node from passing them within the step.
static Vector stopAtObstacles(const Godunov *g, int i, Vector velocity, double step)
{
    const BoundaryNode *r = &g->boundary.points[i];
    const Tensor *mobility = &g->mobilities[r->point];
    Vector sum = {0};
    for (int w = 0; w < g->boundary.nObstacles; w++) {
        const Obstacle *obstacle = g->boundary.obstacles[w];
        if (g->boundary.obstacleAreas[w * g->boundary.count + i] == 0)
            continue;
        const Vector end =
            addScaled(add(r->position, r->start), step, add(velocity, apply(*mobility, sum)));
        sum = addScaled(sum, fmax(obstacle->force(obstacle, end, tensorScale(step, *mobility)), 0),
                        obstacle->normal);
    }
    return sum;
}

static inline Vector velocityUnder(const Godunov *g, int i, Vector force)
{
    const BoundaryNode *r = &g->boundary.points[i];
    const Vector spring = apply(r->spring, g->boundary.motions[i].displacement),
                 held =
                     add(apply(r->impedance, r->heldVelocity), apply(r->dashpot, r->heldVelocity));
    return add(r->heldVelocity, apply(g->mobilities[r->point], subtract(force, add(spring, held))));
}

Vector freeVelocity(const Godunov *g, int i)
{
    return velocityUnder(g, i, vectorOf(g->cornerForces[g->boundary.points[i].point]));
}

KERNEL void solveBoundaryNodes(const Godunov *g, double step, bool isSecondStage)
{
    const double weight = g->isEuler ? step : step / 2;
    for (int i = 0; i < g->boundary.count; i++) {
        const BoundaryNode *r = &g->boundary.points[i];
        NodeMotion *motion = &g->boundary.motions[i];
        const Tensor *mobility = &g->mobilities[r->point];
        const Vector cornerForce = vectorOf(g->cornerForces[r->point]),
                     spring = apply(r->spring, motion->displacement);
        Vector v = velocityUnder(g, i, add(cornerForce, r->interfaceForce));
        motion->obstacleForce = stopAtObstacles(g, i, v, step);
        motion->velocity = v = add(v, apply(*mobility, motion->obstacleForce));
        const Vector supports = subtract(apply(r->impedance, v), cornerForce);
        motion->reaction =
            apply(r->fixed, subtract(add(supports, add(spring, apply(r->dashpot, v))),
                                     add(motion->obstacleForce, r->interfaceForce)));
        g->integrator->work.external +=
            weight *
            dot(v, addScaled(r->load, r->point < g->corners.points.halo->nOwned, supports));
        motion->displacement =
            isSecondStage ? scale(0.5, add(r->start, addScaled(motion->displacement, step, v)))
                          : addScaled(r->start, step, v);
        g->velocities[r->point] = quadAt(v.c);
    }
}

// A face's share of the forces that its point's supports and obstacles exert.
static Vector reactionAt(const Godunov *g, const SurfaceCorner *s)
{
    const int i = g->boundary.index[s->point];
    const BoundaryNode *r = &g->boundary.points[i];
    const NodeMotion *motion = &g->boundary.motions[i];
    const Obstacle *obstacle = g->solid->conditions[patchOf(g->solid->d, s->face)].obstacle;
    Vector traction = apply(pushForward(r->fixed, g->solid->loads.faces[s->face].fixed),
                            apply(r->reactionSolver, motion->reaction));
    double obstacleArea = 0;
    for (int w = 0; obstacle && w < g->boundary.nObstacles; w++)
        obstacleArea += g->boundary.obstacleAreas[w * g->boundary.count + i] *
                        (dot(obstacle->normal, g->boundary.obstacles[w]->normal) > 0.999);
    if (obstacle)
        traction = addScaled(traction, dot(motion->obstacleForce, obstacle->normal) / obstacleArea,
                             obstacle->normal);
    return scale(areaOf(g, s), traction);
}

void settleBoundaryNodes(const Godunov *g)
{
    Solid *solid = g->solid;
    const Discretisation *d = solid->d;
    for (int node = d->nCells; node < d->nNodes; node++)
        solid->u[node] = solid->old.velocity[node] = solid->forces.stress[node] = (Vector){0};
    FOR_SURFACE_CORNERS (s, g) {
        const NodeMotion *motion = &g->boundary.motions[g->boundary.index[s->point]];
        const int node = d->nCells + s->face;
        solid->u[node] = addScaled(solid->u[node], s->share, motion->displacement);
        solid->old.velocity[node] =
            addScaled(solid->old.velocity[node], s->share, motion->velocity);
        solid->forces.stress[node] = subtract(solid->forces.stress[node], reactionAt(g, s));
    }
    for (int k = 0, node = d->nCells; node < d->nNodes; k++, node++) {
        const FluxPoint *p = &d->flux[d->firstSurface + k];
        solid->u[node] = add(solid->u[node], dirichletResidual(solid, k));
        solid->gradients[node] = gradientNear(g, p->left, p->delta);
        solid->forces.stress[node] = subtract(
            solid->forces.stress[node], add(add(solid->forces.applied[k], interfaceForce(solid, k)),
                                            foundationForce(solid, k, solid->old.velocity[node])));
    }
    for (int i = 0; i < g->boundary.nStored; i++)
        g->boundary.stored[i] = g->boundary.motions[g->boundary.storedIndex[i]];
}
