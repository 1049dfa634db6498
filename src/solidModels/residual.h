// The force imbalance of every control volume, and its derivative.
#pragma once

#include "solidModels/solid.h"

// Sums of magnitudes over all ranks, in N.
typedef struct {
    double imbalance;
    double applied;  // tractions, pressures and body forces
    double carried;  // the same, and the reactions
    double roundOff; // the imbalance that double precision cannot resolve
} Balance;

// Collective. Gives the net force on each node in its free directions, as unknownCount() numbers,
// and sets the solid's gradients and surface forces.
Balance findResidual(Solid *solid, double *residual);

// Compressed rows of this rank. Columns rise within a row.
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

// −∂residual/∂u at the last residual, with a stiffness on the diagonal for each fixed direction
// and each pin. In jacobian.c.
SparseMatrix findJacobian(const Solid *solid);

// In sparseMatrix.c.
SparseMatrix newSparseMatrix(int nRowNodes, int rowBlockSize, const Halo *columns, int blockSize);
void addMatrixEntry(SparseMatrix *matrix, const Halo *halo, int node, int component, double value);
void endMatrixRow(SparseMatrix *matrix, int row);
void keepSparseMatrix(const SparseMatrix *matrix);
void releaseSparseMatrix(const SparseMatrix *matrix);
// Into the order in which addMatrixEntry() needs them.
void sortNodes(int *nodes, int count);

// The flux points that act on each owned node: point p as p if the node is its left one, else ~p.
typedef struct {
    int *start, *points;
} Incidence;

Incidence findIncidence(const Discretisation *d);
