#include "solidModels/explicit/godunov/boundarySupports.h"

#include "solid/loads/loads.h"
#include "solidModels/explicit/godunov/boundaryNodes.h"

// On a curved patch, rollers that differ by under about 40 degrees count as one. Flat patches hold
// their own directions unless they are within a degree of each other.
static const double curvedCutOff = 0.12, flatCutOff = 1e-4;

static void classifyPatches(const Godunov *g)
{
    const Discretisation *d = g->solid->d;
    for (int p = 0; p < d->mesh->poly->nCommonPatches; p++) {
        Quad sum = {0};
        for (int k = d->patchStart[p]; k < d->patchStart[p + 1]; k++) {
            const Vector area = d->flux[d->firstSurface + k].area;
            sum += (Quad){area.c[0], area.c[1], area.c[2], magnitude(area)};
        }
        sumOverRanks((double *)&sum, 4);
        g->boundary.isFlat[p] = magnitude(vectorOf(sum)) > (1 - 1e-6) * sum[3];
        g->boundary.isListed[p] = onAnyRank(g->solid->conditions[p].isPerFace);
    }
}

// A spring too stiff for the step is slowed to that pace by a dashpot, since it hardly moves.
static Tensor dashpotOf(const Godunov *g, int surfaceFace)
{
    const Solid *solid = g->solid;
    const FaceLoad *load = &solid->loads.faces[surfaceFace];
    if (trace(load->spring) == 0)
        return load->dashpot;
    const int cell = cellOfNode(solid->d, solid->d->nCells + surfaceFace);
    const double density = solid->density[cell],
                 step = g->integrator->lengths[cell] * sqrt(density / waveModulusIn(g, cell));
    return tensorAddScaled(
        load->dashpot,
        fmax(step - 0.25 * sqrt(density * materialAt(solid, cell)->shearModulus) /
                        largestEigenvalue(load->spring),
             0),
        load->spring);
}

enum { HELD_BY_FLATS, HELD, HELD_AREA, SPRING, DASHPOT };

static Tensor supportTerm(const Godunov *g, const SurfaceCorner *s, int kind)
{
    const FaceLoad *load = &g->solid->loads.faces[s->face];
    if (kind <= HELD)
        return tensorScale(kind == HELD || g->boundary.isFlat[patchOf(g->solid->d, s->face)],
                           load->fixed);
    return tensorScale(areaOf(g, s), kind == SPRING    ? load->spring
                                     : kind == DASHPOT ? dashpotOf(g, s->face)
                                                       : load->fixed);
}

static Vector centreOf(const Godunov *g, const SurfaceCorner *s)
{
    return nodePosition(g->solid->d, g->solid->d->nCells + s->face);
}

static Vector listedValue(const Godunov *g, const SurfaceCorner *s)
{
    return loadAtPosition(g->solid, patchOf(g->solid->d, s->face), s->face, centreOf(g, s))
        .displacement;
}

// Its rows are the face's value, its centre from the point, and a count.
static Tensor listTerm(const Godunov *g, const SurfaceCorner *s, int patch)
{
    if (patchOf(g->solid->d, s->face) != patch)
        return (Tensor){0};
    const Vector offset = inSpace(&g->solid->mesh->space, subtract(centreOf(g, s), s->position));
    return addOuter(addOuter(outer(axisVector(0), listedValue(g, s)), axisVector(1), offset),
                    axisVector(2), axisVector(0));
}

static Vector meanAt(const Godunov *g, const SurfaceCorner *s, int row)
{
    return scale(1 / g->pointSums[s->point].c[2][0], rowOf(g->pointSums[s->point], row));
}

// The mean of the faces round a point belongs at the mean of their centres, which on a patch's edge
// is half a face away. A slope that is fitted to one face's corners makes up for that.
static void carryToCorners(const Godunov *g, const SurfaceCorner *first, const SurfaceCorner *end)
{
    const Vector own = listedValue(g, first);
    Tensor moment = {0}, changes = {0};
    double size = 0;
    for (const SurfaceCorner *s = first; s < end; s++) {
        const Vector arm = inSpace(&g->solid->mesh->space, subtract(s->position, centreOf(g, s))),
                     reach = add(arm, meanAt(g, s, 1));
        moment = addOuter(moment, reach, reach);
        changes = addOuter(changes, subtract(meanAt(g, s, 0), own), reach);
        size += dot(arm, arm);
    }
    const Tensor slope =
        trace(moment) > 1e-6 * size ? product(changes, pseudoInverse(moment, 0.02)) : (Tensor){0};
    for (const SurfaceCorner *s = first; s < end; s++)
        g->boundary.carries[s - g->corners.onSurface] =
            apply(g->solid->loads.faces[s->face].fixed, apply(slope, scale(-1, meanAt(g, s, 1))));
}

