#include "solidModels/explicit/godunov/kernels.h"

// Kept as a loop, since that is what the compiler vectorises.
#define FOR_EACH_FIELD(i) _Pragma("omp simd") for (int(i) = 0; (i) < N_FIELDS; (i)++)

static inline double greater(double a, double b)
{
    return a > b ? a : b;
}

static inline double lesser(double a, double b)
{
    return a < b ? a : b;
}

// The least and the greatest change from a cell's own values.
typedef struct {
    Fields low, high;
} Range;

static inline void widen(Range *range, int i, double change)
{
    range->low.c[i] = lesser(range->low.c[i], change);
    range->high.c[i] = greater(range->high.c[i], change);
}

static inline void fitFields(const Godunov *g, int cell, Fields *restrict slopes,
                             Range *restrict allowed)
{
    const Fields *own = &g->fields[cell];
    FOR_EACH_FIELD (i)
        slopes[0].c[i] = slopes[1].c[i] = slopes[2].c[i] = allowed->low.c[i] = allowed->high.c[i] =
            0;
    for (const Neighbour *n = g->neighbours + g->neighbourStart[cell];
         n < g->neighbours + g->neighbourStart[cell + 1]; n++) {
        const Fields *other = &g->fields[n->cell];
        prefetch(other + 8, sizeof *other);
        prefetch(n + 48, 1);
        FOR_EACH_FIELD (i) {
            const double change = other->c[i] - own->c[i];
            FOR_EACH_AXIS (k)
                slopes[k].c[i] += n->weight.c[k] * change;
            widen(allowed, i, change);
        }
    }
}

static inline double changeOver(const Fields *slopes, int i, const double *reach)
{
    return reach[0] * slopes[0].c[i] + reach[1] * slopes[1].c[i] + reach[2] * slopes[2].c[i];
}

// The share of a cell's slopes that does not carry its traction far beyond the load on a face.
// Without it, a sudden load overshoots by 4% in the first few cells.
static inline double shareWithinLoad(const Godunov *g, int surfaceFace, const Fields *slopes)
{
    const Solid *solid = g->solid;
    const FaceLoad *load = &solid->loads.faces[surfaceFace];
    const FluxPoint *p = &solid->d->flux[solid->d->firstSurface + surfaceFace];
    if (!isLoaded(load) || hasFoundation(load))
        return 1;
    Quad reached = {0};
    double variation = 1e-300;
    FOR_EACH_AXIS (k) {
        reached += p->delta.c[k] * combineQuads(slopes[k].q + 1, p->area.c);
        FOR_EACH_AXIS (j)
            variation += dotQuads(slopes[k].q[1 + j], slopes[k].q[1 + j]) * dot(p->area, p->area) *
                         dot(p->delta, p->delta);
    }
    const Quad wanted = quadAt(solid->forces.applied[surfaceFace].c) -
                        combineQuads(g->fields[p->left].q + 1, p->area.c);
    reached = combineRows(rowsAt(&solid->supports.mobility[surfaceFace]), reached);
    return 1 - fmin(fmax(dotQuads(reached, reached) - fmax(dotQuads(reached, wanted), 0), 0) /
                        variation,
                    1);
}

// Barth and Jespersen's limiter, halfway to each neighbour. Beyond the surface the slope is
// believed. A little slack keeps round-off from switching it.
static inline void limitSlopes(const Godunov *g, int cell, Fields *restrict slopes,
                               Range *restrict allowed)
{
    Range reached = {0};
    double most = 1;
    for (int k = g->firstSurfaceFace[cell]; k >= 0; k = g->nextSurfaceFace[k]) {
        const Vector reach = g->solid->d->flux[g->solid->d->firstSurface + k].delta;
        most = lesser(most, shareWithinLoad(g, k, slopes));
        FOR_EACH_FIELD (i)
            widen(allowed, i, 2 * changeOver(slopes, i, reach.c));
    }
    for (const Neighbour *n = g->neighbours + g->neighbourStart[cell];
         n < g->neighbours + g->neighbourStart[cell + 1]; n++)
        FOR_EACH_FIELD (i)
            widen(&reached, i, changeOver(slopes, i, n->reach.c));
    FOR_EACH_FIELD (i) {
        const double tiny = 1e-300 + 1e-4 * (allowed->high.c[i] - allowed->low.c[i]),
                     share = lesser(most,
                                    lesser((allowed->high.c[i] + tiny) / (reached.high.c[i] + tiny),
                                           (allowed->low.c[i] - tiny) / (reached.low.c[i] - tiny)));
        FOR_EACH_AXIS (k)
            slopes[k].c[i] *= share;
    }
}

// Forward Euler adds a diffusion of −c²Δt/2. Taking the Courant number off the slopes makes up for
// it.
static inline void flattenSlopes(const Godunov *g, int cell, Fields *slopes)
{
    const double share = greater(1 - g->solid->time.step * g->integrator->waves[cell].speed /
                                         g->integrator->lengths[cell],
                                 0);
    FOR_EACH_AXIS (k)
        FOR_EACH_FIELD (i)
            slopes[k].c[i] *= share;
}

