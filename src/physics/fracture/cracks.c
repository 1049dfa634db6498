#include "physics/fracture/cracks.h"

#include "physics/fracture/crackInsertion.h"
#include "solid/cells/cells.h"
#include "solid/stressForces.h"

bool breakSpentFaces(const Fracture *fracture)
{
    const Solid *solid = fracture->solid;
    bool hasBroken = false;
    for (int k = 0; k < solid->d->nSurfaceFaces; k++)
        for (int p = 0; p < (fracture->points ? MOST_COHESIVE_POINTS : 1); p++) {
            const Softening now = fracture->points ? fracture->points[k].at[p]
                                                   : solid->interfaces->states[k].softening;
            if (now.damage >= 1 && softeningBefore(fracture, k, p).damage < 1 &&
                !fracture->breaksNow[k].at[p] && !cohesionAt(fracture, k)->softens)
                hasBroken = fracture->breaksNow[k].at[p] = true;
        }
    return onAnyRank(hasBroken);
}

static bool mayCut(const Fracture *fracture, const FluxPoint *p)
{
    return fracture->mayCrack[p->face] && !fracture->isLooseFace[p->face];
}

// Rounded, so that round-off does not choose between faces that are stressed alike.
static double overstressOf(const Fracture *fracture, const FluxPoint *p, Tensor gradient,
                           Vector traction)
{
    const Vector n = unit(p->area), turned = isFiniteStrain(fracture->solid)
                                                 ? unit(apply(cofactor(deformation(gradient)), n))
                                                 : n;
    return 1e-4 * round(1e4 * overstress(fracture->crackLaw, traction, turned));
}

static void findOverstressAtPoints(const Fracture *fracture, double *ratios)
{
    const Solid *solid = fracture->solid;
    const Discretisation *d = solid->d;
    double *spareState = NEW(double, BATCH_SIZE * solid->laws.stateSize);
    Workspace work;
    for (int first = 0; first < d->nFacePoints; first += BATCH_SIZE) {
        respondAtPoints(solid, first, solid->time.step, spareState, NULL, &work);
        for (int i = 0; i < work.batch.count && first + i < d->nFacePoints; i++) {
            const FluxPoint *p = &d->flux[first + i];
            if (mayCut(fracture, p))
                ratios[first + i] = overstressOf(fracture, p, work.gradients[i],
                                                 apply(work.stresses[i], unit(p->area)));
        }
    }
    release(spareState);
}

// A face's traction is the force that one of its cells needs from it.
static void findOverstressOfCells(const Fracture *fracture, double *ratios)
{
    const Solid *solid = fracture->solid;
    const Discretisation *d = solid->d;
    Tensor *gradients = duplicate(solid->gradients, (size_t)localCount(d->halo), sizeof(Tensor));
    updateGhosts(d->halo, gradients, sizeof *gradients);
    Vector *forces = NEW(Vector, localCount(d->halo));
    for (int i = 0; i < d->nFacePoints; i++) {
        const FluxPoint *p = &d->flux[i];
        if (mayCut(fracture, p))
            ratios[i] = overstressOf(
                fracture, p,
                tensorScale(0.5, tensorAddScaled(gradients[p->left], 1, gradients[p->right])),
                scale(1 / magnitude(p->area), forceThroughFace(solid, p->left, p->face, forces)));
    }
    release(gradients);
    release(forces);
}

// For each flux point before the hoop's; zero if it cannot be cut.
static double *findOverstress(const Fracture *fracture)
{
    double *ratios = NEW(double, fracture->solid->d->nFlux);
    (fracture->solid->cells ? findOverstressOfCells : findOverstressAtPoints)(fracture, ratios);
    return ratios;
}

// Both sides of a coupled face must agree.
static void loosenFaces(Fracture *fracture)
{
    const Solid *solid = fracture->solid;
    const PolyMesh *poly = solid->mesh->poly;
    bool *twins = duplicate(fracture->isLooseFace + poly->nInternalFaces,
                            (size_t)(poly->nFaces - poly->nInternalFaces), sizeof *twins);
    swapWithTwins(poly, twins, sizeof *twins);
    for (int f = 0; f < poly->nFaces; f++) {
        fracture->isLooseFace[f] |= f >= poly->nInternalFaces && twins[f - poly->nInternalFaces];
        if (fracture->isLooseFace[f] && !fracture->faceLaws[f])
            fracture->faceLaws[f] = fracture->crackLaw;
    }
    release(twins);
    insertCracks(fracture);
}

bool cutOverstressedFaces(Fracture *fracture)
{
    const Solid *solid = fracture->solid;
    enum { RATIO, POSITION, NORMAL = 4, SIZE = 7 };
    const Discretisation *d = solid->d;
    const Vector *centres = solid->mesh->faceCentre;
    if (!fracture->mayCrack)
        return false;
    double *ratios = findOverstress(fracture), worst[SIZE] = {0};
    for (int i = 0; i < d->nFacePoints; i++) {
        const Vector x = centres[d->flux[i].face], n = unit(d->flux[i].area);
        const double record[SIZE] = {-ratios[i], x.c[0], x.c[1], x.c[2], n.c[0], n.c[1], n.c[2]};
        if (sortsBefore(record, worst, SIZE))
            memcpy(worst, record, sizeof worst);
    }
    leastOverRanks(worst, SIZE);
    const Vector origin = {{worst[POSITION], worst[POSITION + 1], worst[POSITION + 2]}},
                 normal = {{worst[NORMAL], worst[NORMAL + 1], worst[NORMAL + 2]}};
    const double least = 1 + 1.5e-4;
    for (const FluxPoint *p = d->flux; p < d->flux + d->nFacePoints; p++)
        fracture->isLooseFace[p->face] |= ratios[p - d->flux] > least &&
                                          fabs(dot(normal, unit(p->area))) > 0.9 &&
                                          fabs(dot(normal, subtract(centres[p->face], origin))) <
                                              0.25 * fabs(dot(normal, p->delta));
    release(ratios);
    if (-worst[RATIO] > least)
        loosenFaces(fracture);
    return -worst[RATIO] > least;
}

void markCrackedFaces(const Fracture *fracture, bool *isOpen)
{
    const Discretisation *d = fracture->solid->d;
    for (int k = 0; k < d->nSurfaceFaces; k++)
        isOpen[d->surfaceFace[k]] |=
            cohesionAt(fracture, k) &&
            (k >= d->firstInterface || fracture->solid->old.interfaces[k].softening.damage > 0);
}

void reopenCracks(Fracture *fracture, bool *isOpen)
{
    const Discretisation *d = fracture->solid->d;
    for (int k = 0; k < d->nSurfaceFaces; k++)
        isOpen[d->surfaceFace[k]] &= !cohesionAt(fracture, k);
    bool isNew = false;
    for (int f = 0; fracture->mayCrack && f < d->mesh->poly->nFaces; f++)
        if (isOpen[f] && fracture->mayCrack[f]) {
            isNew = fracture->isLooseFace[f] = true;
            isOpen[f] = false;
        }
    if (onAnyRank(isNew))
        loosenFaces(fracture);
}
