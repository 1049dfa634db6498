#include "linearAlgebra/relaxation.h"

#include "core/quad.h"
#include "linearAlgebra/blockMatrix.h"

// A block's column. The lanes beyond its size hold any finite numbers.
typedef struct {
    Quad low, high;
} Column;

static inline Quad widen(const float *a)
{
    float __attribute__((vector_size(4 * sizeof(float)))) four;
    memcpy(&four, a, sizeof four);
    return (Quad){four[0], four[1], four[2], four[3]};
}

// Each column of the blocks has its own sum, so that no addition waits for the one before.
static inline Column addRow(int size, Column sum, const BlockRows *rows, int row, const double *x)
{
    Column parts[LARGEST_BLOCK] = {sum};
    const float *a = rows->values + (size_t)rows->start[row] * (size_t)(size * size);
    for (int i = rows->start[row], end = rows->start[row + 1]; i < end; i++, a += size * size) {
        const double *other = x + (size_t)rows->column[i] * (size_t)size;
        prefetch(a + 1024, (size_t)(size * size) * sizeof *a);
#pragma GCC unroll 7
        for (int k = 0; k < size; k++) {
            parts[k].low += other[k] * widen(a + k * size);
            if (size > 4)
                parts[k].high += other[k] * widen(a + k * size + 4);
        }
    }
#pragma GCC unroll 7
    for (int k = 1; k < size; k++)
        parts[0] = (Column){parts[0].low + parts[k].low, parts[0].high + parts[k].high};
    return parts[0];
}

static inline Column addProduct(int size, Column sum, const double *blocks, int row,
                                const double *x)
{
    const double *a = blocks + (size_t)row * (size_t)(size * size);
#pragma GCC unroll 7
    for (int k = 0; k < size; k++) {
        sum.low += x[k] * *(const Quad *)(a + k * size);
        if (size > 4)
            sum.high += x[k] * *(const Quad *)(a + k * size + 4);
    }
    return sum;
}

static inline double laneOf(Column column, int i)
{
    return i < 4 ? column.low[i] : column.high[i - 4];
}

// to = from + factor · column, where `from` may be NULL.
static inline void storeColumn(int size, double *to, const double *from, double factor,
                               Column column)
{
#pragma GCC unroll 7
    for (int i = 0; i < size; i++)
        to[i] = from ? from[i] + factor * laneOf(column, i) : factor * laneOf(column, i);
}

static inline Column wholeRow(int size, const BlockMatrix *m, int row, const double *x)
{
    const Column own =
        addProduct(size, (Column){0}, m->diagonal, row, x + (size_t)row * (size_t)size);
    return addRow(size, addRow(size, own, &m->upper, row, x), &m->lower, row, x);
}

static inline void multiply(int size, const BlockMatrix *m, const double *x, double *result)
{
    for (int row = 0; row < m->nRows; row++)
        storeColumn(size, result + (size_t)row * (size_t)size, NULL, 1, wholeRow(size, m, row, x));
}

KERNEL void multiplyBlocks(const BlockMatrix *matrix, double *x, double *result)
{
    updateGhosts(matrix->halo, x, (size_t)matrix->size * sizeof *x);
    WITH_BLOCK_SIZE(matrix->size, multiply, matrix, x, result);
}

// Between the two, each block is read once.
static inline void sweepForward(int size, const BlockMatrix *m, const double *right, double *x,
                                double *residual)
{
    for (int row = 0; row < m->nRows; row++) {
        const size_t at = (size_t)row * (size_t)size;
        storeColumn(size, residual + at, right + at, -1,
                    addRow(size, (Column){0}, &m->lower, row, x));
        storeColumn(size, x + at, NULL, 1,
                    addProduct(size, (Column){0}, m->relaxers, row, residual + at));
    }
    updateGhosts(m->halo, x, (size_t)size * sizeof *x);
    for (int row = 0; row < m->nRows; row++) {
        const size_t at = (size_t)row * (size_t)size;
        const Column own = addProduct(size, (Column){0}, m->diagonal, row, x + at);
        storeColumn(size, residual + at, residual + at, -1, addRow(size, own, &m->upper, row, x));
    }
}

KERNEL void relaxFromZero(const BlockMatrix *matrix, const double *right, double *x,
                          double *residual)
{
    WITH_BLOCK_SIZE(matrix->size, sweepForward, matrix, right, x, residual);
}

static inline void sweepAgain(int size, const BlockMatrix *m, const double *right, double *x,
                              double *change, double *product)
{
    for (int row = 0; row < m->nRows; row++) {
        const size_t at = (size_t)row * (size_t)size;
        double residual[LARGEST_BLOCK];
        const Column sum = wholeRow(size, m, row, x);
        storeColumn(size, residual, right + at, -1, sum);
        const Column step = addProduct(size, (Column){0}, m->relaxers, row, residual);
        storeColumn(size, x + at, x + at, 1, step);
        if (!product)
            continue;
        storeColumn(size, change + at, NULL, 1, step);
        storeColumn(size, product + at, NULL, 1,
                    addProduct(size, sum, m->diagonal, row, change + at));
    }
    if (!product)
        return;
    updateGhosts(m->halo, change, (size_t)size * sizeof *change);
    for (int row = 0; row < m->nRows; row++) {
        const size_t at = (size_t)row * (size_t)size;
        storeColumn(size, product + at, product + at, 1,
                    addRow(size, (Column){0}, &m->upper, row, change));
    }
}

KERNEL void relaxAgain(const BlockMatrix *matrix, const double *right, double *x, double *change,
                       double *product)
{
    updateGhosts(matrix->halo, x, (size_t)matrix->size * sizeof *x);
    WITH_BLOCK_SIZE(matrix->size, sweepAgain, matrix, right, x, change, product);
}
