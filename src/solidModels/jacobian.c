// The exact derivative of the residual, row by row.
#include "core/memory.h"
#include "solidModels/residual.h"

static ForceSlope *findForceSlopes(const Solid *solid)
{
    const Discretisation *d = solid->d;
    ForceSlope *slopes = NEW(ForceSlope, d->nFlux);
    Tensor gradients[BATCH_SIZE], stresses[BATCH_SIZE];
    Tangent tangents[BATCH_SIZE];
    for (int first = 0; first < d->nFlux; first += BATCH_SIZE) {
        const LawBatch batch = {d->nFlux - first < BATCH_SIZE ? d->nFlux - first : BATCH_SIZE,
                                gradients, stresses, tangents};
        for (int i = 0; i < batch.count; i++)
            gradients[i] = gradientAtPoint(d, first + i, solid->u, solid->gradients);
        evaluateLaw(solid->material.law, &batch);
        for (int i = 0; i < batch.count; i++)
            slopes[first + i] = forceSlope(d, first + i, &tangents[i].c[0][0]);
    }
    return slopes;
}

static void addToDiagonal(BlockRow *row, int node, double factor, Tensor block)
{
    Tensor *diagonal = blockOf(row, node);
    *diagonal = tensorAddScaled(*diagonal, factor, block);
}

// Fixed directions leave the equations, as rows and as columns.
static void constrain(const Solid *solid, int node, BlockRow *row)
{
    const int nCells = solid->d->nCells;
    if (node >= nCells)
        addToDiagonal(row, node, 1, supportStiffness(solid, node - nCells));
    for (int i = 0; i < row->count; i++) {
        if (node >= nCells)
            row->blocks[i] = product(solid->mobility[node - nCells], row->blocks[i]);
        if (row->nodes[i] >= nCells)
            row->blocks[i] = product(row->blocks[i], solid->mobility[row->nodes[i] - nCells]);
    }
    if (node >= nCells)
        addToDiagonal(row, node, solid->stiffness[node], solid->loads[node - nCells].fixed);
    const int body = bodyOfNode(solid, node);
    for (int k = solid->freeMotionStart[body]; k < solid->freeMotionStart[body + 1]; k++) {
        const Vector direction = solid->mesh->space.basis[solid->freeMotions[k].pinnedComponent];
        if (solid->freeMotions[k].pinnedCell == node)
            addToDiagonal(row, node, solid->stiffness[node], outer(direction, direction));
    }
}

static void intoBasis(const Space *space, BlockRow *row)
{
    Tensor basis;
    memcpy(&basis, space->basis, sizeof basis);
    for (int i = 0; space->nDimensions < 3 && i < row->count; i++)
        row->blocks[i] = product(basis, product(row->blocks[i], transpose(basis)));
}

// On a mesh along the axes most entries are zero but for round-off, and are left out.
static void emitRows(const Solid *solid, int node, BlockRow *row, SparseMatrix *matrix)
{
    const int size = blockSize(solid);
    const double negligible = 1e-14 * solid->stiffness[node];
    sortNodes(row->nodes, row->count);
    for (int i = 0; i < size; i++) {
        for (int k = 0; k < row->count; k++) {
            const int column = row->nodes[k];
            const double *values = row->blocks[row->slot[column] - 1].c[i];
            for (int j = 0; j < size; j++)
                if (fabs(values[j]) > negligible || (column == node && i == j))
                    addMatrixEntry(matrix, solid->d->halo, column, j, values[j]);
        }
        endMatrixRow(matrix, node * size + i);
    }
    for (int k = 0; k < row->count; k++)
        row->slot[row->nodes[k]] = 0;
    row->count = 0;
}

SparseMatrix findJacobian(const Solid *solid)
{
    const Discretisation *d = solid->d;
    SparseMatrix matrix = newSparseMatrix(d->nNodes, blockSize(solid), d->halo, blockSize(solid));
    const MemoryMark mark = memoryMark();
    const ForceSlope *slopes = findForceSlopes(solid);
    const Incidence incidence = findIncidence(d);
    BlockRow row = {.slot = NEW(int, localCount(d->halo))};
    for (int node = 0; node < d->nNodes; node++) {
        for (int i = incidence.start[node]; i < incidence.start[node + 1]; i++) {
            const int signedPoint = incidence.points[i],
                      point = signedPoint < 0 ? ~signedPoint : signedPoint;
            addForceDerivatives(d, point, &slopes[point], signedPoint < 0 ? 1 : -1, &row);
        }
        constrain(solid, node, &row);
        intoBasis(&d->mesh->space, &row);
        emitRows(solid, node, &row, &matrix);
    }
    releaseSince(mark);
    return matrix;
}
