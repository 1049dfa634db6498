#include "linearAlgebra/arnoldi.h"

#include <math.h>

#include "core/memory.h"

void fillAtRandom(double *numbers, int count, int seed)
{
    uint64_t state = ((uint64_t)thisRank() << 32U) + (uint64_t)seed;
    for (int i = -4; i < count; i++) {
        state = state * 6364136223846793005U + 1442695040888963407U; // Knuth's
        if (i >= 0)
            numbers[i] = (double)(state >> 11U) * 0x1p-52 - 1;
    }
}

double globalDot(const double *a, const double *b, int count)
{
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += a[i] * b[i];
    return globalSum(sum);
}

static double normalise(double *vector, int count)
{
    const double size = sqrt(globalDot(vector, vector, count));
    for (int i = 0; size > 0 && i < count; i++)
        vector[i] /= size;
    return size;
}

Arnoldi startArnoldi(LinearOperator matrix, const double *start)
{
    Arnoldi a = {matrix, NEW(double *, 1), NEW(double *, 0), .count = 0};
    a.vectors[0] = duplicate(start, (size_t)matrix.nRows, sizeof *start);
    a.startSize = normalise(a.vectors[0], matrix.nRows);
    return a;
}

static double remainderOf(const Arnoldi *a)
{
    return a->count > 0 ? a->columns[a->count - 1][a->count] : a->startSize;
}

// Gram and Schmidt's, twice, since once leaves round-off that grows.
bool extendArnoldi(Arnoldi *a)
{
    if (!(remainderOf(a) > 0))
        return false;
    const int n = a->matrix.nRows, last = a->count;
    double *next = NEW(double, n), *column = NEW(double, last + 2);
    a->matrix.multiply(a->matrix.context, a->vectors[last], next);
    const double size = sqrt(globalDot(next, next, n));
    for (int pass = 0; pass < 2; pass++)
        for (int k = 0; k <= last; k++) {
            const double overlap = globalDot(a->vectors[k], next, n);
            column[k] += overlap;
            for (int i = 0; i < n; i++)
                next[i] -= overlap * a->vectors[k][i];
        }
    const double left = normalise(next, n);
    column[last + 1] = left > 1e-12 * size ? left : 0;
    int nVectors = last + 1;
    APPEND(a->vectors, nVectors, next);
    APPEND(a->columns, a->count, column);
    return true;
}

RitzPairs findRitzPairs(const Arnoldi *a)
{
    const int count = a->count;
    const RitzPairs pairs = {NEW(double, count), NEW(double, count), newDense(count, count),
                             remainderOf(a)};
    const Dense H = newDense(count, count);
    for (int k = 0; k < count; k++)
        for (int i = 0; i < count && i <= k + 1; i++)
            *entryOf(H, i, k) = a->columns[k][i];
    findAllEigenpairs(H, pairs.values, pairs.imaginaryParts, pairs.vectors);
    release(H.values);
    return pairs;
}

void releaseArnoldi(const Arnoldi *a)
{
    for (int k = 0; k <= a->count; k++)
        release(a->vectors[k]);
    for (int k = 0; k < a->count; k++)
        release(a->columns[k]);
    release(a->vectors);
    release(a->columns);
}
