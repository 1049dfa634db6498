#include "physics/contact/rigidBodies.h"

#include "physics/contact/contactCondition.h"

typedef struct {
    double nRigid, nThin, nLoaded, nClamped; // faces
    Vector sum;                              // of the clamped ones' displacements
    double square;                           // and of their squares
} BodySums;

static bool isUnloaded(const Solid *solid, int patch, int k)
{
    const FaceLoad *load = &solid->loads.faces[k];
    return !solid->conditions[patch].variesInTime && !isLoaded(load) && !hasFoundation(load);
}

static BodySums *sumOverBodies(const Solid *solid)
{
    const Discretisation *d = solid->d;
    BodySums *all = NEW(BodySums, solid->bodies.count);
    Vector *areas = NEW(Vector, d->nCells); // the sum of each cell's surface faces so far
    for (int k = 0; k < d->firstInterface; k++) {
        const int patch = patchOf(d, k), cell = d->surfaceCell[k];
        const ContactCondition *contact = contactOf(&solid->conditions[patch]);
        const FaceLoad *load = &solid->loads.faces[k];
        const Vector n = unit(d->flux[d->firstSurface + k].area);
        BodySums *sums = &all[solid->bodies.ofCell[cell]];
        sums->nThin += dot(areas[cell], n) < -0.9;
        areas[cell] = add(areas[cell], n);
        if (contact) {
            sums->nRigid += contact->isRigid;
            sums->nLoaded += !contact->isRigid;
        } else if (trace(solid->supports.mobility[k]) < 0.5 &&
                   !(solid->supports.isOverridden && solid->supports.isOverridden[k])) {
            sums->nClamped++;
            sums->sum = add(sums->sum, load->displacement);
            sums->square += dot(load->displacement, load->displacement);
        } else if (!(solid->supports.isOverridden && solid->supports.isOverridden[k])) {
            sums->nLoaded += !isUnloaded(solid, patch, k);
        }
    }
    release(areas);
    sumOverRanks((double *)all, solid->bodies.count * (int)(sizeof *all / sizeof(double)));
    return all;
}

static bool onlyTranslates(const BodySums *sums)
{
    return sums->nClamped * sums->square <= (1 + 1e-12) * dot(sums->sum, sums->sum);
}

static bool mayHaveRigidFaces(const Solid *solid)
{
    bool hasRigidMaster = false;
    for (int p = 0; p < solid->mesh->poly->nCommonPatches; p++)
        hasRigidMaster |=
            contactOf(&solid->conditions[p]) && contactOf(&solid->conditions[p])->isRigid;
    double weight = 0;
    for (int c = 0; hasRigidMaster && c < solid->d->nCells; c++)
        weight += magnitude(solid->loads.bodyForce[c]);
    return hasRigidMaster && !solid->cells && !isDynamic(solid) && !solid->laws.needPoints &&
           !solid->d->isLooseFace && !variesInTime(&solid->loads.body) &&
           magnitude(solid->loads.gravity) == 0 && globalSum(weight) == 0;
}

// Once. Its rollers stay as they are.
static void findRigidFaces(Solid *solid)
{
    const Discretisation *d = solid->d;
    BodySums *all = sumOverBodies(solid);
    solid->supports.isOverridden = NEW(bool, d->nSurfaceFaces);
    for (int k = 0; k < d->firstInterface; k++) {
        const BodySums *sums = &all[solid->bodies.ofCell[d->surfaceCell[k]]];
        solid->supports.isOverridden[k] =
            sums->nRigid > 0 && sums->nThin > 0 && sums->nClamped > 0 && sums->nLoaded == 0 &&
            onlyTranslates(sums) && !contactOf(&solid->conditions[patchOf(d, k)]) &&
            trace(solid->loads.faces[k].fixed) == 0;
    }
    release(all);
}

bool holdRigidBodies(Solid *solid)
{
    const Discretisation *d = solid->d;
    const bool isFirst = !solid->supports.isOverridden;
    if (isFirst && !mayHaveRigidFaces(solid))
        return false;
    if (isFirst)
        findRigidFaces(solid);
    BodySums *all = sumOverBodies(solid);
    for (int k = 0; k < d->firstInterface; k++) {
        const BodySums *sums = &all[solid->bodies.ofCell[d->surfaceCell[k]]];
        if (!solid->supports.isOverridden[k])
            continue;
        if (sums->nClamped == 0 || !onlyTranslates(sums))
            failAt(solid->fieldPlace,
                   "at time %g the rigid master at %s no longer only translates, and one cell "
                   "through it cannot follow that. Give its condition to its free patches too",
                   solid->time.moment.time, vectorText(nodePosition(d, d->nCells + k)));
        solid->loads.faces[k].fixed = d->mesh->space.projector;
        solid->loads.faces[k].displacement = scale(1 / sums->nClamped, sums->sum);
        solid->supports.mobility[k] = (Tensor){0};
    }
    release(all);
    return isFirst;
}