static void carryList(const Godunov *g, int patch)
{
    const SurfaceCorner *last = g->corners.onSurface + g->corners.nOnSurface;
    sumOverFaces(g, listTerm, patch);
    for (const SurfaceCorner *first = g->corners.onSurface, *end = first; first < last;
         first = end) {
        while (end < last && end->face == first->face)
            end++;
        if (end - first > 1 && patchOf(g->solid->d, first->face) == patch)
            carryToCorners(g, first, end);
    }
}

// As its first row. A condition that is a list has no value between the faces.
static Tensor targetTerm(const Godunov *g, const SurfaceCorner *s, int unused)
{
    const Solid *solid = g->solid;
    const int patch = patchOf(solid->d, s->face);
    const FaceLoad *load = &solid->loads.faces[s->face];
    (void)unused;
    if (trace(load->fixed) == 0)
        return (Tensor){0};
    return outer(axisVector(0),
                 g->boundary.isListed[patch]
                     ? add(listedValue(g, s), g->boundary.carries[s - g->corners.onSurface])
                     : loadAtPosition(solid, patch, s->face, s->position).displacement);
}

static void findTargets(const Godunov *g)
{
    for (int p = 0; p < g->solid->mesh->poly->nCommonPatches; p++)
        if (g->boundary.isListed[p])
            carryList(g, p);
    sumOverFaces(g, targetTerm, 0);
    for (BoundaryNode *r = g->boundary.points; r < g->boundary.points + g->boundary.count; r++)
        r->target = apply(r->heldSolver, rowOf(g->pointSums[r->point], 0));
}

// Adds to a projector the directions outside it in which a sum of projectors is strong.
static Tensor addDirections(Tensor projector, Tensor sum, double cutOff)
{
    if (trace(sum) == 0)
        return projector;
    const Tensor both =
        tensorAddScaled(pushForward(tensorAddScaled(spherical(1), -1, projector), sum),
                        largestEigenvalue(sum), projector);
    return product(pseudoInverse(both, cutOff), both);
}

static void takeSupportSum(const Godunov *g, BoundaryNode *r, int kind)
{
    const Space *space = &g->solid->mesh->space;
    const Tensor axis = outer(scale(isOnAxis(g->solid->mesh, r->position), space->basis[0]),
                              space->basis[0]),
                 sum = g->pointSums[r->point];
    if (kind == HELD_BY_FLATS)
        r->fixed = addDirections(axis, sum, flatCutOff);
    if (kind == HELD) {
        r->fixed = addDirections(r->fixed, sum, curvedCutOff);
        r->heldSolver =
            trace(sum) > 0 ? inverseWithin(sum, tensorAddScaled(r->fixed, -1, axis)) : (Tensor){0};
    }
    if (kind == HELD_AREA)
        r->reactionSolver =
            trace(sum) > 0 ? pseudoInverse(pushForward(r->fixed, sum), 1e-9) : (Tensor){0};
    if (kind == SPRING)
        r->spring = sum;
    if (kind == DASHPOT)
        r->dashpot = sum;
}

void supportBoundaryNodes(Godunov *g)
{
    const Solid *solid = g->solid;
    classifyPatches(g);
    for (int kind = HELD_BY_FLATS; kind <= DASHPOT; kind++) {
        sumOverFaces(g, supportTerm, kind);
        for (BoundaryNode *r = g->boundary.points; r < g->boundary.points + g->boundary.count; r++)
            takeSupportSum(g, r, kind);
    }
    bool varies = false;
    FOR_SURFACE_CORNERS (s, g)
        varies |= trace(solid->loads.faces[s->face].fixed) > 0 &&
                  solid->conditions[patchOf(solid->d, s->face)].variesInTime;
    g->boundary.targetsVary = onAnyRank(varies);
    findTargets(g);
}

void aimBoundaryNodes(const Godunov *g, double step)
{
    if (g->boundary.targetsVary)
        findTargets(g);
    for (int i = 0; i < g->boundary.count; i++) {
        BoundaryNode *r = &g->boundary.points[i];
        r->start = g->boundary.motions[i].displacement;
        r->heldVelocity = scale(1 / step, subtract(r->target, apply(r->fixed, r->start)));
    }
}
