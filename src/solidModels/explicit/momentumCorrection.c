#include "solidModels/explicit/momentumCorrection.h"

// Sums over a body, with r measured from its last centre.
typedef struct Moments {
    double mass, nLoadedFaces;
    Vector first, momentum, spin, force, torque;
    Tensor second;
} Moments;

static Vector armOf(const Integrator *integrator, int cell)
{
    const Solid *solid = integrator->solid;
    return inSpace(&solid->mesh->space,
                   add(subtract(solid->mesh->cellCentre[cell],
                                integrator->freeBodies[solid->bodies.ofCell[cell]].centre),
                       solid->u[cell]));
}

static void sumMoments(const Integrator *integrator)
{
    const Solid *solid = integrator->solid;
    const Discretisation *d = solid->d;
    Moments *all = memset(integrator->moments, 0, (size_t)solid->bodies.count * sizeof(Moments));
    for (int c = 0; c < d->nCells; c++) {
        Moments *sums = &all[solid->bodies.ofCell[c]];
        const double mass = solid->mass[c];
        const Vector r = armOf(integrator, c), momentum = scale(mass, solid->old.velocity[c]);
        sums->mass += mass;
        sums->first = addScaled(sums->first, mass, r);
        sums->momentum = add(sums->momentum, momentum);
        sums->spin = add(sums->spin, cross(r, momentum));
        sums->second = addOuter(sums->second, scale(mass, r), r);
        if (!integrator->hasBodyForce)
            continue;
        sums->force = add(sums->force, solid->loads.bodyForce[c]);
        sums->torque = add(sums->torque, cross(r, solid->loads.bodyForce[c]));
    }
    for (int k = 0; k < d->nSurfaceFaces; k++)
        all[bodyOfNode(solid, d->nCells + k)].nLoadedFaces += isLoaded(&solid->loads.faces[k]);
    sumOverRanks((double *)all, solid->bodies.count * (int)(sizeof(Moments) / sizeof(double)));
}

static BodyMomenta momentaOf(const BodyMomenta *last, const Moments *sums)
{
    const Vector r = scale(1 / sums->mass, sums->first);
    return (BodyMomenta){.isFree = last->isFree,
                         .isLoaded = sums->nLoadedFaces > 0,
                         .centre = add(last->centre, r),
                         .momentum = sums->momentum,
                         .spin = subtract(sums->spin, cross(r, sums->momentum)),
                         .torque = subtract(sums->torque, cross(r, sums->force))};
}

// Counts the faces of each body that may take a moment.
static void countHolds(const Solid *solid, double *nHolds)
{
    const Discretisation *d = solid->d;
    const PolyMesh *poly = solid->mesh->poly;
    for (int k = 0; k < d->nSurfaceFaces; k++) {
        const FaceLoad *load = &solid->loads.faces[k];
        nHolds[bodyOfNode(solid, d->nCells + k)] +=
            load->canTouch || hasFoundation(load) || trace(load->fixed) > 0;
    }
    for (const Patch *patch = poly->patches; patch < poly->patches + poly->nPatches; patch++)
        for (int f = patch->start;
             isCoupled(patch) && patch->partner >= 0 && f < patch->start + patch->size; f++)
            nHolds[solid->bodies.ofCell[poly->owner[f]]]++;
    sumOverRanks(nHolds, solid->bodies.count);
}

void findFreeBodies(Integrator *integrator)
{
    const Solid *solid = integrator->solid;
    const Space *space = &solid->mesh->space;
    if (!isFiniteStrain(solid) || tiesNodes(solid->d) || solid->time.massDamping > 0 ||
        space->nRotations == 0)
        return;
    double *nHolds = NEW(double, solid->bodies.count);
    countHolds(solid, nHolds);
    for (int b = 0; b < solid->bodies.count; b++) {
        if (nHolds[b] == 0 && !integrator->freeBodies) {
            integrator->freeBodies = NEW(BodyMomenta, solid->bodies.count);
            integrator->moments = NEW(Moments, solid->bodies.count);
            keep(integrator->freeBodies);
            keep(integrator->moments);
        }
        if (integrator->freeBodies)
            integrator->freeBodies[b].isFree = nHolds[b] == 0;
    }
    release(nHolds);
    // The second pass measures from the true centre, and so keeps all its digits.
    for (int pass = 0; integrator->freeBodies && pass < 2; pass++) {
        sumMoments(integrator);
        for (int b = 0; b < solid->bodies.count; b++)
            integrator->freeBodies[b] =
                momentaOf(&integrator->freeBodies[b], &integrator->moments[b]);
    }
}

// By the trapezoidal rule. Returns the angular velocity to add.
static Vector advanceMomenta(BodyMomenta *momenta, const Moments *sums, double step)
{
    const BodyMomenta found = momentaOf(momenta, sums);
    const Vector r = scale(1 / sums->mass, sums->first);
    const Tensor second = addOuter(sums->second, scale(-sums->mass, r), r);
    const Vector centre = addScaled(momenta->centre, step / (2 * sums->mass),
                                    add(momenta->momentum, found.momentum)),
                 spin = addScaled(momenta->spin, step / 2, add(momenta->torque, found.torque));
    const bool wasLoaded = momenta->isLoaded;
    *momenta = found;
    if (!momenta->isFree || wasLoaded || found.isLoaded || trace(second) == 0)
        return (Vector){0};
    momenta->shift = subtract(centre, found.centre);
    momenta->centre = centre;
    momenta->spin = spin;
    return apply(inverse(tensorAddScaled(spherical((1 + 1e-14) * trace(second)), -1, second)),
                 subtract(spin, found.spin));
}

void correctMomenta(Integrator *integrator, double step)
{
    Solid *solid = integrator->solid;
    sumMoments(integrator);
    for (int b = 0; b < solid->bodies.count; b++)
        integrator->moments[b].spin =
            advanceMomenta(&integrator->freeBodies[b], &integrator->moments[b], step);
    for (int node = 0; node < solid->d->nNodes; node++)
        solid->u[node] = add(solid->u[node], integrator->freeBodies[bodyOfNode(solid, node)].shift);
    for (int c = 0; c < solid->d->nCells; c++)
        solid->old.velocity[c] =
            add(solid->old.velocity[c],
                cross(integrator->moments[solid->bodies.ofCell[c]].spin, armOf(integrator, c)));
}
