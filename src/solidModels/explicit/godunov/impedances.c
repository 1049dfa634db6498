#include "solidModels/explicit/godunov/impedances.h"

// Of a positive tensor: its largest eigenvalue if the others equal that or are zero, else a little
// less.
static inline double leadingValue(Tensor t)
{
    return doubleDot(product(t, t), t) / doubleDot(t, t);
}

// A jump in velocity decays at the rate c Σ A/V, which allows a step of 2V/(c Σ A). One in stress
// decays faster at a free corner, and both do so more slowly between simplices.
static const double shareAtPoints = 0.7, shareAtFaces = 1.3;

void measureCells(const Godunov *g)
{
    const Solid *solid = g->solid;
    const Discretisation *d = solid->d;
    double *lengths = g->integrator->lengths;
    for (int c = 0; c < d->nCells; c++) {
        double area = 0;
        for (int i = g->corners.start[c]; i < g->corners.start[c + 1]; i++)
            area += leadingValue(g->corners.normals[i]) /
                    (g->isFaceSolver[g->corners.point[i]] ? shareAtFaces : shareAtPoints);
        lengths[c] = 2 * d->mesh->volume[c] / area;
    }
}

// In finite strain the normals turn with F⁻ᵀ.
KERNEL static void aimCorners(const Godunov *g, int cell)
{
    const Solid *solid = g->solid;
    const Wave *wave = &g->integrator->waves[cell];
    const double shear =
        sqrt(fmin(materialAt(solid, cell)->shearModulus / waveModulusIn(g, cell), 1));
    const Tensor turn =
        isFiniteStrain(solid) ? cofactor(deformation(wave->gradient)) : spherical(1);
    for (int i = g->corners.start[cell]; i < g->corners.start[cell + 1]; i++) {
        const Tensor turned = pushForward(turn, g->corners.normals[i]);
        const double size =
            solid->density[cell] * wave->speed * leadingValue(g->corners.normals[i]);
        g->impedances[i] = tensorAddScaled(spherical(shear * size),
                                           (1 - shear) * size / leadingValue(turned), turned);
    }
}

void updateImpedances(const Godunov *g)
{
    const Space *space = &g->solid->mesh->space;
    Tensor *sums = memset(g->pointSums, 0, (size_t)g->nPoints * sizeof(Tensor));
    for (int c = 0; c < g->solid->d->nCells; c++) {
        if (g->integrator->isNewWave[c])
            aimCorners(g, c);
        g->integrator->isNewWave[c] = false;
        for (int i = g->corners.start[c]; i < g->corners.start[c + 1]; i++)
            sums[g->corners.point[i]] =
                tensorAddScaled(sums[g->corners.point[i]], 1, g->impedances[i]);
    }
    sumGhosts(g->corners.points.halo, (double *)sums, 9);
    for (int p = 0; p < g->nPoints; p++)
        if (trace(sums[p]) > 0 && g->boundary.index[p] < 0)
            g->mobilities[p] = space->nDimensions == 3 ? inverse(sums[p])
                                                       : inverseWithin(sums[p], space->projector);
    for (BoundaryNode *r = g->boundary.points; r < g->boundary.points + g->boundary.count; r++) {
        r->impedance = sums[r->point];
        g->mobilities[r->point] = inverseWithin(tensorAddScaled(r->impedance, 1, r->dashpot),
                                                tensorAddScaled(space->projector, -1, r->fixed));
    }
    g->integrator->hasNewWaves = false;
}
