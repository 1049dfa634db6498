#include "physics/fracture/cracks.h"

#include "physics/fracture/crackInsertion.h"
#include "solid/stressForces.h"

bool breakSpentFaces(const Fracture *fracture)
{
    const Solid *solid = fracture->solid;
    bool hasBroken = false;
    for (int k = 0; k < solid->d->nSurfaceFaces; k++)
        if (solid->interfaces->states[k].softening.damage >= 1 &&
            solid->old.interfaces[k].softening.damage < 1 && !fracture->breaksNow[k] &&
            !cohesionAt(fracture, k)->softens)
            hasBroken = fracture->breaksNow[k] = true;
    return onAnyRank(hasBroken);
}

// For each flux point before the hoop's; zero if it cannot be cut. Rounded, so that round-off does
// not choose between faces that are stressed alike.
static double *findOverstress(const Fracture *fracture)
{
    const Solid *solid = fracture->solid;
    const Discretisation *d = solid->d;
    double *ratios = NEW(double, d->nFlux),
           *spareState = NEW(double, BATCH_SIZE * solid->laws.stateSize);
    Workspace work;
    for (int first = 0; first < d->nFacePoints; first += BATCH_SIZE) {
        respondAtPoints(solid, first, solid->time.step, spareState, NULL, &work);
        for (int i = 0; i < work.batch.count && first + i < d->nFacePoints; i++) {
            const FluxPoint *p = &d->flux[first + i];
            if (!fracture->mayCrack[p->face] || fracture->isLooseFace[p->face])
                continue;
            const Vector n = unit(p->area),
                         turned = isFiniteStrain(solid)
                                      ? unit(apply(cofactor(deformation(work.gradients[i])), n))
                                      : n;
            ratios[first + i] = 1e-4 * round(1e4 * overstress(fracture->crackLaw,
                                                              apply(work.stresses[i], n), turned));
        }
    }
    release(spareState);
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