// Central differences take the velocities' mean, and put no force on their jumps.
static inline Quad addCornerForces(const Godunov *g, int cell, const Fields *slopes)
{
    const Fields *own = &g->fields[cell];
    const Quad velocitySlopes[3] = {slopes[0].q[0], slopes[1].q[0], slopes[2].q[0]};
    Quad sum = {0};
    for (int i = g->corners.start[cell]; i < g->corners.start[cell + 1]; i++) {
        const CornerShape *shape = &g->corners.shape[i];
        const int point = g->corners.point[i];
        prefetch(shape + 48, sizeof *shape);
        prefetch(&g->impedances[i] + 48, sizeof(Tensor));
        const Quad stress = combineQuads(own->q + 1, shape->area.c) +
                            combineQuads(slopes[0].q + 1, shape->moment.c[0]) +
                            combineQuads(slopes[1].q + 1, shape->moment.c[1]) +
                            combineQuads(slopes[2].q + 1, shape->moment.c[2]),
                   inertia = combineRows(rowsAt(&g->impedances[i]),
                                         own->q[0] + combineQuads(velocitySlopes, shape->offset.c));
        const bool isCentral = g->centralDissipation > 0 && g->boundary.index[point] < 0;
        const Quad cornerForce = isCentral ? -stress : inertia - stress;
        if (isCentral)
            g->drifts[point] += inertia;
        g->cornerForces[point] += cornerForce;
        sum -= cornerForce;
    }
    return sum;
}

KERNEL void sumCornerForces(const Godunov *g)
{
    const Godunov own = *g; // which the stores below cannot change
    for (int c = 0, count = g->solid->d->nCells; c < count; c++) {
        Fields slopes[3];
        Range allowed;
        fitFields(&own, c, slopes, &allowed);
        if (own.isLimited)
            limitSlopes(&own, c, slopes, &allowed);
        if (own.isEuler)
            flattenSlopes(&own, c, slopes);
        own.forces[c] = addCornerForces(&own, c, slopes);
    }
}

KERNEL void solvePoints(const Godunov *g, const Quad *sums, Quad *velocities)
{
    const Tensor *mobilities = g->mobilities;
    for (int p = 0, count = g->nPoints; p < count; p++)
        velocities[p] = combineRows(rowsAt(&mobilities[p]), sums[p]);
}

// The rates of the rows of G, with that of u as their fourth lane; and the force.
static inline Fields gatherRates(const Godunov *g, int cell)
{
    Fields rates = {.q[3] = g->forces[cell]};
    for (int i = g->corners.start[cell]; i < g->corners.start[cell + 1]; i++) {
        const int point = g->corners.point[i];
        prefetch(&g->impedances[i] + 96, sizeof(Tensor));
        prefetch(&g->corners.weights[i] + 96, 1);
        const Quad v = g->velocities[point], motion = g->drifts ? v + g->drifts[point] : v;
        FOR_EACH_AXIS (k)
            rates.q[k] += motion[k] * g->corners.weights[i];
        rates.q[3] += combineRows(rowsAt(&g->impedances[i]), v);
    }
    return rates;
}

// Mass damping and work go by the rate of displacement. The cell's own velocity may differ a little
// from that even at rest, where it balances the jumps in stress.
static inline Quad acceleration(const Godunov *g, int cell, const Fields *rates, double weight)
{
    const Quad motion = {rates->q[0][3], rates->q[1][3], rates->q[2][3], 0};
    Quad force = rates->q[3];
    const Solid *solid = g->solid;
    const Space *space = &solid->mesh->space;
    const Fields *own = &g->fields[cell];
    const double mass = solid->mass[cell];
    force = addHoopForce(solid->d, cell, own->q + 1, force);
    if (space->nDimensions < 3)
        force = combineRows(rowsAt(&space->projector), force);
    if (g->integrator->hasBodyForce) {
        force += quadAt(solid->loads.bodyForce[cell].c);
        g->integrator->work.external +=
            weight * dot(solid->loads.bodyForce[cell], vectorOf(motion));
    }
    if (solid->time.massDamping > 0)
        g->integrator->work.damped +=
            weight * solid->time.massDamping * mass * dotQuads(motion, motion);
    return force * (1 / mass) - solid->time.massDamping * motion;
}

// Heun's form: y + Δt k₁, and then (y + ½Δt k₁) + ½Δt k₂.
KERNEL void moveCells(const Godunov *g, int first, double step, bool isSecondStage)
{
    const Godunov own = *g;
    const Solid *solid = g->solid;
    for (int c = first; c < first + BATCH_SIZE && c < solid->d->nCells; c++) {
        Tensor *G = &solid->gradients[c];
        Fields rates = gatherRates(&own, c), *halfway = &own.halfway[c], y;
        rates.q[3] = acceleration(&own, c, &rates, own.isEuler ? step : step / 2);
        prefetch(halfway + 16, sizeof *halfway);
#pragma GCC unroll 4
        for (int k = 0; k < 4; k++) {
            if (isSecondStage) {
                y.q[k] = halfway->q[k] + step / 2 * rates.q[k];
                continue;
            }
            y.q[k] = k < 3 ? (Quad){G->c[k][0], G->c[k][1], G->c[k][2], solid->u[c].c[k]}
                           : quadAt(solid->old.velocity[c].c);
            halfway->q[k] = y.q[k] + step / 2 * rates.q[k];
            y.q[k] += step * rates.q[k];
        }
        FOR_EACH_AXIS (k) {
            storeQuad(G->c[k], y.q[k]);
            solid->u[c].c[k] = y.q[k][3];
        }
        storeQuad(solid->old.velocity[c].c, y.q[3]);
    }
}

KERNEL void packFields(const Godunov *g, int first, const Workspace *work)
{
    for (int i = 0; i < work->batch.count; i++) {
        const Tensor *stress = &work->stresses[i];
        Fields *fields = &g->fields[first + i];
        fields->q[0] = quadAt(g->solid->old.velocity[first + i].c);
        FOR_EACH_AXIS (j)
            fields->q[1 + j] = (Quad){stress->c[0][j], stress->c[1][j], stress->c[2][j], 0};
    }
}
