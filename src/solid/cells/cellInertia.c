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

// Those of an acceleration a + A r. Returns the sum of the sizes of the slope's forces.
static double subtractMassForces(const Solid *solid, int cell, Vector a, Tensor A,
                                 const Vector *weights, Vector *forces)
{
    const int *nodes = NULL, count = solid->d->operations->cells->listNodes(solid->d, cell, &nodes);
    const MassMoments m = findMassMoments(solid, cell);
    const Tensor onSlope = addOuter(product(A, m.second), a, m.first);
    forces[cell] = subtract(forces[cell], addScaled(apply(A, m.first), m.mass, a));
    double sizes = 0;
    for (int i = 0; i < count; i++) {
        forces[nodes[i]] = subtract(forces[nodes[i]], apply(onSlope, weights[i]));
        sizes += magnitude(apply(onSlope, weights[i]));
    }
    return sizes;
}

static double addCellInertia(const Solid *solid, int cell, Vector *weights, Vector *forces)
{
    const Stepping *time = &solid->time;
    const Tensor slope = findSlope(solid, cell, solid->u, weights),
                 A = tensorAddScaled(rateOfSlope(solid, &time->acceleration, cell, slope),
                                     time->massDamping,
                                     rateOfSlope(solid, &time->velocity, cell, slope));
    const Vector a = addScaled(rateAt(solid, &time->acceleration, cell), time->massDamping,
                               rateAt(solid, &time->velocity, cell));
    return subtractMassForces(solid, cell, a, A, weights, forces);
}

void addSpinForces(const Solid *solid, Vector *forces)
{
    const Tensor inward =
        tensorScale(-1, pushForward(solid->mesh->space.projector, solid->loads.centrifugal));
    Vector *weights = NEW(Vector, solid->cells->mostNodes);
    for (int c = 0; c < solid->d->nCells; c++) {
        const Tensor slope = findSlope(solid, c, solid->u, weights);
        subtractMassForces(solid, c, apply(inward, solid->u[c]), product(inward, slope), weights,
                           forces);
    }
    release(weights);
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
    const Stepping *time = &solid->time;
    const int n = solid->mesh->space.nDimensions;
    const Tensor rate =
        inBasis(&solid->mesh->space,
                addSpherical(tensorScale(-geometricShare(solid), solid->loads.centrifugal),
                             time->acceleration.change + time->massDamping * time->velocity.change +
                                 time->extraMass));
    if (doubleDot(rate, rate) == 0)
        return;
    const MassMoments moments = findMassMoments(solid, m->cell);
    Vector *weights = NEW(Vector, m->nOwn);
    solid->d->operations->cells->findSlopes(solid->d, m->cell, weights);
    for (int b = 0; b < m->nOwn; b++) {
        const bool isMean = b == m->nOwn - 1;
        const Vector onSlope = addScaled(apply(moments.second, weights[b]), isMean, moments.first);
        const double onMean = isMean * moments.mass + dot(moments.first, weights[b]);
        for (int a = 0; a < m->nOwn; a++)
            for (int i = 0; i < n; i++)
                for (int k = solid->loads.spin ? 0 : i; k < (solid->loads.spin ? n : i + 1); k++)
                    *entryOf(m->values, m->size * a + i, m->size * b + k) +=
                        rate.c[i][k] * (dot(weights[a], onSlope) + (a == m->nOwn - 1) * onMean);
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

static Vector armOfPoint(const Solid *solid, int point)
{
    const Site *site = &solid->d->sites[point];
    return subtract(site->position, linearValueOf(solid->d, site->cell).moment);
}

double rootOfMass(const Solid *solid, int point)
{
    const Site *site = &solid->d->sites[point];
    return sqrt(solid->density[site->cell] * site->volume);
}

void weighMotion(const Solid *solid, const Vector *u, Vector *atPoints)
{
    const Discretisation *d = solid->d;
    Vector *weights = NEW(Vector, solid->cells->mostNodes);
    for (int c = 0; c < d->nCells; c++) {
        const Tensor slope = findSlope(solid, c, u, weights);
        for (int p = d->pointStart[c]; p < d->pointStart[c + 1]; p++)
            atPoints[p] =
                scale(rootOfMass(solid, p), add(u[c], apply(slope, armOfPoint(solid, p))));
    }
    release(weights);
}

void addWeighedForces(const Solid *solid, const Vector *atPoints, Vector *forces)
{
    const Discretisation *d = solid->d;
    Vector *weights = NEW(Vector, solid->cells->mostNodes);
    for (int c = 0; c < d->nCells; c++) {
        Tensor onSlope = {0};
        for (int p = d->pointStart[c]; p < d->pointStart[c + 1]; p++) {
            const Vector force = scale(rootOfMass(solid, p), atPoints[p]);
            forces[c] = add(forces[c], force);
            onSlope = addOuter(onSlope, force, armOfPoint(solid, p));
        }
        const int *nodes = NULL, count = d->operations->cells->listNodes(d, c, &nodes);
        d->operations->cells->findSlopes(d, c, weights);
        for (int i = 0; i < count; i++)
            forces[nodes[i]] = add(forces[nodes[i]], apply(onSlope, weights[i]));
    }
    release(weights);
}
