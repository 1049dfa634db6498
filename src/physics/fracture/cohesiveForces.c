#include "physics/fracture/cohesiveForces.h"

#include "discretisation/reconstruction.h"
#include "physics/fracture/cohesiveConditions.h"

const CohesiveLaw *cohesionAt(const Fracture *fracture, int surfaceFace)
{
    const Solid *solid = fracture->solid;
    const Discretisation *d = solid->d;
    if (surfaceFace < d->firstInterface)
        return cohesionOf(&solid->conditions[patchOf(d, surfaceFace)]);
    return isLoose(d, d->nCells + surfaceFace) ? fracture->faceLaws[d->surfaceFace[surfaceFace]]
                                               : NULL;
}

// Of the loose nodes, and their ghosts.
static Vector *findDeformedAreas(const Solid *solid)
{
    const Discretisation *d = solid->d;
    Vector *areas = NEW(Vector, localCount(d->halo));
    for (int k = d->firstInterface; k < d->nSurfaceFaces; k++)
        areas[d->nCells + k] =
            apply(cofactor(deformation(surfaceGradient(d, d->nCells + k, solid->u))),
                  d->flux[d->firstSurface + k].area);
    updateGhosts(d->halo, areas, sizeof *areas);
    return areas;
}

// The nodes of a cohesive face from its mean, and their twins across it or else -1. A symmetry
// plane opens by twice its own displacement, and carries no shear.
typedef struct {
    int count, nodes[MOST_FACE_NODES], twins[MOST_FACE_NODES];
    Vector normal;
    Tensor kept;
    double area, stiffness; // undeformed; and N/m
    int nPoints;
    double shares[MOST_COHESIVE_POINTS]; // of the area
    Vector tractions[MOST_COHESIVE_POINTS];
    Tensor tangents[MOST_COHESIVE_POINTS];
} CohesiveFace;

// A face's functions are orthonormal, so each is ±1 at a Gauss point.
static double shapeAt(int function, int point)
{
    static const double signs[][MOST_COHESIVE_POINTS] = {
        {1, 1, 1, 1}, {1, -1, 1, -1}, {1, 1, -1, -1}, {1, -1, -1, 1}};
    return signs[function][point];
}

// A wedge has more of its area at the outer point.
static void shareArea(const Discretisation *d, int k, CohesiveFace *face)
{
    double skew = 0;
    if (face->count == 2) {
        const SurfaceRule rule = d->operations->cells->findSurfaceRule(d, k);
        for (const SurfacePoint *p = rule.points; p < rule.points + rule.nPoints; p++)
            skew += magnitude(p->area) * p->shape[1] / face->area;
    }
    face->nPoints = face->count > 2 ? 4 : face->count;
    for (int p = 0; p < face->nPoints; p++)
        face->shares[p] = (1 + skew * shapeAt(1, p)) / face->nPoints;
}

static CohesiveFace findCohesiveFace(const Solid *solid, int k, const CohesiveLaw *law,
                                     const Vector *areas)
{
    const Discretisation *d = solid->d;
    const int node = d->nCells + k, twin = twinOf(d, node);
    const Vector area = d->flux[d->firstSurface + k].area,
                 n = unit(areas && twin >= 0 ? subtract(areas[node], areas[twin]) : area);
    CohesiveFace face = {
        1,
        {node},
        {twin},
        n,
        twin < 0 ? outer(n, n) : spherical(1),
        magnitude(area),
        .stiffness = fmax(augmentingStiffness(solid, k), magnitude(area) * leastStiffness(law))};
    if (solid->cells)
        face.count += d->operations->cells->pairSlopes(d, k, face.nodes + 1, face.twins + 1);
    shareArea(d, k, &face);
    return face;
}

static Vector openingOf(const Solid *solid, const CohesiveFace *face, int a)
{
    const Vector own = solid->u[face->nodes[a]];
    return face->twins[a] < 0 ? scale(-2, apply(face->kept, own))
                              : subtract(solid->u[face->twins[a]], own);
}

