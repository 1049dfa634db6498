#include "solid/cells/cellInertia.h"

#include "solid/cells/cells.h"
#include "solid/timeSchemes.h"

// ∫ ρ dV times 1, r and r ⊗ r, with r from the centroid. The second is zero but in a wedge.
typedef struct {
    double mass;
    Vector first;
    Tensor second;
} MassMoments;

static MassMoments findMassMoments(const Solid *solid, int cell)
{
    const Discretisation *d = solid->d;
    MassMoments sums = {0};
    for (int p = d->pointStart[cell]; p < d->pointStart[cell + 1]; p++) {
        const double mass = solid->density[cell] * d->sites[p].volume;
        const Vector r = subtract(d->sites[p].position, linearValueOf(d, cell).moment);
        sums = (MassMoments){sums.mass + mass, addScaled(sums.first, mass, r),
                             addOuter(sums.second, scale(mass, r), r)};
    }
    return sums;
}

// Sets the nodes' `weights` in it. Values are taken from the cell's, to keep their digits.
static Tensor findSlope(const Solid *solid, int cell, const Vector *values, Vector *weights)
{
    const Discretisation *d = solid->d;
    const int *nodes = NULL, count = d->operations->cells->listNodes(d, cell, &nodes);
    Tensor slope = {0};
    d->operations->cells->findSlopes(d, cell, weights);
    for (int i = 0; i < count; i++)
        slope = addOuter(
            slope, addScaled(values[nodes[i]], -linearValueOf(d, nodes[i]).mean, values[cell]),
            weights[i]);
    return slope;
}

static Tensor rateOfSlope(const Solid *solid, const Rate *rate, int cell, Tensor slope)
{
    const SlopeMotion *old = &solid->cells->motions[cell];
    Tensor sum =
        tensorScale(rate->change, tensorAddScaled(slope, -1, solid->cells->oldSlopes[cell]));
    if (!isDynamic(solid))
        return sum;
    sum = tensorAddScaled(tensorAddScaled(sum, rate->increment, old->increment), rate->velocity,
                          old->velocity);
    return tensorAddScaled(tensorAddScaled(sum, rate->velocityIncrement, old->velocityIncrement),
                           rate->acceleration, old->acceleration);
}

// Returns the sum of the sizes of the slope's forces.
static double addCellInertia(const Solid *solid, int cell, Vector *weights, Vector *forces)
{
    const Stepping *time = &solid->time;
    const int *nodes = NULL, count = solid->d->operations->cells->listNodes(solid->d, cell, &nodes);
    const MassMoments m = findMassMoments(solid, cell);
    const Tensor slope = findSlope(solid, cell, solid->u, weights),
                 A = tensorAddScaled(rateOfSlope(solid, &time->acceleration, cell, slope),
                                     time->massDamping,
                                     rateOfSlope(solid, &time->velocity, cell, slope));
    const Vector a = addScaled(rateAt(solid, &time->acceleration, cell), time->massDamping,
                               rateAt(solid, &time->velocity, cell));
    const Tensor onSlope = addOuter(product(A, m.second), a, m.first);
    forces[cell] = subtract(forces[cell], addScaled(apply(A, m.first), m.mass, a));
    double sizes = 0;
    for (int i = 0; i < count; i++) {
        forces[nodes[i]] = subtract(forces[nodes[i]], apply(onSlope, weights[i]));
        sizes += magnitude(apply(onSlope, weights[i]));
    }
    return sizes;
}

void addInertiaForces(const Solid *solid, Vector *forces)
{
    Cells *cells = solid->cells;
    Vector *weights = NEW(Vector, cells->mostNodes);
    cells->rotaryInertia = 0;
    for (int c = 0; cells->motions && c < solid->d->nCells; c++)
        cells->rotaryInertia += addCellInertia(solid, c, weights, forces);
    release(weights);
}

