// Prints a small case's nodes, as "node x y z volume isTied", and its stiffness with no pins or
// supports but the case's own, as "entry row column value". Usage: printMatrices -case DIR
#include "caseProgram.h"
#include "solid/jacobian.h"
#include "solid/loads/loads.h"
#include "solid/residual.h"
#include "solid/timeSchemes.h"
#include "solid/unknowns.h"

static void show(Simulation *simulation)
{
    Solid *solid = simulation->solid;
    setRates(solid, (TimeScheme){.kind = SCHEME_STATIC}, 1);
    setLoads(solid, (Moment){.time = 1, .progress = 1, .share = 1, .end = 1});
    findResidual(solid, NEW(double, unknownCount(solid)));
    const SparseMatrix matrix = findJacobian(solid);
    for (int node = 0; node < solid->d->nNodes; node++) {
        const Vector x = nodePosition(solid->d, node);
        logLine("node %.17g %.17g %.17g %.17g %d", x.c[0], x.c[1], x.c[2], solid->d->volume[node],
                isTied(solid->d, node));
    }
    for (int row = 0; row < matrix.nRows; row++)
        for (int i = matrix.own.start[row]; i < matrix.own.start[row + 1]; i++)
            logLine("entry %d %d %.17g", row, matrix.own.column[i], matrix.own.value[i]);
}

int main(int argc, char **argv)
{
    return runOnCase(argc, argv, TO_EMBED, show);
}
