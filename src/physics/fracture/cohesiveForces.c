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

// A symmetry plane opens by twice its own displacement, and carries no shear. Tractions are per
// undeformed area.
static void addFaceConstraint(const Fracture *fracture, int k, const CohesiveLaw *law,
                              const Vector *areas, Constraints *constraints)
{
    const Solid *solid = fracture->solid;
    const Discretisation *d = solid->d;
    const int node = d->nCells + k, twin = twinOf(d, node);
    const Vector face = d->flux[d->firstSurface + k].area,
                 n = unit(areas && twin >= 0 ? subtract(areas[node], areas[twin]) : face);
    const Tensor kept = twin < 0 ? outer(n, n) : spherical(1);
    const Vector opening = twin < 0 ? scale(-2, apply(kept, solid->u[node]))
                                    : subtract(solid->u[twin], solid->u[node]);
    const double area = magnitude(face),
                 stiffness = fmax(augmentingStiffness(solid, k), area * leastStiffness(law));
    const Vector multiplier = scale(1 / area, apply(kept, multiplierOf(solid, k)));
    const CohesivePoint point = {law,
                                 multiplier,
                                 addScaled(multiplier, stiffness / area, opening),
                                 n,
                                 stiffness / area,
                                 solid->old.interfaces[k].softening,
                                 fracture->breaksNow[k]};
    InterfaceState *state = &solid->interfaces->states[k];
    const Vector force = scale(area, cohesiveTraction(&point, &state->softening));
    state->gap = magnitude(opening);
    constraints->roundOff += stiffness * magnitude(solid->u[node]);
    const Tensor byMultiplier =
        constraints->hasDerivatives
            ? pushForward(kept, cohesiveTangent(&point, !fracture->leavesOutSoftening))
            : (Tensor){0};
    if (constraints->hasDerivatives)
        addConstraintDerivative(constraints, globalId(d->halo, node),
                                tensorScale((twin < 0 ? -2 : -1) * stiffness, byMultiplier));
    if (constraints->hasDerivatives && twin >= 0)
        addConstraintDerivative(constraints, globalId(d->halo, twin),
                                tensorScale(stiffness, byMultiplier));
    if (twin >= 0)
        APPEND(constraints->weights, constraints->nWeights,
               (MasterWeight){globalId(d->halo, twin), 1});
    endConstraint(constraints, k, force, byMultiplier);
}

void addCohesiveConstraints(const Fracture *fracture, Constraints *constraints)
{
    const Solid *solid = fracture->solid;
    const Discretisation *d = solid->d;
    const Vector *areas = isFiniteStrain(solid) ? findDeformedAreas(solid) : NULL;
    for (int k = 0; k < d->nSurfaceFaces; k++) {
        const CohesiveLaw *law = cohesionAt(fracture, k);
        if (law && (k < d->firstInterface || followsTwin(d, d->nCells + k)))
            addFaceConstraint(fracture, k, law, areas, constraints);
    }
}
