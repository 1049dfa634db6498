#include "solid/scalars.h"

#include "discretisation/reconstruction.h"
#include "discretisation/ties.h"

Scalars newScalars(int nMaterials)
{
    return (Scalars){.unknownOf = NEW(const Scalar *, nMaterials),
                     .isBonded = NEW(bool, nMaterials)};
}

const Scalar *addScalar(Scalars *scalars, int nMaterials, Scalar scalar, bool isTemperature)
{
    scalar.slot = isTemperature ? TEMPERATURE : TEMPERATURE + 1;
    while (scalar.slot < MOST_SCALARS && scalars->slots[scalar.slot].noun)
        scalar.slot++;
    if (scalar.slot == MOST_SCALARS)
        fail(SOLIDFOAM_BAD_INPUT,
             "the solid has no room for its %s, beside its other scalar fields", scalar.noun);
    if (!scalar.isIn)
        scalar.isIn = memset(NEW(bool, nMaterials), true, (size_t)nMaterials);
    scalars->slots[scalar.slot] = scalar;
    scalars->nUnknowns += scalar.equation != NULL;
    for (int m = 0; scalar.equation && m < nMaterials; m++)
        if (scalar.isIn[m]) {
            scalars->unknownOf[m] = &scalars->slots[scalar.slot];
            scalars->isBonded[m] = scalar.isContinuous;
        }
    return &scalars->slots[scalar.slot];
}

void allocateScalars(Scalars *scalars, const Discretisation *d)
{
    const int nLocal = localCount(d->halo);
    for (Scalar *s = scalars->slots; s < scalars->slots + MOST_SCALARS; s++) {
        if (!s->noun)
            continue;
        s->values = NEW(double, nLocal);
        s->old = NEW(double, d->nNodes);
        s->increment = s->equation ? NEW(double, d->nNodes) : NULL;
        s->start = s->equation ? NULL : NEW(double, nLocal);
        s->end = s->equation ? NULL : NEW(double, nLocal);
    }
}

const Scalar *firstNamedScalar(const Scalars *scalars)
{
    FOR_EACH_NAMED (s, scalars)
        return s;
    return NULL;
}

void shareScalar(const Scalar *scalar, const Discretisation *d, double *values)
{
    if (scalar->isContinuous)
        spreadScalar(d, scalar->isIn, values);
    else
        updateGhosts(d->halo, values, sizeof *values);
}

Vector slopeInCell(const Scalar *scalar, const Discretisation *d, int cell)
{
    return hasCellPolynomials(d) && scalar->conditions
               ? d->operations->cells->slopeOfScalar(d, cell, scalar->values)
               : scalarSlope(d, scalar->values, cell);
}

static void copyValues(const Discretisation *d, double *to, const double *from)
{
    memcpy(to, from, (size_t)localCount(d->halo) * sizeof *to);
}

void holdScalars(const Scalars *scalars, const Discretisation *d)
{
    FOR_EACH_STAGGERED (s, scalars) {
        copyValues(d, s->start, s->values);
        copyValues(d, s->end, s->values);
    }
}

void endScalarsHere(const Scalars *scalars, const Discretisation *d, const Material *materials,
                    bool isRamped)
{
    FOR_EACH_STAGGERED (s, scalars) {
        copyValues(d, s->end, s->values);
        copyValues(d, s->values, s->start);
        for (int node = 0; isRamped && node < localCount(d->halo); node++) {
            const Wrapper *wrapper =
                wrapperOfSlot(materials[d->materialOf[node]].wrappers, s->slot);
            if (wrapper)
                s->start[node] =
                    (d->linearValues ? d->linearValues[node].mean : 1) * wrapper->reference;
        }
    }
}

void interpolateScalars(const Scalars *scalars, const Discretisation *d, double progress)
{
    FOR_EACH_STAGGERED (s, scalars)
        for (int node = 0; node < localCount(d->halo); node++)
            s->values[node] = (1 - progress) * s->start[node] + progress * s->end[node];
}
