#include "physics/diffusion/diffusionInputs.h"

#include "boundaryConditions/conditions.h"
#include "discretisation/nodeFields.h"
#include "physics/diffusion/cellDiffusion.h"

// Its order in time.
static int readRateScheme(const Inputs *inputs, const char *field, const char *otherKeys)
{
    Dict *schemes = findDict(inputs->schemes, "ddtSchemes");
    const Entry *entry = NULL;
    for (const char *key = format("ddt(%s) %s default", field, otherKeys); *key && !entry;) {
        const size_t length = strcspn(key, " ");
        entry = findEntry(schemes, copyChars(key, length));
        key += length + strspn(key + length, " ");
    }
    if (!entry)
        failAt(inputs->schemes->place,
               "%s needs a time scheme. Add 'ddtSchemes { default Euler; }', or backward, or "
               "steadyState",
               field);
    return choiceOf(entry, "steadyState Euler backward");
}

Diffusion *readDiffusion(const Solid *solid, const Inputs *inputs, const Registry *conditions,
                         const char *otherKeys, Scalar *scalar)
{
    const Dialect dialect = {
        .tuning = inputs->tuning, .foamCase = inputs->foamCase, .fieldName = scalar->name};
    scalar->dict = readStartField(inputs, scalar->name, scalar->unit);
    scalar->conditions = readConditions(conditions, scalar->dict, solid->mesh->poly, dialect);
    if (!solid->d->method.isProvisional && !hasCellPolynomials(solid->d))
        checkFaces(solid->d);
    return newDiffusion(solid->d, scalar->conditions,
                        readRateScheme(inputs, scalar->name, otherKeys), scalar->isIn);
}

// The patches of a written field have values, and those of a typed one have conditions.
void readStartValues(const Scalar *scalar, const Diffusion *diffusion, const Inputs *inputs)
{
    const Discretisation *d = diffusion->d;
    readNodeScalars(d, scalar->dict, inputs->clock->index > 0, scalar->values);
    for (int node = 0; node < localCount(d->halo); node++)
        scalar->values[node] *= scalar->isIn[d->materialOf[node]];
    if (diffusion->cells)
        extendToFaces(diffusion, scalar->values);
}
