// The position, the temperature and the pore pressure at which a material is asked.
#include "discretisation/reconstruction.h"
#include "solidModels/solid.h"

static Locality between(const Solid *solid, Vector position, int left, int right, double weight)
{
    Locality at = {position, .left = left, .right = right, .leftWeight = weight};
    if (solid->temperature)
        at.temperature =
            weight * solid->temperature[left] + (1 - weight) * solid->temperature[right];
    if (solid->pressure && solid->isPorous[solid->d->materialOf[left]])
        at.porePressure = weight * solid->pressure[left] + (1 - weight) * solid->pressure[right];
    return at;
}

Locality localityOfNode(const Solid *solid, int node)
{
    return between(solid, nodePosition(solid->d, node), node, node, 1);
}

// In plane strain a free solid expands 1 + ν times as much in its plane.
static double freeExpansion(const Space *space, const Tangent *elastic)
{
    return space->axisymmetric
               ? 1
               : doubleDot(space->projector, applyTangent(elastic, spherical(1))) /
                     doubleDot(space->projector, applyTangent(elastic, space->projector));
}

// A surface point takes most of its gradient from its cell. Over the offset d, free expansion with
// a slope g changes that by (g·d) I + d ⊗ g − g ⊗ d, of which the jump supplies only a part.
// Without the rest, a heated plate of four cells would curl 9% too little.
static Tensor thermalLag(const Solid *solid, const FluxPoint *p)
{
    const Material *material = materialAt(solid, p->left);
    const Space *space = &solid->mesh->space;
    const Locality cell = localityOfNode(solid, p->left);
    Locality warmer = cell;
    warmer.temperature += 1;
    const double strain = thermalStrain(material->influences, &cell),
                 slope = freeExpansion(space, &material->elastic) *
                         (thermalStrain(material->influences, &warmer) - strain) /
                         (1 + isFinite(solid) * strain);
    const Vector g = scale(slope, scalarSlope(solid->d, solid->temperature, p->left));
    const Tensor change =
        addOuter(addOuter(tensorScale(dot(g, p->delta), space->projector), p->delta, g),
                 scale(-1, g), p->delta);
    return addOuter(change, apply(p->damping, apply(change, p->delta)),
                    scale(-0.5 / dot(p->area, p->delta), p->area));
}

static bool lagsBehind(const Solid *solid, int surfaceFace)
{
    const Method *method = &solid->d->method;
    return materialAt(solid, solid->d->nCells + surfaceFace)->influences->thermalDict &&
           trace(solid->loads[surfaceFace].fixed) == 0 && method->faceGradient <= COMPACT &&
           (method->volumes == CELL_CENTRED || method->volumes == OVERLAPPING);
}

static Locality localityInCell(const Solid *solid, Site site)
{
    Locality at = between(solid, site.position, site.cell, site.cell, 1);
    if (solid->temperature)
        at.temperature += dot(scalarSlope(solid->d, solid->temperature, site.cell),
                              subtract(site.position, solid->mesh->cellCentre[site.cell]));
    return at;
}

Locality localityOfPoint(const Solid *solid, const Discretisation *d, int point)
{
    if (hasCellPolynomials(d))
        return localityInCell(solid, d->sites[point]);
    const FluxPoint *p = &d->flux[point];
    if (point >= d->firstHoop)
        return localityOfNode(solid, p->left);
    if (point >= d->firstSurface) {
        Locality at = localityOfNode(solid, d->nCells + point - d->firstSurface);
        if (lagsBehind(solid, point - d->firstSurface))
            at.lag = thermalLag(solid, p);
        return at;
    }
    if (!d->sites || d->sites[point].cell < 0)
        return between(solid, d->mesh->faceCentre[p->face], p->left, p->right, p->leftWeight);
    return localityInCell(solid, d->sites[point]);
}

Tangent tangentNear(const Solid *solid, int node)
{
    const Locality at = localityOfNode(solid, node);
    return tangentAtRest(
        materialAt(solid, node),
        solid->past.cellState + (size_t)cellOfNode(solid->d, node) * (size_t)solid->stateSize, &at);
}
