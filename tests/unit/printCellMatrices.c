// Prints a small hybrid case: each node as "node mean x y z", and its part of a random displacement
// and of the forces that follow; then each cell as "cell" and its nodes, and "matrix" and its
// entries. Usage: printCellMatrices -case DIR
#include "caseProgram.h"
#include "solid/cells/cellMatrices.h"
#include "solid/loads/loads.h"
#include "solid/residual.h"
#include "solid/timeSchemes.h"
#include "solid/unknowns.h"

static void printNumbers(const char *word, const double *values, int count)
{
    printf("%s", word);
    for (int i = 0; i < count; i++)
        printf(" %.17g", values[i]);
    printf("\n");
}

static void show(Simulation *simulation)
{
    Solid *solid = simulation->solid;
    const int size = blockSize(solid);
    double *step = NEW(double, unknownCount(solid)), *forces = NEW(double, unknownCount(solid));
    for (int i = 0; i < unknownCount(solid); i++)
        step[i] = 1e-6 * sin(1e3 * i * i);
    setRates(solid, (TimeScheme){.kind = SCHEME_STATIC}, 1);
    setLoads(solid, (Moment){.time = 1, .progress = 1, .share = 1, .end = 1});
    measureStabilisingModuli(solid);
    moveSolid(solid, 1, step);
    findResidual(solid, forces);
    for (int node = 0; node < solid->d->nNodes; node++) {
        const LinearValue value = linearValueOf(solid->d, node);
        packNode(solid, solid->u[node], step, node);
        printNumbers("node", (const double *)&value, 4);
        printNumbers("displacement", step + node * size, size);
        printNumbers("force", forces + node * size, size);
    }
    const ElementSource source = cellMatrices(solid).source;
    for (int cell = 0; cell < source.count; cell++) {
        const int *nodes = NULL, count = source.listNodes(source.context, cell, &nodes);
        printf("cell");
        for (int i = 0; i < count; i++)
            printf(" %d", nodes[i]);
        const Dense matrix = source.findMatrix(source.context, cell);
        printNumbers("\nmatrix", matrix.values, matrix.nRows * matrix.nColumns);
    }
}

int main(int argc, char **argv)
{
    return runOnCase(argc, argv, TO_RUN, show);
}