static CohesivePoint findPoint(const Fracture *fracture, int k, const CohesiveFace *face, int p)
{
    const Solid *solid = fracture->solid;
    Vector force = {0}, opening = {0};
    for (int a = 0; a < face->count; a++) {
        force =
            addScaled(force, shapeAt(a, p), multiplierOf(solid, face->nodes[a] - solid->d->nCells));
        opening = addScaled(opening, shapeAt(a, p), openingOf(solid, face, a));
    }
    const Vector multiplier =
        scale(1 / (face->nPoints * face->shares[p] * face->area), apply(face->kept, force));
    const double stiffness = face->stiffness / face->area;
    return (CohesivePoint){cohesionAt(fracture, k),
                           multiplier,
                           addScaled(multiplier, stiffness, opening),
                           face->normal,
                           stiffness,
                           softeningBefore(fracture, k, p),
                           fracture->breaksNow[k].at[p]};
}

// The face's own state is the mean of its points'.
static void followLaw(const Fracture *fracture, int k, CohesiveFace *face, bool withTangents)
{
    InterfaceState *state = &fracture->solid->interfaces->states[k];
    Softening mean = {0};
    bool isBroken = true;
    for (int p = 0; p < face->nPoints; p++) {
        const CohesivePoint point = findPoint(fracture, k, face, p);
        Softening *own = fracture->points ? &fracture->points[k].at[p] : &state->softening;
        face->tractions[p] = cohesiveTraction(&point, own);
        if (withTangents)
            face->tangents[p] =
                pushForward(face->kept, cohesiveTangent(&point, !fracture->leavesOutSoftening));
        isBroken &= own->damage >= 1;
        mean.damage += face->shares[p] * own->damage;
        mean.energy += face->shares[p] * own->energy;
    }
    state->gap = magnitude(openingOf(fracture->solid, face, 0));
    if (fracture->points)
        state->softening = (Softening){isBroken ? 1 : mean.damage, .energy = mean.energy};
}

// Of node a's force, by node b's opening and multiplier. Returns the latter if the two are one.
static Tensor addDerivatives(const Solid *solid, const CohesiveFace *face, int a, int b,
                             Constraints *constraints)
{
    const Halo *halo = solid->d->halo;
    Tensor byOpening = {0}, byMultiplier = {0};
    for (int p = 0; p < face->nPoints; p++) {
        const double sign = shapeAt(a, p) * shapeAt(b, p);
        byOpening =
            tensorAddScaled(byOpening, sign * face->shares[p] * face->stiffness, face->tangents[p]);
        byMultiplier = tensorAddScaled(byMultiplier, sign / face->nPoints, face->tangents[p]);
    }
    addConstraintDerivative(constraints, globalId(halo, face->nodes[b]),
                            tensorScale(face->twins[b] < 0 ? -2 : -1, byOpening));
    if (face->twins[b] >= 0)
        addConstraintDerivative(constraints, globalId(halo, face->twins[b]), byOpening);
    if (a != b)
        addMultiplierDerivative(constraints, globalId(halo, face->nodes[b]), byMultiplier);
    return tensorScale(a == b, byMultiplier);
}

static void addFaceConstraints(const Fracture *fracture, int k, CohesiveFace face,
                               Constraints *constraints)
{
    const Solid *solid = fracture->solid;
    followLaw(fracture, k, &face, constraints->hasDerivatives);
    for (int a = 0; a < face.count; a++) {
        Vector force = {0};
        Tensor byMultiplier = {0};
        for (int p = 0; p < face.nPoints; p++)
            force = addScaled(force, shapeAt(a, p) * face.shares[p] * face.area, face.tractions[p]);
        for (int b = 0; constraints->hasDerivatives && b < face.count; b++)
            byMultiplier =
                tensorAddScaled(byMultiplier, 1, addDerivatives(solid, &face, a, b, constraints));
        if (face.twins[a] >= 0)
            addWeight(constraints, globalId(solid->d->halo, face.twins[a]), 1);
        constraints->roundOff += face.stiffness * magnitude(solid->u[face.nodes[a]]);
        endConstraint(constraints, face.nodes[a] - solid->d->nCells, force, byMultiplier)->mean = k;
    }
}

void addCohesiveConstraints(const Fracture *fracture, Constraints *constraints)
{
    const Solid *solid = fracture->solid;
    const Discretisation *d = solid->d;
    const Vector *areas = isFiniteStrain(solid) ? findDeformedAreas(solid) : NULL;
    for (int k = 0; k < d->nSurfaceFaces; k++) {
        const CohesiveLaw *law = cohesionAt(fracture, k);
        if (law && (k < d->firstInterface || followsTwin(d, d->nCells + k)))
            addFaceConstraints(fracture, k, findCohesiveFace(solid, k, law, areas), constraints);
    }
}
