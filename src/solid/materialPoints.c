#include "solid/materialPoints.h"

#include "discretisation/reconstruction.h"

static const double *stateOf(const Solid *solid, const double *states, int item)
{
    return states && solid->laws.stateSize > 0
               ? states + (size_t)item * (size_t)solid->laws.stateSize
               : NULL;
}

static MaterialPoint between(const Solid *solid, Vector position, int left, int right,
                             double weight)
{
    MaterialPoint at = {position, .left = left, .right = right, .leftWeight = weight};
    FOR_EACH_NAMED (s, &solid->scalars)
        if (s->values && s->isIn[solid->d->materialOf[left]])
            at.scalars[s->slot] = weight * s->values[left] + (1 - weight) * s->values[right];
    return at;
}

MaterialPoint materialPointOfNode(const Solid *solid, int node)
{
    MaterialPoint at = between(solid, nodePosition(solid->d, node), node, node, 1);
    at.state = stateOf(solid, solid->old.cellState, cellOfNode(solid->d, node));
    return at;
}

void carryScalars(const Solid *solid, int cell, Vector offset, double *scalars)
{
    FOR_EACH_NAMED (s, &solid->scalars)
        if (s->isIn[solid->d->materialOf[cell]])
            scalars[s->slot] += dot(slopeInCell(s, solid->d, cell), offset);
}

// Its part in the solved directions. In plane strain that gains what is held back across them: a
// free solid then expands 1 + ν times as much in its plane.
static Tensor solvedPart(const Space *space, const Tangent *elastic, Tensor strain)
{
    const Tensor own = pushForward(space->projector, strain),
                 rest = tensorAddScaled(strain, -1, own);
    return space->nThin == 0
               ? own
               : tensorAddScaled(
                     own,
                     doubleDot(space->projector, applyTangent(elastic, rest)) /
                         doubleDot(space->projector, applyTangent(elastic, space->projector)),
                     space->projector);
}

// Over the offset d, a free strain e φ whose φ has the slope g changes the gradient by
// (g·d) e + (e d) ⊗ g − g ⊗ (e d).
static Tensor freeChange(const Solid *solid, const Scalar *scalar, int cell, Vector offset)
{
    const Material *material = materialAt(solid, cell);
    const MaterialPoint here = materialPointOfNode(solid, cell);
    MaterialPoint higher = here;
    higher.scalars[scalar->slot] += 1;
    const Tensor strain = freeStrain(material->wrappers, &here),
                 e = solvedPart(
                     &solid->mesh->space, &material->elastic,
                     tensorAddScaled(freeStrain(material->wrappers, &higher), -1, strain));
    const Vector g = scale(1 / (1 + isFiniteStrain(solid) * trace(strain) / 3),
                           scalarSlope(solid->d, scalar->values, cell)),
                 ed = apply(e, offset);
    return addOuter(addOuter(tensorScale(dot(g, offset), e), ed, g), scale(-1, g), ed);
}

// A free surface point takes most of its gradient from its cell, and the jump supplies only a part
// of that change. Without the rest, a warmed plate of four cells would curl 9% too little.
static Tensor findLag(const Solid *solid, int surfaceFace)
{
    const FluxPoint *p = &solid->d->flux[solid->d->firstSurface + surfaceFace];
    Tensor change = {0};
    if (!solid->d->method.traits->lagsAtSurface || trace(solid->loads.faces[surfaceFace].fixed) > 0)
        return change;
    FOR_EACH_WRAPPER (w, materialAt(solid, p->left)->wrappers)
        if (w->type->freeStrain)
            change = tensorAddScaled(
                change, 1, freeChange(solid, &solid->scalars.slots[w->slot], p->left, p->delta));
    return addOuter(change, apply(p->stabilisation, apply(change, p->delta)),
                    scale(-0.5 / dot(p->area, p->delta), p->area));
}

void centreScalars(const Solid *solid, int cell, double *scalars)
{
    const Discretisation *d = solid->d;
    FOR_EACH_NAMED (s, &solid->scalars)
        if (hasCellPolynomials(d) && s->conditions && s->isIn[d->materialOf[cell]])
            scalars[s->slot] +=
                dot(slopeInCell(s, d, cell),
                    subtract(d->mesh->cellCentre[cell], linearValueOf(d, cell).moment));
}

static MaterialPoint pointInCell(const Solid *solid, Site site)
{
    MaterialPoint at = between(solid, site.position, site.cell, site.cell, 1);
    carryScalars(solid, site.cell, subtract(site.position, solid->mesh->cellCentre[site.cell]),
                 at.scalars);
    if (hasCellPolynomials(solid->d) &&
        magnitude(subtract(solid->mesh->cellCentre[site.cell],
                           linearValueOf(solid->d, site.cell).moment)) >
            1e-9 * solid->scales.cellSize)
        centreScalars(solid, site.cell, at.scalars);
    return at;
}

static MaterialPoint placePoint(const Solid *solid, const Discretisation *d, int point)
{
    if (hasCellPolynomials(d))
        return pointInCell(solid, d->sites[point]);
    const FluxPoint *p = &d->flux[point];
    if (point >= d->nFacePoints)
        return materialPointOfNode(solid, p->left);
    if (point >= d->firstSurface) {
        MaterialPoint at = materialPointOfNode(solid, d->nCells + point - d->firstSurface);
        at.lag = findLag(solid, point - d->firstSurface);
        return at;
    }
    if (!d->sites || d->sites[point].cell < 0)
        return between(solid, d->mesh->faceCentre[p->face], p->left, p->right, p->leftWeight);
    return pointInCell(solid, d->sites[point]);
}

MaterialPoint materialPointAt(const Solid *solid, const Discretisation *d, int point)
{
    MaterialPoint at = placePoint(solid, d, point);
    at.state = d == solid->d && !solid->laws.areInCellsOnly
                   ? stateOf(solid, solid->old.pointState, point)
                   : NULL;
    return at;
}

Tangent tangentNear(const Solid *solid, int node)
{
    const MaterialPoint at = materialPointOfNode(solid, node);
    return tangentAtRest(materialAt(solid, node),
                         solid->old.cellState +
                             (size_t)cellOfNode(solid->d, node) * (size_t)solid->laws.stateSize,
                         &at);
}
