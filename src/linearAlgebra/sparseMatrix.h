// Compressed rows, in the form that PETSc takes without a copy.
// Add each row's entries in rising order of column, and end the row.
#pragma once

#include "mesh/halo.h"

// Columns rise within a row.
typedef struct {
    int *start, *column;
    double *value;
    int count;
} SparseRows;

typedef struct {
    int nRows, nColumns; // on this rank
    int rowBlockSize, blockSize;
    SparseRows own;   // columns that this rank owns, numbered from its first
    SparseRows other; // the rest, by global number
} SparseMatrix;

// Both are collective.
void checkUnknownCount(const Halo *halo, int blockSize);
SparseMatrix newSparseMatrix(int nRowNodes, int rowBlockSize, const Halo *columns, int blockSize);
void endMatrixRow(SparseMatrix *matrix, int row);
void releaseSparseMatrix(const SparseMatrix *matrix);
// Into the order in which addMatrixEntry() needs them.
void sortNodes(int *nodes, int count);

enum { ROWS_GROWTH = 1024 };

void growSparseRows(SparseRows *rows);

static inline void addMatrixEntry(SparseMatrix *matrix, const Halo *halo, int node, int component,
                                  double value)
{
    SparseRows *rows = node < halo->nOwned ? &matrix->own : &matrix->other;
    if (rows->count % ROWS_GROWTH == 0)
        growSparseRows(rows);
    rows->column[rows->count] =
        (node < halo->nOwned ? node : (int)globalId(halo, node)) * matrix->blockSize + component;
    rows->value[rows->count++] = value;
}
