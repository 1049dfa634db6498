#include "discretisation/ties.h"

#include <string.h>

#include "core/memory.h"

bool isBondedTo(const Discretisation *d, const bool *isBonded, int node)
{
    const int twin = twinOf(d, node);
    return twin >= 0 && (isBonded ? isBonded[d->materialOf[node]] && isBonded[d->materialOf[twin]]
                                  : !isLoose(d, node));
}

void followBonds(const Discretisation *d, const bool *isBonded, double *values, int width)
{
    const size_t bytes = (size_t)width * sizeof *values;
    updateGhosts(d->halo, values, bytes);
    if (!d->isCut)
        return;
    for (int node = d->nCells + d->firstInterface; node < sampleCount(d); node++)
        if (isBondedTo(d, isBonded, node) && followsTwin(d, node))
            memcpy(values + node * width, values + twinOf(d, node) * width, bytes);
    updateGhosts(d->halo, values, bytes);
}

void spreadScalar(const Discretisation *d, const bool *isBonded, double *values)
{
    if (hasCellPolynomials(d) && d->isCut)
        updateGhosts(d->halo, values, sizeof *values);
    for (int k = d->firstInterface; k < d->nSurfaceFaces; k++)
        if (isCopy(d, d->nCells + k) && isBonded[d->materialOf[d->nCells + k]])
            values[d->nCells + k] =
                values[d->operations->cells->meanOfSide(d, d->surfaceCell[k], d->surfaceFace[k])];
    followBonds(d, isBonded, values, 1);
}

void sumOverBonds(const Discretisation *d, const bool *isBonded, double *values, int width)
{
    if (!d->isCut)
        return;
    for (int node = d->nCells + d->firstInterface; node < sampleCount(d); node++)
        for (int i = 0; i < width && isBondedTo(d, isBonded, node) && followsTwin(d, node); i++) {
            values[twinOf(d, node) * width + i] += values[node * width + i];
            values[node * width + i] = 0;
        }
    sumGhosts(d->halo, values, width);
}

void followNodes(const Discretisation *d, Vector *values)
{
    if (bondsDisplacement(d))
        followBonds(d, NULL, (double *)values, 3);
    else
        updateGhosts(d->halo, values, sizeof *values);
    if (!tiesNodes(d))
        return;
    for (int node = 0; node < d->nTied; node++) {
        const Form form = formOf(&d->nodeForms, node);
        values[node] = (Vector){0};
        for (const Term *t = form.terms; t < form.terms + form.count; t++)
            values[node] =
                addScaled(values[node], t->value, alongAxis(d, t->axis, values[t->node]));
    }
    updateGhosts(d->halo, values, sizeof *values);
}

void followTies(const Discretisation *d, Vector *values)
{
    if (!tiesNodes(d) && !d->isCut)
        return;
    Vector *local =
        memcpy(NEW(Vector, localCount(d->halo)), values, (size_t)d->nNodes * sizeof *values);
    spreadValues(d, local);
    memcpy(values, local, (size_t)d->nNodes * sizeof *values);
    release(local);
}

void collectForces(const Discretisation *d, Vector *forces)
{
    if (!d->actsOnGhosts)
        return;
    for (int node = 0; node < d->nTied; node++) {
        const Form form = formOf(&d->nodeForms, node);
        for (const Term *t = form.terms; t < form.terms + form.count; t++)
            forces[t->node] =
                addScaled(forces[t->node], t->force, alongAxis(d, t->axis, forces[node]));
        forces[node] = (Vector){0};
    }
    sumGhosts(d->halo, (double *)forces, 3);
}

void passToNodes(const Discretisation *d, const double *inCells, double *onNodes)
{
    if (!tiesNodes(d)) {
        memcpy(onNodes, inCells, (size_t)d->nCells * sizeof *inCells);
        return;
    }
    double *sums = NEW(double, localCount(d->halo));
    for (int c = 0; c < d->nCells; c++) {
        const Form form = formOf(&d->nodeForms, c);
        for (const Term *t = form.terms; t < form.terms + form.count; t++)
            sums[t->node] += t->force * inCells[c];
    }
    sumGhosts(d->halo, sums, 1);
    memcpy(onNodes, sums, (size_t)d->nNodes * sizeof *sums);
    release(sums);
}
