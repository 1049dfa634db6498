#include "physics/diffusion/transport.h"

#include <float.h>

#include "physics/diffusion/cellDiffusion.h"
#include "physics/diffusion/interfaceLinks.h"
#include "solid/materialPoints.h"

// A latent heat moves its front by about a cell in an iteration. A linear case needs a second
// iteration only for what its iterative solver has left.
enum { MOST_ITERATIONS = 500, MOST_LINEAR_ITERATIONS = 10 };

// On a cut through the mesh. Up to so many cells, a factorisation is quicker than multigrid.
static const double largestFastFront = 400.0 / 3;

typedef struct {
    Solid *solid;
    Transport *t;
    double *values;
    double *sources, *capacities; // in each cell: per second, and per unit of φ
    double *imbalances, *change;
    double imbalance, allowed; // sums of sizes
} Solve;

Transport *newTransport(Solid *solid, const Scalar *scalar, Diffusion *diffusion, double tolerance)
{
    const Transport t = {solid,
                         scalar,
                         diffusion,
                         NEW(TransportMaterial, solid->d->nMaterials),
                         .gainName = scalar->name,
                         .tolerance = tolerance,
                         .gain = NEW(double, solid->d->nCells),
                         .oldGain = NEW(double, solid->d->nNodes)};
    diffusion->atEnds = NEW(double, 2 * diffusion->d->nFacePoints);
    if (diffusion->cells)
        diffusion->cells->varying =
            NEW(NodeConductivity, diffusion->cells->nodes.start[solid->d->nCells]);
    return duplicate(&t, 1, sizeof t);
}

static void forgetMatrix(Transport *t)
{
    releaseLinearSolver(t->solver);
    releaseCondensedFactors(t->factors);
    t->solver = NULL;
    t->factors = NULL;
}

void relinkTransport(Transport *t)
{
    CellDiffusion *cells = t->diffusion->cells;
    forgetMatrix(t);
    releaseLinks(cells->links);
    cells->links = findInterfaceLinks(t->solid, t->diffusion);
}

// Before the solid has found which faces touch, any interface may yet decide a body's level.
static Least findAdrift(const Transport *t)
{
    const Solid *solid = t->solid;
    const InterfaceLinks *links = t->crossesInterfaces ? t->diffusion->cells->links : NULL;
    bool *isLinked = NEW(bool, sampleCount(solid->d));
    for (int k = 0; t->crossesInterfaces && k < solid->d->firstInterface; k++)
        isLinked[solid->d->nCells + k] = solid->conditions[patchOf(solid->d, k)].isInterface;
    if (links)
        markLinkedNodes(links, isLinked);
    const Least adrift = findUnanchored(t->diffusion, isLinked);
    release(isLinked);
    return adrift;
}

void checkTransportStep(Transport *t, double time, double step)
{
    const Diffusion *diffusion = t->diffusion;
    const size_t bytes = (size_t)diffusion->d->nSurfaceFaces * sizeof(ScalarLoad);
    ScalarLoad *before = duplicate(diffusion->loads, bytes, 1);
    bool changed = beginDiffusionStep(t->diffusion, time, step, t->oldStep), isNonlinear = false;
    for (int k = 0; k < diffusion->d->nSurfaceFaces; k++) {
        changed |= before[k].transfer != diffusion->loads[k].transfer || before[k].radiance > 0;
        isNonlinear |= diffusion->loads[k].radiance > 0;
    }
    release(before);
    for (int i = 0; i < diffusion->d->nMaterials; i++)
        isNonlinear |=
            usesArgument(&t->materials[i].conductivity) || usesArgument(&t->materials[i].capacity);
    t->isLinear = !onAnyRank(isNonlinear);
    if (onAnyRank(changed) && t->isLinear)
        forgetMatrix(t);
    const Least adrift = diffusion->order == 0 ? findAdrift(t) : NONE_YET;
    if (adrift.value == 0)
        failAt(t->scalar->dict->place,
               "the body at %s has only flux conditions, so nothing decides its steady "
               "%s. Fix that on a patch, or choose a transient scheme in ddtSchemes",
               vectorText(adrift.position), t->scalar->noun);
}

static const Property *capacityOf(const Solve *c, int cell)
{
    return &c->t->materials[c->solid->d->materialOf[cell]].capacity;
}

static void store(const Solve *c, int cell)
{
    const Solid *solid = c->solid;
    const MaterialPoint at = materialPointOfNode(solid, cell);
    const double mass = (c->t->isPerMass ? solid->density[cell] : 1) * solid->mesh->volume[cell];
    c->t->gain[cell] = mass * integrateProperty(capacityOf(c, cell), at, c->t->scalar->old[cell]);
    c->capacities[cell] = mass * checkedPropertyAt(capacityOf(c, cell), &at, false);
}

