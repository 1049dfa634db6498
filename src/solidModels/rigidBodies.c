// A rigid master of contact is often meshed one cell thick, which flux points cannot hold in shape.
// It feels no force, so if its clamp only translates, all of it does. Its free faces are then given
// that motion too.
#include "boundaryConditions/contact.h"
#include "solidModels/solid.h"

typedef struct {
    double nRigid, nThin, nLoaded, nClamped; // faces
    Vector sum;                              // of the clamped ones' displacements
    double square;                           // and of their squares
} BodySums;

static bool isPlain(const Solid *solid, int patch, int k)
{
    const FaceLoad *load = &solid->loads[k];
    return !solid->conditions[patch].variesInTime && !isLoaded(load) && !hasFoundation(load);
}

static BodySums *sumOverBodies(const Solid *solid)
{
    const Discretisation *d = solid->d;
    BodySums *all = NEW(BodySums, solid->nBodies);
    Vector *areas = NEW(Vector, d->nCells); // the sum of each cell's surface faces so far
    for (int k = 0; k < d->firstInterface; k++) {
        const int patch = patchOf(d, k), cell = d->surfaceCell[k];
        const Contact *contact = solid->conditions[patch].contact;
        const FaceLoad *load = &solid->loads[k];
        const Vector n = unit(d->flux[d->firstSurface + k].area);
        BodySums *sums = &all[solid->body[cell]];
        sums->nThin += dot(areas[cell], n) < -0.9;
        areas[cell] = add(areas[cell], n);
        if (contact) {
            sums->nRigid += contact->isRigid;
            sums->nLoaded += !contact->isRigid;
        } else if (trace(solid->mobility[k]) < 0.5 &&
                   !(solid->isRigidRim && solid->isRigidRim[k])) {
            sums->nClamped++;
            sums->sum = add(sums->sum, load->displacement);
            sums->square += dot(load->displacement, load->displacement);
        } else if (!(solid->isRigidRim && solid->isRigidRim[k])) {
            sums->nLoaded += !isPlain(solid, patch, k);
        }
    }
    release(areas);
    sumOverRanks((double *)all, solid->nBodies * (int)(sizeof *all / sizeof(double)));
    return all;
}

static bool onlyTranslates(const BodySums *sums)
{
    return sums->nClamped * sums->square <= (1 + 1e-12) * dot(sums->sum, sums->sum);
}

static bool mayHaveRigidRims(const Solid *solid)
{
    bool hasRigidMaster = false;
    for (int p = 0; p < solid->mesh->poly->nCommonPatches; p++)
        hasRigidMaster |= solid->conditions[p].contact && solid->conditions[p].contact->isRigid;
    double weight = 0;
    for (int c = 0; hasRigidMaster && c < solid->d->nCells; c++)
        weight += magnitude(solid->bodyForce[c]);
    return hasRigidMaster && !isDynamic(solid) && !solid->isInfluenced && !solid->d->isLooseFace &&
           !variesInTime(&solid->bodyLoad) && magnitude(solid->gravity) == 0 &&
           globalSum(weight) == 0;
}

// Once. Its rollers stay as they are.
static void findRigidRims(Solid *solid)
{
    const Discretisation *d = solid->d;
    BodySums *all = sumOverBodies(solid);
    solid->isRigidRim = NEW(bool, d->nSurfaceFaces);
    for (int k = 0; k < d->firstInterface; k++) {
        const BodySums *sums = &all[solid->body[d->surfaceCell[k]]];
        solid->isRigidRim[k] = sums->nRigid > 0 && sums->nThin > 0 && sums->nClamped > 0 &&
                               sums->nLoaded == 0 && onlyTranslates(sums) &&
                               !solid->conditions[patchOf(d, k)].contact &&
                               trace(solid->loads[k].fixed) == 0;
    }
    release(all);
}

bool holdRigidBodies(Solid *solid)
{
    const Discretisation *d = solid->d;
    const bool isFirst = !solid->isRigidRim;
    if (isFirst && !mayHaveRigidRims(solid))
        return false;
    if (isFirst)
        findRigidRims(solid);
    BodySums *all = sumOverBodies(solid);
    for (int k = 0; k < d->firstInterface; k++) {
        const BodySums *sums = &all[solid->body[d->surfaceCell[k]]];
        if (!solid->isRigidRim[k])
            continue;
        if (sums->nClamped == 0 || !onlyTranslates(sums))
            failAt(solid->fieldPlace,
                   "at time %g the rigid master at %s no longer only translates, and one cell "
                   "through it "
                   "cannot follow that. Give its condition to its free patches too",
                   solid->moment.time, vectorText(nodePosition(d, d->nCells + k)));
        solid->loads[k].fixed = d->mesh->space.projector;
        solid->loads[k].displacement = scale(1 / sums->nClamped, sums->sum);
        solid->mobility[k] = (Tensor){0};
    }
    release(all);
    return isFirst;
}
