#include "solid/loads/faceTractions.h"

#include "solid/cells/cells.h"
#include "solid/loads/consistentLoads.h"
#include "solid/loads/loads.h"

typedef struct {
    Tensor F;
    Vector area, force; // deformed
    Tensor byArea;      // ∂force/∂area
    bool isLoaded;
} PointLoad;

// Only its part along the surface counts.
static Tensor deformationAt(const Solid *solid, const SurfaceRule *rule, const SurfacePoint *p)
{
    const Tensor along = tangential(unit(p->area));
    const Tensor *thinning = solid->cells->thinning;
    Tensor gradient = thinning ? thinning[cellOfNode(solid->d, rule->nodes[0])] : (Tensor){0};
    Vector u = {0};
    for (int i = 0; i < rule->nNodes; i++) {
        u = addScaled(u, p->shape[i], solid->u[rule->nodes[i]]);
        gradient = addOuter(gradient, solid->u[rule->nodes[i]], apply(along, rule->slopes[i]));
    }
    return deformation(
        tensorAddScaled(gradient, 1, hoopGradient(&solid->mesh->space, p->position, u)));
}

// A traction is per unit of the face's own area, which is less than its facets' if it is warped.
static PointLoad findPointLoad(const Solid *solid, int patch, const SurfaceRule *rule,
                               const SurfacePoint *p)
{
    const int k = rule->nodes[0] - solid->d->nCells;
    const Vector whole = solid->d->flux[solid->d->firstSurface + k].area;
    const double size = magnitude(p->area), projected = dot(p->area, unit(whole));
    FaceLoad load = loadAtPosition(solid, patch, k, p->position);
    if (!isLoaded(&load) || size == 0)
        return (PointLoad){.isLoaded = false};
    load.traction = scale(projected / size, inSpace(&solid->mesh->space, load.traction));
    load.fluid.force = scale(projected / magnitude(whole), load.fluid.force);
    PointLoad result = {isFiniteStrain(solid) ? deformationAt(solid, rule, p) : spherical(1),
                        .isLoaded = true};
    result.area = apply(cofactor(result.F), p->area);
    result.force = forceOfLoad(&load, size, result.area, &result.byArea);
    return result;
}

static void integrateTraction(const Solid *solid, int patch, int k)
{
    ConsistentLoads *loads = solid->loads.consistent;
    const SurfaceRule rule = solid->d->operations->cells->findSurfaceRule(solid->d, k);
    loads->isLoaded[k] = false;
    for (const SurfacePoint *p = rule.points; p < rule.points + rule.nPoints; p++) {
        const PointLoad load = findPointLoad(solid, patch, &rule, p);
        loads->isLoaded[k] |= load.isLoaded;
        for (int i = 0; i < rule.nNodes; i++)
            loads->onSurface[rule.nodes[i]] =
                addScaled(loads->onSurface[rule.nodes[i]], p->shape[i], load.force);
    }
    solid->forces.applied[k] = loads->onSurface[rule.nodes[0]];
    for (int i = 1; i < rule.nNodes; i++)
        loads->appliedMoments += magnitude(loads->onSurface[rule.nodes[i]]);
}

void integrateTractions(const Solid *solid)
{
    const Discretisation *d = solid->d;
    ConsistentLoads *loads = solid->loads.consistent;
    memset(loads->onSurface, 0, (size_t)localCount(d->halo) * sizeof(Vector));
    loads->appliedMoments = 0;
    for (int p = 0; p < d->mesh->poly->nCommonPatches; p++)
        for (int k = d->patchStart[p]; k < d->patchStart[p + 1]; k++)
            if (loads->isLoaded[k])
                integrateTraction(solid, p, k);
}

// A change δu ⊗ s of F changes the area N by δu × F (N × s). A wedge's grows with the radius too.
static Tensor areaDerivative(const Space *space, const PointLoad *load, const SurfacePoint *p,
                             Vector slope, double shape)
{
    const Vector edge = apply(load->F, cross(p->area, slope));
    Tensor derivative = {0};
    FOR_EACH_AXIS (i) {
        const Tensor hoop = hoopGradient(space, p->position, scale(shape, axisVector(i)));
        const double growth =
            trace(hoop) == 0 ? 0 : trace(hoop) * trace(hoop) / doubleDot(hoop, load->F);
        derivative = addOuter(derivative, addScaled(cross(axisVector(i), edge), growth, load->area),
                              axisVector(i));
    }
    return derivative;
}

// `changes` are those of the face's forces, for a unit of normal strain.
static void addThinningTerms(const CellMatrix *m, int first, int count, const Vector *changes,
                             Tensor thinning)
{
    Vector *slopes = NEW(Vector, m->nOwn);
    m->solid->d->operations->cells->findSlopes(m->solid->d, m->cell, slopes);
    for (int a = 0; a < count; a++)
        for (int b = 0; b < m->nOwn; b++)
            addCellMatrixBlock(m, first + a, b, -geometricShare(m->solid),
                               outer(changes[a], apply(thinning, slopes[b])));
    release(slopes);
}

void addFollowerTerms(const CellMatrix *m, int first, Tensor thinning)
{
    const Solid *solid = m->solid;
    const Space *space = &solid->mesh->space;
    const int k = m->nodes[first] - solid->d->nCells, patch = patchOf(solid->d, k);
    const SurfaceRule rule = solid->d->operations->cells->findSurfaceRule(solid->d, k);
    Vector byThickness[MOST_FACE_NODES] = {0};
    for (const SurfacePoint *p = rule.points; p < rule.points + rule.nPoints; p++) {
        const PointLoad load = findPointLoad(solid, patch, &rule, p);
        for (int b = 0; load.isLoaded && b < rule.nNodes; b++) {
            const Tensor block =
                product(load.byArea, areaDerivative(space, &load, p, rule.slopes[b], p->shape[b]));
            for (int a = 0; a < rule.nNodes; a++)
                addCellMatrixBlock(m, first + a, first + b, -geometricShare(solid) * p->shape[a],
                                   block);
            byThickness[b] = addScaled(
                byThickness[b], p->shape[b] / dot(space->basis[2], apply(load.F, space->basis[2])),
                apply(load.byArea, load.area));
        }
    }
    if (solid->cells->thinning)
        addThinningTerms(m, first, rule.nNodes, byThickness, thinning);
}
