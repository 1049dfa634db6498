#include "linearAlgebra/relaxers.h"

#include "caseFiles/polyMesh.h"
#include "core/memory.h"
#include "core/quad.h"
#include "linearAlgebra/blockMatrix.h"
#include "linearAlgebra/relaxation.h"

// Each trial costs a few sweeps, so only so many factors are tried.
enum { MOST_RELAXATIONS = 4 };

// Gauss-Jordan in place, without exchanges. An unknown whose pivot vanishes is left alone.
static inline void invert(int size, double *a)
{
    double original[LARGEST_BLOCK];
    for (int p = 0; p < size; p++)
        original[p] = fabs(a[p * size + p]);
    for (int p = 0; p < size; p++) {
        const double factor = fabs(a[p * size + p]) > 1e-10 * original[p] ? 1 / a[p * size + p] : 0;
        a[p * size + p] = 1;
        for (int i = 0; i < size; i++)
            a[p * size + i] *= factor;
        for (int k = 0; k < size; k++) {
            const double multiple = k == p ? 0 : a[k * size + p];
            a[k * size + p] -= multiple;
            for (int i = 0; i < size; i++)
                a[k * size + i] -= multiple * a[p * size + i];
        }
    }
}

static double diagonalAt(const BlockMatrix *m, int row, int k)
{
    return m->diagonal[((size_t)row * (size_t)m->size + (size_t)k) * (size_t)m->size + (size_t)k];
}

// Σ B D⁻¹ Bᵀ over the neighbours on this rank. A pressure's own diagonal is too weak without it.
static double schurComplement(const BlockMatrix *m, const BlockRows *rows, int row)
{
    const int size = m->size, last = size - 1;
    double sum = 0;
    for (int i = rows->start[row]; i < rows->start[row + 1]; i++) {
        const int other = rows->column[i];
        const float *a = rows->values + (size_t)i * (size_t)(size * size);
        bool isCoupled = false;
        for (int k = 0; k < last; k++)
            isCoupled |= a[k * size + last] != 0;
        const float *back = isCoupled && other < m->nRows ? findBlock(m, other, row) : NULL;
        for (int k = 0; back && k < last; k++)
            if (diagonalAt(m, other, k) > 0)
                sum += fabs((double)a[k * size + last] * (double)back[last * size + k]) /
                       diagonalAt(m, other, k);
    }
    return sum;
}

KERNEL static void invertBlocks(BlockMatrix *m, const double *schur, double relaxation)
{
    const size_t area = (size_t)m->size * (size_t)m->size;
    memcpy(m->relaxers, m->diagonal, (size_t)m->nRows * area * sizeof(double));
    for (int row = 0; row < m->nRows; row++) {
        double *block = m->relaxers + (size_t)row * area;
        if (schur)
            block[area - 1] += copysign(schur[row] * pow(3, relaxation), block[area - 1]);
        WITH_BLOCK_SIZE(m->size, invert, block);
    }
    const double factor = (schur ? 0.7 : 1) * pow(0.8, relaxation);
    for (size_t i = 0; factor < 1 && i < (size_t)m->nRows * area; i++)
        m->relaxers[i] *= factor;
}

static double energyOf(const BlockMatrix *m, const double *x)
{
    double sum = 0;
    for (int i = 0; i < m->nRows * m->size; i++)
        sum += x[i] * x[i] * fabs(diagonalAt(m, i / m->size, i % m->size));
    return globalSum(sum);
}

// Whether sweeps make a rough error much larger, once the first has had its way with it.
static bool amplifies(const BlockMatrix *m)
{
    double *x = newBlockVector(m), *zero = newBlockVector(m);
    for (int i = 0; i < m->nRows * m->size; i++)
        x[i] = ((double)((unsigned)i * 2654435761U >> 24U) - 127.5) /
               sqrt(fabs(diagonalAt(m, i / m->size, i % m->size)) + 1e-300);
    relaxAgain(m, zero, x, NULL, NULL);
    const double first = energyOf(m, x);
    relaxAgain(m, zero, x, NULL, NULL);
    relaxAgain(m, zero, x, NULL, NULL);
    const double last = energyOf(m, x);
    release(x);
    release(zero);
    return !(last <= 4 * first && isfinite(last));
}

void findRelaxers(BlockMatrix *matrix, bool hasConstraint, bool isTrusted)
{
    double *schur = hasConstraint ? NEW(double, matrix->nRows) : NULL;
    for (int row = 0; schur && row < matrix->nRows; row++)
        schur[row] = schurComplement(matrix, &matrix->lower, row) +
                     schurComplement(matrix, &matrix->upper, row);
    matrix->relaxers =
        NEW(double, (size_t)matrix->nRows *(size_t)(matrix->size * matrix->size) + LANES);
    keep(matrix->relaxers);
    int relaxation = 0;
    do
        invertBlocks(matrix, schur, relaxation);
    while (!isTrusted && relaxation++ < MOST_RELAXATIONS && amplifies(matrix));
    release(schur);
}
