#include "solid/loads/loads.h"

#include "solid/loads/anchors.h"
#include "solid/loads/patchShapes.h"
#include "solid/loads/tiedLoads.h"
#include "solid/materialPoints.h"
#include "solid/physics.h"
#include "solid/timeSchemes.h"

Vector checkedInSpace(const Space *space, Vector value, double noise, const char *what, Place place)
{
    const Vector kept = inSpace(space, value);
    if (!isfinite(magnitude(value)))
        failAt(place, "the %s is too large to be a number", what);
    if (magnitude(subtract(value, kept)) > 1e-4 * magnitude(value) + noise)
        failAt(place,
               "the %s %s has a part along %s, a direction that this %s mesh does not solve. Use a "
               "3-D mesh",
               what, vectorText(value), vectorText(unit(subtract(value, kept))),
               space->nThin > 0 ? "one-cell-thick" : "wedge");
    return kept;
}

static AddedLoad addedLoadNow(const Solid *solid, int k)
{
    const AddedLoad before = solid->old.addedLoads[k], after = solid->loads.added[k];
    const double share = solid->time.moment.progress;
    return (AddedLoad){
        .traction = addScaled(before.traction, share, subtract(after.traction, before.traction)),
        .pressure = before.pressure + share * (after.pressure - before.pressure),
        .fluid = addFluidLoad(before.fluid, share, addFluidLoad(after.fluid, -1, before.fluid))};
}

// √(ρ Q), with the acoustic tensor Q.
static Tensor impedance(const Solid *solid, int node, Vector n)
{
    const Tangent tangent = tangentNear(solid, node);
    Tensor modes = acousticTensor(&tangent, n), result = {0};
    double moduli[3];
    symmetricEigen(3, (double *)&modes, moduli);
    for (int i = 0; i < 3; i++)
        result =
            addOuter(result,
                     scale(sqrt(solid->density[cellOfNode(solid->d, node)] * fmax(moduli[i], 0)),
                           rowOf(modes, i)),
                     rowOf(modes, i));
    return result;
}

// A traction acts on the flat face, so that a uniform stress stays exact. A support follows the
// smooth surface, or its facets would lock like the teeth of a gear.
FaceLoad loadAtPosition(const Solid *solid, int patch, int surfaceFace, Vector position)
{
    const FaceLoad load =
        loadWithNormal(solid, patch, surfaceFace, position,
                       unit(solid->d->flux[solid->d->firstSurface + surfaceFace].area));
    const SmoothFace *smooth = smoothFaceOf(solid, surfaceFace);
    return smooth->isCurved && (trace(load.fixed) > 0 || hasFoundation(&load))
               ? loadWithNormal(solid, patch, surfaceFace, position, smooth->normal)
               : load;
}

FaceLoad loadWithNormal(const Solid *solid, int patch, int surfaceFace, Vector position,
                        Vector normal)
{
    const Condition *condition = &solid->conditions[patch];
    const Space *space = &solid->mesh->space;
    const Vector area = solid->d->flux[solid->d->firstSurface + surfaceFace].area;
    const FacePoint point = {solid->d->surfaceFace[surfaceFace] - condition->patch->start,
                             position,
                             normal,
                             magnitude(area),
                             solid->time.moment,
                             solid->old.u[solid->d->nCells + surfaceFace]};
    const AddedLoad added = addedLoadNow(solid, surfaceFace);
    FaceLoad load = {0};
    condition->type->evaluate(condition->parameters, &point, &load);
    if (load.absorbsWaves && !solid->time.moment.isAnyTime)
        load.dashpot = impedance(solid, solid->d->nCells + surfaceFace, point.normal);
    load.traction = add(load.traction, added.traction);
    load.pressure += added.pressure;
    load.fluid = added.fluid;
    load.displacement = apply(load.fixed, load.displacement);
    if (space->nDimensions < 3)
        load.fixed = product(space->projector, load.fixed);
    if (solid->loads.consistent && solid->supports.nConstraints > 0)
        addFaceConstraints(solid, surfaceFace, position, &load);
    return load;
}

FaceLoad loadAtPoint(const Solid *solid, int patch, int surfaceFace, int point)
{
    const Mesh *mesh = solid->mesh;
    const Vector centre = mesh->faceCentre[solid->d->surfaceFace[surfaceFace]];
    return loadAtPosition(
        solid, patch, surfaceFace,
        add(centre, inSpace(&mesh->space, subtract(mesh->poly->points[point], centre))));
}

double largestDirichletResidual(const Solid *solid)
{
    double largest = 0;
    for (int k = 0; k < supportCount(solid); k++)
        largest = fmax(largest, magnitude(dirichletResidual(solid, k)));
    return globalMax(largest);
}

