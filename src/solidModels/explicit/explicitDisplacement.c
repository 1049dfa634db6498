#include "solidModels/explicit/explicitDisplacement.h"

#include "discretisation/viscosity.h"
#include "solid/meanStress.h"
#include "solidModels/explicit/momentumCorrection.h"
#include "solidModels/explicit/surfaceNodes.h"

const Keyword centralDifferenceKeywords[] = {
    {"linearBulkViscosityCoeff", "", "0.06",
     "b in a stress of b ρ c h (tr ε̇/3) I, which calms the ringing "
     "behind a front. It is of first order"},
    {"jumpViscosityCoeff", "", "",
     "the traction on a jump in velocity between cells, over ρc. It keeps the shortest waves from "
     "growing, and is of third order. The default is 0.1, or 0.2 with tetrahedra"},
    {0}};

static bool hasTetrahedra(const Discretisation *d)
{
    int *nFaces = countFaces(d);
    bool found = false;
    for (int c = 0; c < d->nCells; c++)
        found |= d->mesh->space.nDimensions == 3 && nFaces[c] == 4;
    release(nFaces);
    return onAnyRank(found);
}

bool readViscosity(Integrator *integrator, Settings settings)
{
    Solid *solid = integrator->solid;
    const bool isIrregular = hasTetrahedra(solid->d);
    const double jump = isSet(settings, "jumpViscosityCoeff")
                            ? nonNegativeSetting(settings, "jumpViscosityCoeff")
                        : isIrregular ? 0.2
                                      : 0.1;
    solid->viscosity =
        newViscosity(solid->d, sqrt(integrator->waveModulus * solid->stiffest.density),
                     nonNegativeSetting(settings, "linearBulkViscosityCoeff"), jump);
    integrator->maxCo = 0.9;
    return isIrregular;
}

static void create(Integrator *integrator, Settings settings)
{
    const Solid *solid = integrator->solid;
    const bool isIrregular = readViscosity(integrator, settings);
    integrator->state = newSurfaceNodes(integrator);
    if (isIrregular && integrator->waveModulus > 12 * solid->stiffest.shearModulus)
        warnAt(solid->stiffest.dict->place, "explicitDisplacement is often unstable on tetrahedra "
                                            "for a nu above 0.45. Prefer explicitGodunov");
}

// Over the wave modulus.
static Tensor faceStiffness(const FluxPoint *p, double shear)
{
    const Vector n = unit(p->area);
    return tensorScale(conductance(p),
                       addOuter(tensorScale(shear, p->stabilisation),
                                scale((1 - shear) * dot(n, apply(p->stabilisation, n)), n), n));
}

// A cell's frequency ω and its damping rate 2γ are greatest when its neighbours move against it.
// The step is then stable up to 2/(γ + √(γ² + ω²)).
static void takeSupports(Integrator *integrator)
{
    const Solid *solid = integrator->solid;
    const Discretisation *d = solid->d;
    const double impedance = sqrt(integrator->waveModulus * solid->stiffest.density);
    struct {
        Tensor stiffness;
        double drag;
    } *sums = allocate((size_t)d->nCells, sizeof *sums);
    for (int i = 0; i < d->nFacePoints; i++) {
        const FluxPoint *p = &d->flux[i];
        const ViscousPoint *viscous = &solid->viscosity[i];
        // A surface face does not move against its cell, and is felt less unless it is clamped.
        const double weight = i < d->firstSurface ? 2
                              : trace(solid->loads.faces[i - d->firstSurface].fixed) > 1.5
                                  ? 1
                                  : 2.0 / 3;
        for (int side = 0; side < (i < d->firstCoupled ? 2 : 1); side++) {
            const int c = side == 0 ? p->left : p->right;
            sums[c].stiffness = tensorAddScaled(
                sums[c].stiffness, weight,
                faceStiffness(p, solid->stiffest.shearModulus / integrator->waveModulus));
            sums[c].drag += weight * viscous->jumpDrag + 0.5 * viscous->bulkDrag * conductance(p);
        }
    }
    for (int c = 0; c < d->nCells; c++) {
        const double gamma = sums[c].drag / (2 * impedance * d->mesh->volume[c]);
        integrator->lengths[c] =
            2 / (gamma +
                 sqrt(gamma * gamma + largestEigenvalue(sums[c].stiffness) / d->mesh->volume[c]));
    }
    release(sums);
    forgetCompliances(integrator->state);
}