// The mean between the two nodes' values, which is exact in steady flow along a line.
static double conductivityAt(const Solve *c, int point)
{
    const Discretisation *d = c->t->diffusion->d;
    const Property *k = &c->t->materials[d->flux[point].material].conductivity;
    const double from = c->values[d->flux[point].left], to = c->values[d->flux[point].right];
    MaterialPoint at = materialPointAt(c->solid, d, point);
    double *ends = c->t->diffusion->atEnds + 2 * point;
    if (!usesArgument(k))
        return ends[0] = ends[1] = checkedPropertyAt(k, &at, false);
    for (int side = 0; side < 2; side++) {
        at.scalars[c->t->scalar->slot] = side ? to : from;
        ends[side] = checkedPropertyAt(k, &at, false);
    }
    return fabs(to - from) > 1e-6 * fabs(to) ? integrateProperty(k, at, from) / (to - from)
                                             : (ends[0] + ends[1]) / 2;
}

// The derivative is by a difference.
static NodeConductivity conductivityBetween(const Property *k, MaterialPoint at, double from,
                                            double to)
{
    const double step = 1e-4 * k->argument.resolution;
    at.scalars[k->argument.slot] = to;
    const double own = checkedPropertyAt(k, &at, false),
                 secant = fabs(to - from) > 1e-9 * fabs(to)
                              ? integrateProperty(k, at, from) / (to - from)
                              : own;
    at.scalars[k->argument.slot] += step;
    return (NodeConductivity){secant, own, (propertyAt(k, &at) - own) / step};
}

static void setCellConductivity(const Solve *c, int cell)
{
    const Diffusion *diffusion = c->t->diffusion;
    const Property *k = &c->t->materials[diffusion->d->materialOf[cell]].conductivity;
    const MaterialPoint at = materialPointOfNode(c->solid, cell);
    CellDiffusion *cells = diffusion->cells;
    const double own = diffusion->conductivity[cell] = checkedPropertyAt(k, &at, false);
    NodeConductivity last = {own, own, 0};
    for (int i = cells->nodes.start[cell]; cells->varying && i < cells->nodes.start[cell + 1];
         i++) {
        const int node = cells->nodes.items[i];
        if (usesArgument(k) && diffusion->d->linearValues[node].mean > 0)
            last = conductivityBetween(k, at, c->values[cell], c->values[node]);
        cells->varying[i] = last;
        last.secant = last.own;
    }
}

static void evaluate(Solve *c)
{
    const Diffusion *diffusion = c->t->diffusion;
    const Discretisation *d = diffusion->d;
    for (int cell = 0; diffusion->cells && cell < d->nCells; cell++)
        if (conductsAt(diffusion, cell))
            setCellConductivity(c, cell);
    for (int point = 0; !diffusion->cells && point < d->nFacePoints; point++)
        if (diffusion->conducts[d->flux[point].material])
            diffusion->conductivity[point] = conductivityAt(c, point);
    Flows flows = findInflows(diffusion, c->values, c->imbalances);
    for (int cell = 0; cell < d->nCells; cell++) {
        if (diffusion->order > 0 && conductsAt(diffusion, cell))
            store(c, cell);
        const double stored =
            diffusion->rate * c->t->gain[cell] - diffusion->memory * c->t->oldGain[cell];
        c->imbalances[cell] += c->sources[cell] - stored;
        flows.carried += fabs(c->sources[cell]) + fabs(stored);
        flows.roundOff +=
            4 * DBL_EPSILON * diffusion->rate * c->capacities[cell] * fabs(c->values[cell]);
    }
    keepFreeImbalances(diffusion, c->imbalances);
    double sums[2] = {0, c->t->tolerance * flows.carried + flows.roundOff};
    for (int node = 0; node < d->nNodes; node++)
        sums[0] += fabs(c->imbalances[node]);
    sumOverRanks(sums, 2);
    c->imbalance = sums[0];
    c->allowed = sums[1];
}

static void addRow(const void *context, int node, BlockRow *row)
{
    const Solve *c = context;
    addInflowDerivatives(c->t->diffusion, c->values, node, 1, row);
    if (node < c->solid->d->nCells)
        blockOf(row, node)->pp += c->t->diffusion->rate * c->capacities[node];
}

