#include "physics/diffusion/cellDiffusion.h"

#include <float.h>

#include "discretisation/reconstruction.h"
#include "discretisation/ties.h"
#include "physics/diffusion/interfaceLinks.h"

static void listCell(const Diffusion *diffusion, CellDiffusion *c, int cell)
{
    const Discretisation *d = diffusion->d;
    const int *nodes = NULL, count = d->operations->cells->listNodes(d, cell, &nodes);
    c->nodes.start[cell + 1] = c->nodes.start[cell];
    for (int i = 0; i < count; i++) {
        const bool follows =
            followsTwin(d, nodes[i]) && isBondedTo(d, diffusion->conducts, nodes[i]);
        const int node = follows ? twinOf(d, nodes[i]) : nodes[i];
        APPEND(c->nodes.items, c->nodes.start[cell + 1], node);
        c->nConducting[node] += conductsAt(diffusion, cell);
    }
    if (!conductsAt(diffusion, cell))
        return;
    c->laplacians[cell] = newDense(count, count);
    d->operations->cells->addLaplacian(d, cell, c->laplacians[cell]);
}

CellDiffusion *newCellDiffusion(const Diffusion *diffusion)
{
    const Discretisation *d = diffusion->d;
    CellDiffusion c = {{NEW(int, d->nCells + 1), NEW(int, 0)},
                       NEW(Dense, d->nCells),
                       .nConducting = NEW(double, localCount(d->halo))};
    for (int cell = 0; cell < d->nCells; cell++)
        listCell(diffusion, &c, cell);
    sumGhosts(d->halo, c.nConducting, 1);
    return duplicate(&c, 1, sizeof c);
}

static NodeConductivity conductivityOf(const Diffusion *diffusion, int cell, int a)
{
    const CellDiffusion *c = diffusion->cells;
    const double k = diffusion->conductivity[cell];
    return c->varying ? c->varying[c->nodes.start[cell] + a] : (NodeConductivity){k, k, 0};
}

// Out of a cell's a-th node. Values count from the cell's, to keep digits.
static double outflow(const Diffusion *diffusion, const double *values, int cell, int a)
{
    const CellDiffusion *c = diffusion->cells;
    const int *nodes = c->nodes.items + c->nodes.start[cell];
    double sum = 0;
    for (int b = 0; b < c->laplacians[cell].nRows; b++)
        sum += *entryOf(c->laplacians[cell], b, a) * conductivityOf(diffusion, cell, b).secant *
               (values[nodes[b]] - diffusion->d->linearValues[nodes[b]].mean * values[cell]);
    return sum;
}

Flows findCellFlows(const Diffusion *diffusion, const double *values, double *inflows)
{
    const Discretisation *d = diffusion->d;
    const CellDiffusion *c = diffusion->cells;
    Flows flows = {0};
    memset(inflows, 0, (size_t)localCount(d->halo) * sizeof *inflows);
    for (int cell = 0; cell < d->nCells; cell++)
        for (int a = 0; a < c->laplacians[cell].nRows; a++) {
            const double k = diffusion->conductivity[cell];
            inflows[c->nodes.items[c->nodes.start[cell] + a]] -=
                outflow(diffusion, values, cell, a);
            flows.roundOff +=
                4 * DBL_EPSILON * k * *entryOf(c->laplacians[cell], a, a) * fabs(values[cell]);
        }
    sumGhosts(d->halo, inflows, 1);
    for (int k = 0; k < d->firstInterface; k++)
        flows.carried += fabs(inflows[d->nCells + k]);
    return flows;
}

// Those of other ranks are, if any cell there conducts.
static bool isFreeNode(const Diffusion *diffusion, int node)
{
    return node < diffusion->d->nNodes ? isFreeValue(diffusion, node)
                                       : diffusion->cells->nConducting[node] > 0;
}

static void addRow(const Diffusion *diffusion, const double *values, int cell, int a, double factor,
                   int size, Dense matrix)
{
    const Discretisation *d = diffusion->d;
    const CellDiffusion *c = diffusion->cells;
    const int *nodes = c->nodes.items + c->nodes.start[cell], count = c->laplacians[cell].nRows,
              row = size * (a + 1) - 1, k = nodes[a] - d->nCells;
    for (int b = 0, mean = 0; b < count; b++) {
        const NodeConductivity at = conductivityOf(diffusion, cell, b);
        const double entry = factor * *entryOf(c->laplacians[cell], b, a);
        *entryOf(matrix, row, size * (b + 1) - 1) +=
            isFreeNode(diffusion, nodes[b]) * entry * at.own;
        if (d->linearValues[nodes[b]].mean > 0)
            mean = b;
        else if (isFreeNode(diffusion, nodes[mean]))
            *entryOf(matrix, row, size * (mean + 1) - 1) +=
                entry * at.derivative * values[nodes[b]];
    }
    double derivative = 0;
    if (k >= 0 && k < d->firstInterface)
        flowFromOutside(diffusion, k, values[nodes[a]], &derivative);
    *entryOf(matrix, row, row) += factor * derivative;
}