// Faces that cannot move across themselves take the mean stress of their cells, or a nearly
// incompressible solid would lock.
static void findMeanStress(Solid *solid, double *pressure)
{
    const Discretisation *d = solid->d;
    for (int c = 0; c < d->nCells; c++)
        pressure[c] =
            meanStressOf(solid->stiffest.law, gradientInCell(d, c, solid->u, solid->gradients));
    for (int k = 0; k < d->nSurfaceFaces; k++)
        pressure[d->nCells + k] =
            !isFreeAcross(solid, k)
                ? pressure[cellOfNode(d, d->nCells + k)]
                : meanStressOf(solid->stiffest.law,
                               gradientAtPoint(d, d->firstSurface + k, solid->u, solid->gradients));
    updateGhosts(d->halo, pressure, sizeof(double));
}

void findStepForces(Integrator *integrator, double step)
{
    Solid *solid = integrator->solid;
    spreadValues(solid->d, solid->u);
    findNodeGradients(solid->d, solid->u, solid->gradients);
    if (meanStressScalar(solid))
        findMeanStress(solid, meanStressScalar(solid)->values);
    findStressForces(solid, step);
    Workspace work;
    for (int first = 0; (step == NO_TIME || !solid->isLinear) && first < solid->d->nCells;
         first += BATCH_SIZE)
        acceptCells(integrator, first, step, &work);
    if (step == NO_TIME)
        return;
    double *const spent = solid->old.pointState;
    solid->old.pointState = solid->pointState;
    solid->pointState = spent;
}

KERNEL static void kickAndDrift(int count, double step, const double *restrict a,
                                double *restrict v, double *restrict u)
{
    for (int i = 0; i < count; i++) {
        v[i] += step / 2 * a[i];
        u[i] += step * v[i];
    }
}

// Half of the trapezoidal rule.
static void addCellWork(Integrator *integrator, double step)
{
    const Solid *solid = integrator->solid;
    const Vector *v = solid->old.velocity;
    for (int c = 0; integrator->hasBodyForce && c < solid->d->nCells; c++)
        integrator->work.external += step / 2 * dot(solid->loads.bodyForce[c], v[c]);
    for (int c = 0; solid->time.massDamping > 0 && c < solid->d->nCells; c++)
        integrator->work.damped += step / 2 * solid->time.massDamping * solid->stiffest.density *
                                   solid->mesh->volume[c] * dot(v[c], v[c]);
}

// The mass damping is implicit.
KERNEL static void kickCells(const Integrator *integrator, double half)
{
    const Solid *solid = integrator->solid;
    const double drag = solid->time.massDamping / (1 + half * solid->time.massDamping),
                 density = solid->stiffest.density;
    const Vector *restrict forces = solid->forces.stress, *restrict loads =
                                                              integrator->hasBodyForce
                                                                  ? solid->loads.bodyForce
                                                                  : NULL;
    Vector *restrict velocities = solid->old.velocity, *restrict accelerations =
                                                           solid->old.acceleration;
    const double *restrict volumes = solid->mesh->volume;
    for (int c = 0, count = solid->d->nCells; c < count; c++) {
        const Quad force = quadAt(forces[c].c) + (loads ? quadAt(loads[c].c) : (Quad){0}),
                   v = quadAt(velocities[c].c), undamped = force / (density * volumes[c]),
                   a = undamped - drag * (v + half * undamped);
        storeQuad(accelerations[c].c, a);
        storeQuad(velocities[c].c, v + half * a);
    }
}

static void resume(Integrator *integrator, bool isOwn)
{
    forgetCompliances(integrator->state);
    if (!isOwn)
        startSurface(integrator->state);
    findStepForces(integrator, NO_TIME);
    if (isOwn)
        return;
    loadCellsFromSurface(integrator->state, 0);
    kickCells(integrator, 0);
}

static void advance(Integrator *integrator, Moment moment, double step)
{
    Solid *solid = integrator->solid;
    kickAndDrift(3 * solid->d->nCells, step, (const double *)solid->old.acceleration,
                 (double *)solid->old.velocity, (double *)solid->u);
    addCellWork(integrator, step);
    moveLoads(integrator, moment);
    addCellWork(integrator, step);
    moveSurface(integrator->state, step);
    findStepForces(integrator, step);
    loadCellsFromSurface(integrator->state, step);
    kickCells(integrator, step / 2);
    if (integrator->freeBodies)
        correctMomenta(integrator, step);
}

static void settle(Integrator *integrator)
{
    settleSurface(integrator->state);
}

const ExplicitType explicitDisplacement = {
    {"explicitDisplacement",
     "Central differences on the same forces as the implicit models. The cheapest step, and the "
     "least damping.",
     centralDifferenceKeywords},
    1,
    true,
    create,
    takeSupports,
    resume,
    advance,
    settle};