Vector forceOfLoad(const FaceLoad *load, double before, Vector area, Tensor *derivative)
{
    const double now = magnitude(area),
                 pressure = load->pressure * (load->pressureIsDead ? before / now : 1);
    const Vector n = scale(1 / now, area);
    if (derivative)
        *derivative = addSpherical(
            addOuter(tensorScale(-pressure, load->pressureIsDead ? tangential(n) : spherical(1)),
                     scale(!load->tractionIsDead, load->traction), n),
            -load->fluid.pressure);
    return addScaled(
        addScaled(load->fluid.force, load->tractionIsDead ? before : now, load->traction),
        -pressure - load->fluid.pressure, area);
}

Vector surfaceLoad(const Solid *solid, int surfaceFace, Vector area, Tensor *derivative)
{
    return forceOfLoad(&solid->loads.faces[surfaceFace],
                       magnitude(solid->d->flux[solid->d->firstSurface + surfaceFace].area), area,
                       derivative);
}

Vector givenForce(const Solid *solid, int surfaceFace)
{
    return add(solid->forces.applied[surfaceFace],
               foundationForce(
                   solid, surfaceFace,
                   rateAt(solid, &solid->time.surfaceVelocity, solid->d->nCells + surfaceFace)));
}

Tensor supportStiffness(const Solid *solid, int surfaceFace)
{
    const FaceLoad *load = &solid->loads.faces[surfaceFace];
    return tensorScale(
        surfaceFace < solid->d->nSurfaceFaces
            ? magnitude(solid->d->flux[solid->d->firstSurface + surfaceFace].area)
            : 1,
        tensorAddScaled(load->spring, solid->time.surfaceVelocity.change, load->dashpot));
}

static bool differ(Tensor a, Tensor b)
{
    const Tensor difference = tensorAddScaled(a, -1, b);
    return doubleDot(difference, difference) > 0;
}

static bool isNegative(Tensor t, Vector n)
{
    const double normal = dot(n, apply(t, n));
    return fmin(normal, trace(t) - normal) < -1e-9 * sqrt(doubleDot(t, t));
}

enum { QUADRATURE_POINTS = 8 };

// Offsets over which the mean of a quadratic is its mean over a region with that spread. In a box
// they are Gauss's points, and so keep clear of a load that jumps at its edge.
static void findQuadrature(Tensor spread, Vector *offsets)
{
    double squares[3];
    symmetricEigen(3, (double *)&spread, squares);
    for (int i = 0; i < QUADRATURE_POINTS; i++) {
        offsets[i] = (Vector){0};
        FOR_EACH_AXIS (k)
            offsets[i] = addScaled(offsets[i], (i >> k & 1 ? 1 : -1) * sqrt(fmax(squares[k], 0)),
                                   rowOf(spread, k));
    }
}

// The value at the centre would leave a higher order at two.
static void averageOverFace(const Solid *solid, int patch, int k, FaceLoad *load)
{
    const Mesh *mesh = solid->mesh;
    const int face = solid->d->surfaceFace[k];
    Vector offsets[QUADRATURE_POINTS];
    findQuadrature(pushForward(mesh->space.projector, faceSpread(mesh, face)), offsets);
    load->traction = (Vector){0};
    load->pressure = 0;
    for (int i = 0; i < QUADRATURE_POINTS; i++) {
        const FaceLoad sample =
            loadAtPosition(solid, patch, k, add(mesh->faceCentre[face], offsets[i]));
        load->traction = addScaled(load->traction, 1.0 / QUADRATURE_POINTS, sample.traction);
        load->pressure += sample.pressure / QUADRATURE_POINTS;
    }
}

// Returns whether the face's supports changed.
static bool setFaceLoad(Solid *solid, int patch, int k)
{
    const Discretisation *d = solid->d;
    const Space *space = &solid->mesh->space;
    const Condition *condition = &solid->conditions[patch];
    const Place place = condition->dict ? condition->dict->place : condition->patch->place;
    const Vector n = unit(d->flux[d->firstSurface + k].area);
    const FaceLoad before = solid->loads.faces[k];
    FaceLoad *load = &solid->loads.faces[k];
    *load = loadAtPosition(solid, patch, k, nodePosition(d, d->nCells + k));
    if (d->method.traits->averagesLoads && trace(load->fixed) == 0)
        averageOverFace(solid, patch, k, load);
    load->displacement =
        checkedInSpace(space, load->displacement, 1e-14 * solid->mesh->size, "displacement", place);
    load->traction =
        checkedInSpace(space, load->traction, 1e-17 * solid->stiffest.modulus, "traction", place);
    if (isNegative(load->spring, n) || isNegative(load->dashpot, n))
        failAt(place, "the stiffness and the damping of a foundation cannot be negative");
    if (load->absorbsWaves && !isDynamic(solid))
        failAt(
            place,
            "%s absorbs waves, and this run is static. Set d2dt2Schemes, or use another condition",
            condition->name);
    solid->supports.mobility[k] = tensorAddScaled(space->projector, -1, load->fixed);
    solid->forces.applied[k] = surfaceLoad(solid, k, d->flux[d->firstSurface + k].area, NULL);
    return differ(before.fixed, load->fixed) || differ(before.spring, load->spring) ||
           differ(before.dashpot, load->dashpot);
}

