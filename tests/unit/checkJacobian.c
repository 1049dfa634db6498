// Prints how far a case's Jacobian, times a random step, is from central differences of its
// residual, relative to the size of those. Usage: checkJacobian -case DIR [-parallel]
#include "caseProgram.h"
#include "solid/cells/cellMatrices.h"
#include "solid/jacobian.h"
#include "solid/residual.h"
#include "solid/unknowns.h"
#include "solidModels/stepping.h"

// The same on every rank, in [-1, 1).
static double noise(GlobalId unknown, uint64_t seed)
{
    uint64_t bits = ((uint64_t)unknown + 1) * 0x9e3779b97f4a7c15U + seed;
    for (int i = 0; i < 2; i++)
        bits = (bits ^ (bits >> 29U)) * 0xbf58476d1ce4e5b9U;
    return (double)(bits >> 11U) * 0x1p-52 - 1;
}

static double *randomUnknowns(const Solid *solid, uint64_t seed)
{
    double *values = NEW(double, unknownCount(solid));
    for (int i = 0; i < unknownCount(solid); i++)
        values[i] = noise(solid->d->halo->first * blockSize(solid) + i, seed);
    for (int node = 0; node < solid->d->nNodes; node++) {
        packNode(
            solid,
            scale(!isLed(solid->d, node), keepFree(solid, node, unpackNode(solid, values, node))),
            values, node);
        if (hasScalarUnknowns(solid))
            values[scalarRow(solid, node)] *= isFreeScalar(solid, node);
    }
    return values;
}

static double rowProduct(const SparseRows *rows, int row, const double *vector)
{
    double sum = 0;
    for (int i = rows->start[row]; i < rows->start[row + 1]; i++)
        sum += rows->value[i] * vector[rows->column[i]];
    return sum;
}

static void multiplyRows(const Solid *solid, const double *step, double *product)
{
    const SparseMatrix matrix = findJacobian(solid);
    int total = 0;
    const double *wholeStep = gatherEverywhere(step, unknownCount(solid), sizeof *step, &total);
    for (int i = 0; i < unknownCount(solid); i++)
        product[i] = rowProduct(&matrix.own, i, step) + rowProduct(&matrix.other, i, wholeStep);
}

// The vectors have the cells' own unknowns after those of the local nodes.
static void multiplyCells(const Solid *solid, const double *step, double *product)
{
    const CellMatrices matrices = cellMatrices(solid);
    const ElementSource source = matrices.source;
    const int size = blockSize(solid), nOwned = size * solid->d->nNodes,
              nLocal = size * localCount(matrices.halo);
    double *x = NEW(double, nLocal + solid->inCells.count),
           *y = NEW(double, nLocal + solid->inCells.count);
    for (int i = 0; i < unknownCount(solid); i++)
        x[i < nOwned ? i : i - nOwned + nLocal] = step[i];
    updateGhosts(matrices.halo, x, (size_t)size * sizeof *x);
    for (int e = 0; e < source.count; e++) {
        const int *nodes = NULL, count = size * source.listNodes(source.context, e, &nodes);
        int *places = NEW(int, count + source.nInternal);
        for (int i = 0; i < count + source.nInternal; i++)
            places[i] = i < count ? size * nodes[i / size] + i % size
                                  : nLocal + e * source.nInternal + i - count;
        const Dense matrix = source.findMatrix(source.context, e);
        for (int i = 0; i < matrix.nRows * matrix.nColumns; i++)
            y[places[i % matrix.nRows]] += matrix.values[i] * x[places[i / matrix.nRows]];
    }
    sumGhosts(matrices.halo, y, size);
    for (int i = 0; i < unknownCount(solid); i++)
        product[i] = y[i < nOwned ? i : i - nOwned + nLocal];
}

static void check(Simulation *simulation)
{
    Solid *solid = simulation->solid;
    const int n = unknownCount(solid);

    const double cellSize = solid->mesh->size /
                            pow(solid->mesh->nCellsInAll, 1.0 / solid->mesh->space.nDimensions),
                 h = (solid->laws.canYield && !isFiniteStrain(solid) ? 1e-7 : 1e-5) * cellSize;
    beginStep(&simulation->model, simulation->clock.deltaT, simulation->clock.deltaT);
    moveSolid(solid, (isFiniteStrain(solid) ? 0.02 : 0.003) * cellSize, randomUnknowns(solid, 1));
    double *step = randomUnknowns(solid, 2), *behind = NEW(double, n), *ahead = NEW(double, n),
           sums[2] = {0};
    findResidual(solid, ahead);
    double *product = NEW(double, n);
    (solid->cells ? multiplyCells : multiplyRows)(solid, step, product);
    moveSolid(solid, -h, step);
    findResidual(solid, behind);
    moveSolid(solid, 2 * h, step);
    findResidual(solid, ahead);
    for (int i = 0; i < n; i++) {
        const double difference = (behind[i] - ahead[i]) / (2 * h);
        sums[0] = fmax(sums[0], fabs(product[i] - difference));
        sums[1] = fmax(sums[1], fabs(difference));
    }
    maxOverRanks(sums, 2);
    logLine("error %g", sums[0] / sums[1]);
}

int main(int argc, char **argv)
{
    return runOnCase(argc, argv, TO_EMBED, check);
}
