#include "linearAlgebra/sparseMatrix.h"

#include <limits.h>
#include <stdlib.h>

#include "core/memory.h"

static SparseRows newRows(int nRows)
{
    return (SparseRows){NEW(int, nRows + 1), NEW(int, 1), NEW(double, 1), 0};
}

void checkUnknownCount(const Halo *halo, int blockSize)
{
    if (globalSum(halo->nOwned) * blockSize > INT_MAX)
        fail(SOLIDFOAM_SYSTEM_FAILURE,
             "the case has over 2^31 unknowns, more than this PETSc can number");
}

SparseMatrix newSparseMatrix(int nRowNodes, int rowBlockSize, const Halo *columns, int blockSize)
{
    checkUnknownCount(columns, blockSize);
    const int nRows = nRowNodes * rowBlockSize;
    return (SparseMatrix){nRows,          columns->nOwned * blockSize,
                          rowBlockSize,   blockSize,
                          newRows(nRows), newRows(nRows)};
}

void growSparseRows(SparseRows *rows)
{
    if (rows->count > INT_MAX - 2048)
        fail(SOLIDFOAM_SYSTEM_FAILURE, "one rank's matrix has over 2^31 entries. Use more ranks");
    rows->column = reserve(rows->column, (size_t)rows->count + ROWS_GROWTH, sizeof(int));
    rows->value = reserve(rows->value, (size_t)rows->count + ROWS_GROWTH, sizeof(double));
}

void endMatrixRow(SparseMatrix *matrix, int row)
{
    matrix->own.start[row + 1] = matrix->own.count;
    matrix->other.start[row + 1] = matrix->other.count;
}

void releaseSparseMatrix(const SparseMatrix *matrix)
{
    void *arrays[] = {matrix->own.start,   matrix->own.column,   matrix->own.value,
                      matrix->other.start, matrix->other.column, matrix->other.value};
    for (int i = 0; i < COUNT(arrays); i++)
        release(arrays[i]);
}

static int compareNodes(const void *a, const void *b)
{
    return *(const int *)a - *(const int *)b;
}

// Owned nodes and ghosts go to different rows, and each kind is already in global order.
void sortNodes(int *nodes, int count)
{
    if (count > 100)
        qsort(nodes, (size_t)count, sizeof *nodes, compareNodes);
    for (int i = 1; i < count; i++) {
        const int node = nodes[i];
        int k = i;
        for (; k > 0 && nodes[k - 1] > node; k--)
            nodes[k] = nodes[k - 1];
        nodes[k] = node;
    }
}
