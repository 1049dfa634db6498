#include "results/increments.h"

#include "results/surfaceResults.h"

enum { N_ARRAYS = 5 };

typedef struct {
    double *values[N_ARRAYS];
    size_t counts[N_ARRAYS], total;
} Arrays;

// With the surface's values in them.
static Arrays listArrays(const Results *results)
{
    const Discretisation *d = results->solid->d;
    const size_t nCells = (size_t)d->nCells, nLocal = (size_t)results->nLocal;
    for (int k = 0; k < d->nSurfaceFaces; k++)
        settleFace(results, k);
    Arrays arrays = {{results->gradient.values, results->stress.values,
                      (double *)results->gradient.slopes, (double *)results->stress.slopes,
                      (double *)results->atCentres},
                     .counts = {9 * nLocal, 6 * nLocal, 27 * nCells, 18 * nCells, 3 * nCells}};
    for (int i = 0; i < N_ARRAYS; i++)
        arrays.total += arrays.counts[i];
    return arrays;
}

double *copyResults(const Results *results)
{
    const Arrays arrays = listArrays(results);
    double *copy = NEW(double, arrays.total), *next = copy;
    for (int i = 0; i < N_ARRAYS; next += arrays.counts[i++])
        memcpy(next, arrays.values[i], arrays.counts[i] * sizeof *next);
    return copy;
}

void takeIncrement(Results *results, const double *base, double factor)
{
    const Arrays arrays = listArrays(results);
    for (int i = 0; i < N_ARRAYS; i++)
        for (size_t k = 0; k < arrays.counts[i]; k++)
            arrays.values[i][k] = factor * (arrays.values[i][k] - *base++);
    results->isIncrement = true;
}

void scaleIncrement(Results *results, Solid *solid, double factor)
{
    const Arrays arrays = listArrays(results);
    for (int i = 0; i < N_ARRAYS; i++)
        for (size_t k = 0; k < arrays.counts[i]; k++)
            arrays.values[i][k] *= factor;
    for (int node = 0; node < localCount(solid->d->halo); node++)
        solid->u[node] = scale(factor, solid->u[node]);
    for (int p = 0; results->pointsAreFresh && p < solid->mesh->poly->nPoints; p++)
        results->points[p] = addSample((Sample){0}, factor, &results->points[p]);
    results->estimateIsFresh = false;
}
