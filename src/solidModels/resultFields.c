// Names the results, and writes them as fields.
#include "core/memory.h"
#include "solidModels/results.h"

static void displacement(const void *parameters, const Sample *sample, Vector position,
                         double *value)
{
    (void)parameters, (void)position;
    memcpy(value, &sample->displacement, sizeof(Vector));
}

static void stress(const void *parameters, const Sample *sample, Vector position, double *value)
{
    (void)parameters, (void)position;
    memcpy(value, &sample->stress, sizeof(SymmTensor));
}

static void equivalentStress(const void *parameters, const Sample *sample, Vector position,
                             double *value)
{
    (void)parameters, (void)position;
    *value = vonMises(sample->stress);
}

static void strain(const void *parameters, const Sample *sample, Vector position, double *value)
{
    (void)parameters, (void)position;
    memcpy(value, &sample->strain, sizeof(SymmTensor));
}

const Quantity standardQuantities[] = {{"D", "m", 3, displacement, NULL},
                                       {"sigma", "Pa", 6, stress, NULL},
                                       {"sigmaEq", "Pa", 1, equivalentStress, NULL},
                                       {"epsilon", "", 6, strain, NULL},
                                       {0}};

const Quantity *findQuantity(const char *name)
{
    for (const Quantity *quantity = standardQuantities; quantity->name; quantity++)
        if (same(quantity->name, name))
            return quantity;
    return NULL;
}

static void writeWithRecords(const Results *results, const Quantity *quantity,
                             Destination destination, const PatchRecord *records)
{
    const Discretisation *d = results->solid->d;
    const PolyMesh *poly = d->mesh->poly;
    const size_t width = (size_t)quantity->width;
    const MemoryMark mark = memoryMark();
    double *values = NEW(double, (size_t)d->nNodes *width),
           *onBoundary = NEW(double, (size_t)(poly->nFaces - poly->nInternalFaces) * width);
    for (int node = 0; node < d->nNodes; node++) {
        const Sample sample = sampleAtNode(results, node);
        quantity->extract(quantity->parameters, &sample, nodePosition(d, node),
                          values + (size_t)node * width);
    }
    for (int f = poly->nInternalFaces, k = 0; f < poly->nFaces; f++) {
        const int node =
            k < d->nSurfaceFaces && d->surfaceFace[k] == f ? d->nCells + k++ : poly->owner[f];
        memcpy(onBoundary + (size_t)(f - poly->nInternalFaces) * width,
               values + (size_t)node * width, width * sizeof *values);
    }
    swapWithTwins(poly, onBoundary, width * sizeof *values);
    writeField(
        destination.foamCase, destination.instance, poly, destination.format,
        &(Field){quantity->name, quantity->unit, quantity->width, values, onBoundary, records});
    releaseSince(mark);
}

void writeQuantity(const Results *results, const Quantity *quantity, Destination destination)
{
    writeWithRecords(results, quantity, destination, NULL);
}

void writeResults(Results *results, Destination destination)
{
    const PolyMesh *poly = results->solid->mesh->poly;
    const MemoryMark mark = memoryMark();
    PatchRecord *records = NEW(PatchRecord, poly->nCommonPatches);
    for (int p = 0; p < poly->nCommonPatches; p++)
        records[p] = results->solid->conditions[p].record;
    for (const Quantity *quantity = standardQuantities; quantity->name; quantity++)
        writeWithRecords(results, quantity, destination,
                         quantity == standardQuantities ? records : NULL);
    const Sample *samples = pointSamples(results);
    Vector *moved = NEW(Vector, poly->nPoints);
    for (int p = 0; p < poly->nPoints; p++)
        moved[p] = samples[p].displacement;
    writeField(destination.foamCase, destination.instance, poly, destination.format,
               &(Field){"pointD", "m", 3, (const double *)moved, NULL, NULL});
    releaseSince(mark);
}
