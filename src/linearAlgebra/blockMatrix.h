// Rows of small square blocks, for multigrid. Its time is that of reading them, so all but the
// diagonal ones are in single precision. Those take up what rounding removes from their rows, which
// keeps a translation free of force.
#pragma once

#include "mesh/halo.h"

enum { LARGEST_BLOCK = 7 };

// Blocks are stored column by column.
typedef struct {
    int *start, *column;
    float *values;
    int count, room;
} BlockRows;

typedef struct {
    int nRows, size;
    unsigned rotations; // a bit for each such unknown. Its scale varies, so it takes up no rounding
    Halo *halo;         // of the columns
    BlockRows lower, upper; // ghosts are in the latter
    double *diagonal;
    double *relaxers; // what Gauss-Seidel multiplies a row's residual by
} BlockMatrix;

// Collective. It outlives any mark, until releaseBlockMatrix().
BlockMatrix newBlockMatrix(const Halo *columns, int size);
// Rows come in order. Column k of the block starts at block[k * stride].
void addMatrixBlock(BlockMatrix *matrix, int row, int column, const double *block, int stride);
void endBlockRow(BlockMatrix *matrix, int row);
void releaseBlockMatrix(const BlockMatrix *matrix);
// For a vector over the halo.
double *newBlockVector(const BlockMatrix *matrix);

// NULL if there is none, as on the diagonal.
const float *findBlock(const BlockMatrix *matrix, int row, int column);

// Calls an inline function with the size as a constant, which is its first argument.
#define WITH_BLOCK_SIZE(size, function, ...)                                                       \
    ((size) == 1   ? function(1, __VA_ARGS__)                                                      \
     : (size) == 2 ? function(2, __VA_ARGS__)                                                      \
     : (size) == 3 ? function(3, __VA_ARGS__)                                                      \
     : (size) == 4 ? function(4, __VA_ARGS__)                                                      \
     : (size) == 6 ? function(6, __VA_ARGS__)                                                      \
                   : function(7, __VA_ARGS__))
