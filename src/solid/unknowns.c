#include "solid/unknowns.h"

Vector unpackNode(const Solid *solid, const double *unknowns, int node)
{
    Vector value = {0};
    for (int i = 0; i < solid->mesh->space.nDimensions; i++)
        value =
            addScaled(value, unknowns[node * blockSize(solid) + i], solid->mesh->space.basis[i]);
    return value;
}

void packNode(const Solid *solid, Vector value, double *unknowns, int node)
{
    for (int i = 0; i < solid->mesh->space.nDimensions; i++)
        unknowns[node * blockSize(solid) + i] = dot(value, solid->mesh->space.basis[i]);
}

bool isFreeScalar(const Solid *solid, int node)
{
    const Scalar *unknown = unknownAt(solid, node);
    return unknown &&
           (!unknown->equation->isFree || unknown->equation->isFree(unknown->owner, node));
}

Unknowns *copyUnknowns(const Solid *solid)
{
    const size_t count = (size_t)localCount(solid->d->halo);
    double *copy = NEW(double, count *(size_t)(3 + solid->scalars.nUnknowns) +
                                   (size_t)solid->inCells.count),
           *next = copy + 3 * count;
    memcpy(copy, solid->u, count * sizeof(Vector));
    FOR_EACH_UNKNOWN (s, &solid->scalars) {
        memcpy(next, s->values, count * sizeof *next);
        next += count;
    }
    for (int i = 0; i < solid->inCells.count; i++)
        next[i] = solid->inCells.values[i];
    return (Unknowns *)copy;
}

void restoreUnknowns(Solid *solid, const Unknowns *copy)
{
    const size_t count = (size_t)localCount(solid->d->halo);
    const double *next = (const double *)copy + 3 * count;
    memcpy(solid->u, copy, count * sizeof(Vector));
    FOR_EACH_UNKNOWN (s, &solid->scalars) {
        memcpy(s->values, next, count * sizeof *next);
        next += count;
    }
    for (int i = 0; i < solid->inCells.count; i++)
        solid->inCells.values[i] = next[i];
}

void shareUnknowns(Solid *solid)
{
    spreadValues(solid->d, solid->u);
    FOR_EACH_UNKNOWN (s, &solid->scalars)
        shareScalar(s, solid->d, s->values);
}

void moveSolid(Solid *solid, double factor, const double *step)
{
    for (int node = 0; node < solid->d->nNodes; node++) {
        solid->u[node] =
            addScaled(solid->u[node], factor, keepFree(solid, node, unpackNode(solid, step, node)));
        if (hasScalarUnknowns(solid) && isFreeScalar(solid, node))
            unknownAt(solid, node)->values[node] +=
                factor * scalarUnit(solid) * step[scalarRow(solid, node)];
    }
    for (int i = 0; i < solid->inCells.count; i++)
        solid->inCells.values[i] +=
            factor * scalarUnit(solid) * step[solid->d->nNodes * blockSize(solid) + i];
    shareUnknowns(solid);
}