// The same of a patch.
static bool setPatchLoads(Solid *solid, int patch)
{
    bool changed = false;
    measurePatch(solid, patch);
    for (int k = solid->d->patchStart[patch]; k < solid->d->patchStart[patch + 1]; k++)
        changed |= !(solid->supports.isOverridden && solid->supports.isOverridden[k]) &&
                   setFaceLoad(solid, patch, k);
    return changed;
}

static void updateGhostMobility(Solid *solid)
{
    const Discretisation *d = solid->d;
    Tensor *all = NEW(Tensor, localCount(d->halo));
    for (int node = 0; node < d->nNodes; node++)
        all[node] = node < d->nCells ? spherical(1) : solid->supports.mobility[node - d->nCells];
    updateGhosts(d->halo, all, sizeof *all);
    memcpy(solid->supports.mobility + supportCount(solid), all + d->nNodes,
           (size_t)d->halo->nGhosts * sizeof *all);
    release(all);
}

// `spreads` may be NULL, for the value at the centre.
static Vector meanBodyLoad(const Solid *solid, int cell, const Tensor *spreads)
{
    const Mesh *mesh = solid->mesh;
    const int count = spreads ? QUADRATURE_POINTS : 1;
    Vector offsets[QUADRATURE_POINTS] = {0}, mean = {0};
    if (spreads)
        findQuadrature(pushForward(mesh->space.projector, spreads[cell]), offsets);
    for (int i = 0; i < count; i++)
        mean = addScaled(mean, 1.0 / count,
                         vectorLoadAt(&solid->loads.body, cell,
                                      add(mesh->cellCentre[cell], offsets[i]), solid->time.moment));
    return mean;
}

static void setCentrifugal(Solid *solid)
{
    const Spin *spin = solid->loads.spin;
    const Moment moment = solid->time.moment;
    double now = 0, first = 0;
    loadAt(&spin->omega, 0, spin->origin, moment.time, &now);
    if (moment.rampLeft != 0)
        loadAt(&spin->omega, 0, spin->origin, moment.start, &first);
    solid->loads.centrifugal =
        tensorScale(now * now - moment.rampLeft * first * first, tangential(spin->axis));
}

Vector bodyAcceleration(const Solid *solid, Vector position)
{
    const Vector gravity = scale(1 - solid->time.moment.rampLeft, solid->loads.gravity);
    return solid->loads.spin
               ? add(gravity, inSpace(&solid->mesh->space,
                                      apply(solid->loads.centrifugal,
                                            subtract(position, solid->loads.spin->origin))))
               : gravity;
}

static void setBodyForces(Solid *solid)
{
    const Mesh *mesh = solid->mesh;
    Tensor *spreads = solid->d->method.traits->averagesLoads && solid->loads.body.expressions[0]
                          ? cellSpreads(mesh)
                          : NULL;
    for (int c = 0; c < solid->d->nCells; c++) {
        const Vector density = addScaled(meanBodyLoad(solid, c, spreads), solid->density[c],
                                         bodyAcceleration(solid, mesh->cellCentre[c]));
        solid->loads.bodyForce[c] = scale(
            mesh->volume[c],
            checkedInSpace(&mesh->space, density, 1e-17 * solid->stiffest.modulus / mesh->size,
                           "body force, with gravity,", solid->loads.bodyPlace));
    }
    release(spreads);
}

static void evaluateLoads(Solid *solid, Moment moment, bool withSteady)
{
    const Discretisation *d = solid->d;
    if (solid->loads.isScaled) {
        moment.start = moment.time;
        moment.rampLeft = 1 - solid->loads.factor;
    }
    solid->time.moment = moment;
    if (solid->loads.spin)
        setCentrifugal(solid);
    bool changed = solid->supports.changed;
    for (int p = 0; p < solid->mesh->poly->nCommonPatches; p++)
        changed |= (withSteady || solid->conditions[p].variesInTime) && setPatchLoads(solid, p);
    if (withSteady || variesInTime(&solid->loads.body))
        setBodyForces(solid);
    for (int k = d->firstInterface; withSteady && k < supportCount(solid); k++)
        solid->supports.mobility[k] = nodeProjector(d, d->nCells + k);
    FOR_EACH_PHYSICS (p, solid, setSupports)
        changed |= withSteady && p->type->setSupports(p->state);
    if (solid->supports.holds)
        changed |= holdTiedNodes(solid);
    if (solid->loads.consistent)
        changed |= setConsistentLoads(solid);
    solid->supports.changed = onAnyRank(changed);
}

void setLoads(Solid *solid, Moment moment)
{
    evaluateLoads(solid, moment, true);
    if (solid->supports.changed && rankCount() > 1)
        updateGhostMobility(solid);
}

void setVaryingLoads(Solid *solid, Moment moment)
{
    evaluateLoads(solid, moment, false);
}
