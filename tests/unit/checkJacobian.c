// Prints how far a case's Jacobian, times a random step, is from central differences of its
// residual, relative to the size of those. Usage: checkJacobian -case DIR [-parallel]
#include "caseProgram.h"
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

static void check(Simulation *simulation)
{
    Solid *solid = simulation->solid;
    const int n = unknownCount(solid);

    const double cellSize = solid->mesh->size /
                            pow(solid->mesh->nCellsInAll, 1.0 / solid->mesh->space.nDimensions),
                 h = 1e-5 * cellSize;
    beginStep(&simulation->model, simulation->clock.deltaT, simulation->clock.deltaT);
    moveSolid(solid, (isFiniteStrain(solid) ? 0.02 : 0.003) * cellSize, randomUnknowns(solid, 1));
    double *step = randomUnknowns(solid, 2), *behind = NEW(double, n), *ahead = NEW(double, n),
           sums[2] = {0};
    findResidual(solid, ahead);
    const SparseMatrix matrix = findJacobian(solid);
    moveSolid(solid, -h, step);
    findResidual(solid, behind);
    moveSolid(solid, 2 * h, step);
    findResidual(solid, ahead);
    int total = 0;
    const double *wholeStep = gatherEverywhere(step, n, sizeof *step, &total);
    for (int i = 0; i < n; i++) {
        const double difference = (behind[i] - ahead[i]) / (2 * h);
        sums[0] = fmax(sums[0], fabs(rowProduct(&matrix.own, i, step) +
                                     rowProduct(&matrix.other, i, wholeStep) - difference));
        sums[1] = fmax(sums[1], fabs(difference));
    }
    maxOverRanks(sums, 2);
    logLine("error %g", sums[0] / sums[1]);
}

int main(int argc, char **argv)
{
    return runOnCase(argc, argv, TO_EMBED, check);
}