static void linearise(Solve *c)
{
    Transport *t = c->t;
    if ((t->solver || t->factors) && t->isLinear)
        return;
    if (t->diffusion->cells) {
        forgetMatrix(t);
        t->factors = factoriseDiffusion(t->diffusion, c->values, c->capacities, t->isLinear);
        return;
    }
    const bool isDirect = estimateFrontSize(c->solid->d, 1) < largestFastFront;
    const SparseMatrix matrix = scalarMatrix(t->diffusion, (RowMaker){addRow, c});
    if (t->solver && renewMatrix(t->solver, &matrix))
        return;
    releaseLinearSolver(t->solver);
    t->solver = newLinearSolver(matrix, (LinearSetup){.method = !isDirect     ? SOLVE_SCALAR
                                                                : t->isLinear ? SOLVE_DIRECT
                                                                              : SOLVE_REFACTORING});
}

// Stops a cell where it has taken the content that the linearised step gave it, as within a latent
// heat.
static double changeWithinContent(const Solve *c, int cell, double change)
{
    const Property *capacity = capacityOf(c, cell);
    MaterialPoint at = materialPointOfNode(c->solid, cell);
    const double from = at.scalars[c->t->scalar->slot],
                 given = fabs(propertyAt(capacity, &at) * change);
    double share = 1;
    for (int i = 1; i <= 40; i++) {
        at.scalars[c->t->scalar->slot] = from + share * change;
        const bool isTooFar = fabs(integrateProperty(capacity, at, from)) > given;
        if (i == 1 && !isTooFar)
            break;
        share += ldexp(isTooFar ? -1 : 1, -i);
    }
    return share * change;
}

// From cold, radiation's first step would overshoot many times. So none raises φ by over a quarter.
static double allowedShare(const Solve *c)
{
    double largest[2] = {100, 0};
    for (int node = 0; node < c->solid->d->nNodes; node++) {
        largest[0] = fmax(largest[0], fabs(c->values[node]));
        largest[1] = fmax(largest[1], fabs(c->change[node]));
    }
    maxOverRanks(largest, 2);
    return c->t->isLinear ? 1 : fmin(1, 0.25 * largest[0] / largest[1]);
}

static void improve(Solve *c)
{
    const Discretisation *d = c->solid->d;
    linearise(c);
    if (c->t->factors)
        solveCondensed(c->t->factors, c->imbalances, c->change);
    else
        solveLinear(c->t->solver, c->imbalances, c->change,
                    fmax(c->allowed, c->t->isLinear ? 0 : 1e-4 * c->imbalance) /
                        globalSum(d->nNodes));
    const double share = allowedShare(c);
    for (int node = 0; node < d->nNodes; node++) {
        const bool followsContent =
            node < d->nCells && c->t->diffusion->order > 0 && usesArgument(capacityOf(c, node));
        c->values[node] += followsContent ? changeWithinContent(c, node, share * c->change[node])
                                          : share * c->change[node];
    }
    holdFixedValues(c->t->diffusion, c->values);
    evaluate(c);
}

const Scalar *solveTransport(Transport *t, double time, double step)
{
    const Discretisation *d = t->solid->d;
    Solve c = {t->solid,
               t,
               t->scalar->values,
               NEW(double, d->nCells),
               NEW(double, d->nCells),
               NEW(double, localCount(d->halo)),
               .change = NEW(double, d->nNodes)};
    checkTransportStep(t, time, step);
    for (int cell = 0; cell < d->nCells; cell++)
        c.sources[cell] =
            d->mesh->volume[cell] * scalarLoadAt(&t->materials[d->materialOf[cell]].source, cell,
                                                 d->mesh->cellCentre[cell], (Moment){.time = time});
    holdFixedValues(t->diffusion, c.values);
    evaluate(&c);
    for (int i = 0;
         c.imbalance > c.allowed && i < (t->isLinear ? MOST_LINEAR_ITERATIONS : MOST_ITERATIONS);
         i++)
        improve(&c);
    void *spent[] = {c.sources, c.capacities, c.imbalances, c.change};
    for (int i = 0; i < COUNT(spent); i++)
        release(spent[i]);
    return c.imbalance <= c.allowed ? NULL : t->scalar;
}

void endTransportStep(Transport *t, double step)
{
    memcpy(t->oldGain, t->gain, (size_t)t->solid->d->nCells * sizeof(double));
    t->oldStep = step;
}

void addTransportBlocks(const Transport *t, StateBlocks *blocks)
{
    addNodeBlocks(blocks, format("%s gain", t->gainName), t->oldGain, 1);
    addSingleBlock(blocks, format("%s step", t->gainName), &t->oldStep, 1);
}
