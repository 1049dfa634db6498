#include "linearAlgebra/dense.h"

#include <math.h>
#include <string.h>

#include "core/memory.h"
#include "core/quad.h"
#include "core/session.h"

void dgemm_(const char *, const char *, const int *, const int *, const int *, const double *,
            const double *, const int *, const double *, const int *, const double *, double *,
            const int *, size_t, size_t);
void dtrsm_(const char *, const char *, const char *, const char *, const int *, const int *,
            const double *, const double *, const int *, double *, const int *, size_t, size_t,
            size_t, size_t);
void dpotrf_(const char *, const int *, double *, const int *, int *, size_t);
void dpotri_(const char *, const int *, double *, const int *, int *, size_t);
void dgetrf_(const int *, const int *, double *, const int *, int *, int *);
void dgetrs_(const char *, const int *, const int *, const double *, const int *, const int *,
             double *, const int *, int *, size_t);

void dsyev_(const char *, const char *, const int *, double *, const int *, double *, double *,
            const int *, int *, size_t, size_t);
void dgeev_(const char *, const char *, const int *, double *, const int *, double *, double *,
            double *, const int *, double *, const int *, double *, const int *, int *, size_t,
            size_t);

static const double one = 1;

Dense newDense(int nRows, int nColumns)
{
    return (Dense){NEW(double, (size_t)nRows *(size_t)nColumns), nRows, nColumns};
}

Dense takeDense(double **room, int nRows, int nColumns)
{
    const size_t count = (size_t)nRows * (size_t)nColumns;
    const Dense a = {memset(*room, 0, count * sizeof(double)), nRows, nColumns};
    *room += count;
    return a;
}

static void addTurnedProduct(const char *turnsA, Dense c, double factor, Dense a, Dense b)
{
    if (c.nRows > 0 && c.nColumns > 0 && b.nRows > 0)
        dgemm_(turnsA, "N", &c.nRows, &c.nColumns, &b.nRows, &factor, a.values, &a.nRows, b.values,
               &b.nRows, &one, c.values, &c.nRows, 1, 1);
}

void addTransposedProduct(Dense c, double factor, Dense a, Dense b)
{
    addTurnedProduct("T", c, factor, a, b);
}

void addProduct(Dense c, double factor, Dense a, Dense b)
{
    addTurnedProduct("N", c, factor, a, b);
}

bool factorise(Dense a)
{
    int info = 0;
    if (a.nRows > 0)
        dpotrf_("L", &a.nRows, a.values, &a.nRows, &info, 1);
    return info == 0;
}

static void substitute(const char *turns, Dense l, Dense b)
{
    if (b.nRows > 0 && b.nColumns > 0)
        dtrsm_("L", "L", turns, "N", &b.nRows, &b.nColumns, &one, l.values, &l.nRows, b.values,
               &b.nRows, 1, 1, 1, 1);
}

void substituteForward(Dense l, Dense b)
{
    substitute("N", l, b);
}

void substituteBackward(Dense l, Dense b)
{
    substitute("T", l, b);
}

void invertFactorised(Dense l)
{
    int info = 0;
    if (l.nRows > 0)
        dpotri_("L", &l.nRows, l.values, &l.nRows, &info, 1);
    for (int column = 0; column < l.nRows; column++)
        for (int row = 0; row < column; row++)
            *entryOf(l, row, column) = *entryOf(l, column, row);
}

bool factoriseGeneral(Dense a, int *pivots)
{
    int info = 0;
    if (a.nRows > 0)
        dgetrf_(&a.nRows, &a.nRows, a.values, &a.nRows, pivots, &info);
    return info == 0;
}

void solveGeneral(Dense factors, const int *pivots, Dense b)
{
    int info = 0;
    if (b.nRows > 0 && b.nColumns > 0)
        dgetrs_("N", &b.nRows, &b.nColumns, factors.values, &b.nRows, pivots, b.values, &b.nRows,
                &info, 1);
}

void symmetrise(Dense a)
{
    for (int column = 0; column < a.nRows; column++)
        for (int row = 0; row < column; row++)
            *entryOf(a, row, column) = *entryOf(a, column, row) =
                (*entryOf(a, row, column) + *entryOf(a, column, row)) / 2;
}

// For so few numbers, a call to the BLAS would cost more than the work.
KERNEL void addColumns(Dense a, int first, int count, const double *factors, double *restrict sum)
{
    int k = 0;
    for (; k + 3 <= count; k += 3) {
        const double *x = entryOf(a, 0, first + k), *y = x + a.nRows, *z = y + a.nRows;
        for (int i = 0; i < a.nRows; i++)
            sum[i] += factors[k] * x[i] + factors[k + 1] * y[i] + factors[k + 2] * z[i];
    }
    for (; k < count; k++)
        for (int i = 0; i < a.nRows; i++)
            sum[i] += factors[k] * *entryOf(a, i, first + k);
}

static bool isNearlySymmetric(Dense a)
{
    double asymmetry = 0, size = 0;
    for (int k = 0; k < a.nColumns; k++)
        for (int i = 0; i <= k; i++) {
            asymmetry = fmax(asymmetry, fabs(*entryOf(a, i, k) - *entryOf(a, k, i)));
            size = fmax(size, fabs(*entryOf(a, i, k)));
        }
    return asymmetry <= 1e-5 * size;
}

void findAllEigenpairs(Dense a, double *values, double *imaginaryParts, Dense vectors)
{
    const int n = a.nRows, room = 8 * n;
    if (n == 0)
        return;
    int status = 0;
    double *work = NEW(double, room);
    memset(imaginaryParts, 0, (size_t)n * sizeof(double));
    if (isNearlySymmetric(a)) {
        symmetrise(a);
        memcpy(vectors.values, a.values, (size_t)n * (size_t)n * sizeof(double));
        dsyev_("V", "L", &n, vectors.values, &n, values, work, &room, &status, 1, 1);
    } else {
        dgeev_("N", "V", &n, a.values, &n, values, imaginaryParts, NULL, &n, vectors.values, &n,
               work, &room, &status, 1, 1);
    }
    release(work);
    if (status != 0)
        fail(SOLIDFOAM_NOT_CONVERGED, "LAPACK has found no eigenvalues of a small matrix");
}
