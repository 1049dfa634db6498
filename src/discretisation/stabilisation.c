#include "discretisation/stabilisation.h"

// These two make the shear of a bent row of cells exact, inside and on the surface.
static const double innerStabilisation = 4.0 / 3, surfaceStabilisation = 2;
// A bound, since the factor grows without limit as a cell flattens.
static const double largestStretch = 3;

// Limits the two eigenvalues of a tensor in the plane normal to n.
static Tensor limitInPlane(Tensor t, Vector n, double least, double most)
{
    const double mean = trace(t) / 2;
    const Tensor deviation = tensorAddScaled(t, -mean, tangential(n));
    const double radius = sqrt(doubleDot(deviation, deviation) / 2);
    const double high = fmin(fmax(mean + radius, least), most),
                 low = fmin(fmax(mean - radius, least), most);
    return tensorAddScaled(tensorScale((high + low) / 2, tangential(n)),
                           radius > 0 ? (high - low) / (2 * radius) : 0, deviation);
}

// Sliding along a face is resisted by (its width in that direction / the cells' spacing)², since
// otherwise cells that are long in a beam's direction lock in bending.
Tensor stabilisationTensor(const Space *space, const FluxPoint *point, Tensor spread,
                           bool onSurface)
{
    const Vector n = unit(point->area);
    const double spacing = (onSurface ? 2 : 1) * dot(n, point->delta);
    const Tensor along = product(space->projector, tangential(n));
    const Tensor stretch =
        tensorScale(12 / (spacing * spacing), product(along, product(spread, along)));
    return tensorScale(onSurface ? surfaceStabilisation : innerStabilisation,
                       addOuter(limitInPlane(stretch, n, 0, largestStretch), n, n));
}

Tensor facetStabilisation(const Space *space, const FluxPoint *point, Tensor cellSpread)
{
    const Vector n = unit(point->area);
    const Tensor stretch =
        tensorScale(12 / dot(point->delta, point->delta),
                    pushForward(product(space->projector, tangential(n)), cellSpread));
    return tensorScale(0.5, inverse(addOuter(limitInPlane(stretch, n, 1, INFINITY), n, n)));
}

static void limitSliding(FluxPoint *point, double least, double most)
{
    const Vector n = unit(point->area);
    point->stabilisation =
        addOuter(limitInPlane(pushForward(tangential(n), point->stabilisation), n, least, most),
                 scale(dot(n, apply(point->stabilisation, n)), n), n);
}

static bool isDamped(const Discretisation *d)
{
    return d->method.volumes == CELL_CENTRED && d->method.faceGradient == DAMPED;
}

static void takeWholeNormalJump(Discretisation *d, int material)
{
    for (FluxPoint *p = d->flux; p < d->flux + d->firstSurface && isDamped(d); p++)
        if (p->material == material)
            p->stabilisation = addOuter(
                p->stabilisation, scale(1 - innerStabilisation, unit(p->area)), unit(p->area));
}

// Takes back any stabilisation above that of a cube. A solid that flows is still stiff in shear
// across its flow, so the extra would lock it.
static void allowYielding(Discretisation *d, int material)
{
    for (int i = 0; i < d->nFacePoints && isDamped(d); i++)
        if (d->flux[i].material == material)
            limitSliding(&d->flux[i], 0,
                         i < d->firstSurface ? innerStabilisation : surfaceStabilisation);
}

// The classical gradients are left as they were published.
void fitToMaterial(Discretisation *d, int material, MaterialKind kind)
{
    const bool sheds = d->method.volumes == VERTEX_CENTRED || isDamped(d);
    d->shedVolume[material] = sheds && !kind.needsExactNormalJump ? 1 - kind.keptVolume : 0;
    if (kind.canYield)
        allowYielding(d, material);
    if (kind.needsExactNormalJump)
        takeWholeNormalJump(d, material);
}

void fitToFreeFace(Discretisation *d, int surfaceFace)
{
    if (isDamped(d))
        limitSliding(&d->flux[d->firstSurface + surfaceFace], surfaceStabilisation, INFINITY);
}

void fitToRoller(Discretisation *d, int surfaceFace)
{
    FluxPoint *point = &d->flux[d->firstSurface + surfaceFace];
    point->isRoller = true;
    if (!d->usesForms)
        point->stabilisation = spherical(surfaceStabilisation);
}