void addCellDerivatives(const Diffusion *diffusion, const double *values, int cell, double factor,
                        int size, Dense matrix)
{
    const Lists nodes = diffusion->cells->nodes;
    for (int a = 0; a < nodes.start[cell + 1] - nodes.start[cell]; a++)
        if (!isFreeNode(diffusion, nodes.items[nodes.start[cell] + a]))
            *entryOf(matrix, size * (a + 1) - 1, size * (a + 1) - 1) = 1;
        else if (conductsAt(diffusion, cell))
            addRow(diffusion, values, cell, a, factor, size, matrix);
}

// Beyond its faces' centres: its integration points are over a third of the way to its corners.
static double reachOfCell(const Discretisation *d, int cell)
{
    double reach = 0;
    for (int p = d->pointStart[cell]; p < d->pointStart[cell + 1]; p++)
        reach = fmax(reach,
                     3 * magnitude(subtract(d->sites[p].position, d->linearValues[cell].moment)));
    return reach;
}

void extendToFaces(const Diffusion *diffusion, double *values)
{
    const Discretisation *d = diffusion->d;
    const CellDiffusion *c = diffusion->cells;
    double *sums = NEW(double, localCount(d->halo));
    for (int cell = 0; cell < d->nCells; cell++) {
        const Vector slope = scalarSlope(d, values, cell);
        const double reach = reachOfCell(d, cell);
        for (int a = 0; a < c->laplacians[cell].nRows; a++) {
            const int node = c->nodes.items[c->nodes.start[cell] + a];
            const LinearValue linear = d->linearValues[node];
            // A cyclic face's place is that of one side, so it takes no slope there.
            const Vector offset =
                addScaled(linear.moment, -linear.mean, d->linearValues[cell].moment);
            sums[node] +=
                linear.mean * values[cell] + (magnitude(offset) < reach) * dot(slope, offset);
        }
    }
    sumGhosts(d->halo, sums, 1);
    for (int node = sampleCount(d); node < d->nNodes; node++)
        values[node] = sums[node] / fmax(c->nConducting[node], 1);
    updateGhosts(d->halo, values, sizeof *values);
    release(sums);
}

// The cells, and then the links.
typedef struct {
    const Diffusion *diffusion;
    const double *values, *storage;
    int *nodes; // room for one element
    double *room;
} Assembly;

static int listNodes(const void *context, int element, const int **nodes)
{
    Assembly *assembly = (Assembly *)context;
    const Discretisation *d = assembly->diffusion->d;
    const CellDiffusion *c = assembly->diffusion->cells;
    if (element >= d->nCells)
        return listLinkNodes(c->links, element - d->nCells, nodes);
    int count = 0;
    for (int i = c->nodes.start[element]; i < c->nodes.start[element + 1]; i++)
        APPEND(assembly->nodes, count,
               c->links ? localIndex(c->links->halo, globalId(d->halo, c->nodes.items[i]))
                        : c->nodes.items[i]);
    *nodes = assembly->nodes;
    return count;
}

static Dense findMatrix(const void *context, int element)
{
    Assembly *assembly = (Assembly *)context;
    const Diffusion *diffusion = assembly->diffusion;
    const int *nodes = NULL, count = listNodes(context, element, &nodes);
    double *room = assembly->room =
        reserve(assembly->room, (size_t)count * (size_t)count, sizeof *room);
    const Dense matrix = takeDense(&room, count, count);
    if (element >= diffusion->d->nCells) {
        addLinkDerivatives(diffusion->cells->links, element - diffusion->d->nCells, matrix);
        return matrix;
    }
    addCellDerivatives(diffusion, assembly->values, element, 1, 1, matrix);
    *entryOf(matrix, count - 1, count - 1) += diffusion->rate * assembly->storage[element];
    return matrix;
}

CondensedFactors *factoriseDiffusion(const Diffusion *diffusion, const double *values,
                                     const double *storage, bool isLinear)
{
    const InterfaceLinks *links = diffusion->cells->links;
    Assembly assembly = {diffusion, values, storage, NEW(int, 0), NEW(double, 0)};
    CondensedFactors *factors = newCondensedFactors(
        links ? links->halo : diffusion->d->halo, 1,
        (ElementSource){diffusion->d->nCells + (links ? links->count : 0), &assembly, listNodes,
                        findMatrix, .isDefinite = isLinear});
    release(assembly.nodes);
    release(assembly.room);
    return factors;
}