void addMassTerms(const CellMatrix *m)
{
    const Solid *solid = m->solid;
    if (!solid->cells->motions)
        return;
    const double rate =
        solid->time.acceleration.change + solid->time.massDamping * solid->time.velocity.change;
    const MassMoments moments = findMassMoments(solid, m->cell);
    Vector *weights = NEW(Vector, m->nOwn);
    solid->d->operations->cells->findSlopes(solid->d, m->cell, weights);
    for (int b = 0; b < m->nOwn; b++) {
        const bool isMean = b == m->nOwn - 1;
        const Vector onSlope = addScaled(apply(moments.second, weights[b]), isMean, moments.first);
        const double onMean = isMean * moments.mass + dot(moments.first, weights[b]);
        for (int a = 0; a < m->nOwn; a++)
            for (int i = 0; i < solid->mesh->space.nDimensions; i++)
                *entryOf(m->values, m->size * a + i, m->size * b + i) +=
                    rate * (dot(weights[a], onSlope) + (a == m->nOwn - 1) * onMean);
    }
    release(weights);
}

// Of each cell; NULL if the solid needs none. Free it with release().
static Tensor *findSlopes(const Solid *solid, const Vector *values)
{
    if (!solid->cells->oldSlopes)
        return NULL;
    Tensor *slopes = NEW(Tensor, solid->d->nCells);
    Vector *weights = NEW(Vector, solid->cells->mostNodes);
    for (int c = 0; c < solid->d->nCells; c++)
        slopes[c] = findSlope(solid, c, values, weights);
    release(weights);
    return slopes;
}

void recallCellMotions(const Solid *solid)
{
    Tensor *slopes = findSlopes(solid, solid->u);
    for (int c = 0; slopes && c < solid->d->nCells; c++)
        solid->cells->oldSlopes[c] = slopes[c];
    release(slopes);
}

void startCellMotions(const Solid *solid)
{
    const Discretisation *d = solid->d;
    Vector *velocity = memcpy(NEW(Vector, localCount(d->halo)), solid->old.velocity,
                              (size_t)d->nNodes * sizeof(Vector));
    spreadValues(d, velocity);
    Tensor *slopes = findSlopes(solid, velocity);
    for (int c = 0; slopes && c < d->nCells; c++)
        solid->cells->motions[c].velocity = slopes[c];
    release(slopes);
    release(velocity);
}

void keepCellAccelerations(const Solid *solid)
{
    Tensor *slopes = findSlopes(solid, solid->u);
    for (int c = 0; slopes && c < solid->d->nCells; c++)
        solid->cells->motions[c].acceleration =
            rateOfSlope(solid, &solid->time.acceleration, c, slopes[c]);
    release(slopes);
}

void acceptCellMotions(const Solid *solid)
{
    const Cells *cells = solid->cells;
    Tensor *slopes = findSlopes(solid, solid->u);
    for (int c = 0; slopes && c < solid->d->nCells; c++) {
        const Tensor velocity = isDynamic(solid)
                                    ? rateOfSlope(solid, &solid->time.velocity, c, slopes[c])
                                    : (Tensor){0};
        if (isDynamic(solid))
            cells->motions[c] =
                (SlopeMotion){tensorAddScaled(slopes[c], -1, cells->oldSlopes[c]), velocity,
                              tensorAddScaled(velocity, -1, cells->motions[c].velocity),
                              rateOfSlope(solid, &solid->time.acceleration, c, slopes[c])};
        cells->oldSlopes[c] = slopes[c];
    }
    release(slopes);
}

double kineticEnergyOfCells(const Solid *solid)
{
    double sum = 0;
    for (int c = 0; isDynamic(solid) && c < solid->d->nCells; c++) {
        const MassMoments m = findMassMoments(solid, c);
        const Vector v = solid->old.velocity[c];
        const Tensor L = solid->cells->motions[c].velocity;
        sum +=
            m.mass * dot(v, v) + 2 * dot(v, apply(L, m.first)) + doubleDot(product(L, m.second), L);
    }
    return sum / 2;
}
