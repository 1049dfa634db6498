#include "discretisation/nodeFields.h"

#include "core/memory.h"
#include "discretisation/reconstruction.h"

// The entry that gives a patch its values, or NULL. OpenFOAM lets some types leave out `value`.
static const Entry *findPatchValues(Dict *dict)
{
    const Entry *type = findEntry(dict, "type"), *value = findEntry(dict, "value");
    const char *name = type ? wordOf(type) : "";
    // OpenFOAM too ignores the value of these.
    if (isOneOf(name, "zeroGradient symmetry symmetryPlane slip"))
        return NULL;
    return value                                       ? value
           : same(name, "uniformFixedValue")           ? requireEntry(dict, "uniformValue")
           : same(name, "fixedTemperature")            ? requireEntry(dict, "temperature")
           : same(name, "fixedGradient")               ? requireEntry(dict, "gradient")
           : same(name, "timeVaryingMappedFixedValue") ? requireEntry(dict, "value")
                                                       : NULL;
}

static void readPatchScalars(const Discretisation *d, Dict *boundaryField, int index,
                             double *values)
{
    const Patch *patch = &d->mesh->poly->patches[index];
    Dict *dict = isSurface(patch) ? patchDictionary(boundaryField, patch) : NULL;
    const Entry *entry = findPatchValues(dict);
    if (!entry)
        return;
    const Load load = loadOf(dict, entry, NULL, 1, patch->sites);
    if (variesInTime(&load) && !same(entry->key, "value"))
        failAt(entry->place,
               "this field is read, not solved, so '%s' cannot vary in time. Give the patch a "
               "'value' in each time folder",
               entry->key);
    for (int k = d->patchStart[index]; k < d->patchStart[index + 1]; k++) {
        const int node = d->nCells + k, cell = cellOfNode(d, node), face = d->surfaceFace[k];
        loadAt(&load, face - patch->start, nodePosition(d, node), 0, &values[node]);
        if (same(entry->key, "gradient"))
            values[node] = values[cell] + values[node] * dot(unit(d->mesh->faceArea[face]),
                                                             subtract(nodePosition(d, node),
                                                                      nodePosition(d, cell)));
    }
}

// A face with no value of its own takes its cell's, which at an interface is carried there.
void readNodeScalars(const Discretisation *d, Dict *field, bool withSurface, double *values)
{
    const Load load = readSiteValues(field, requireEntry(field, "internalField"),
                                     d->mesh->poly->cellSites, d->mesh->cellCentre, 1, values);
    const CellField fit = newCellField(d, 1);
    memcpy(fit.values, values, (size_t)d->nCells * sizeof *values);
    shareCellField(&fit);
    for (int node = d->nCells; node < d->nNodes; node++) {
        const int cell = cellOfNode(d, node);
        const bool isCarried = withSurface && twinOf(d, node) >= 0;
        if (load.expressions[0])
            loadAt(&load, 0, nodePosition(d, node), 0, &values[node]);
        else
            extrapolate(&fit, cell, cell,
                        scale(isCarried, subtract(nodePosition(d, node), nodePosition(d, cell))),
                        &values[node]);
    }
    for (int p = 0; withSurface && p < d->mesh->poly->nCommonPatches; p++)
        readPatchScalars(d, requireDict(field, "boundaryField"), p, values);
    updateGhosts(d->halo, values, sizeof *values);
    releaseCellField(&fit);
}

void writeOnNodes(const Discretisation *d, Field field, Destination destination)
{
    const PolyMesh *poly = d->mesh->poly;
    const size_t width = (size_t)field.width;
    double *onBoundary = NEW(double, (size_t)(poly->nFaces - poly->nInternalFaces) * width);
    for (int f = poly->nInternalFaces, k = 0; f < poly->nFaces; f++) {
        const int node =
            k < d->firstInterface && d->surfaceFace[k] == f ? d->nCells + k++ : poly->owner[f];
        memcpy(onBoundary + (size_t)(f - poly->nInternalFaces) * width,
               field.values + (size_t)node * width, width * sizeof(double));
    }
    swapWithTwins(poly, onBoundary, width * sizeof(double));
    field.boundaryValues = onBoundary;
    writeField(destination.foamCase, destination.instance, poly, destination.format, &field);
    release(onBoundary);
}
