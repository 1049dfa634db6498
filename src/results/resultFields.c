#include "results/resultFields.h"

#include "results/pointResults.h"
#include "results/surfaceResults.h"
#include "solid/physics.h"

// The first quantities follow from the motion alone.
enum { N_OF_MOTION = 4 };

// Where a quantity lies in a sample.
typedef struct {
    size_t offset, bytes;
} Member;

static void copyMember(const void *parameters, const Sample *sample, Vector position, double *value)
{
    const Member *member = parameters;
    (void)position;
    memcpy(value, (const char *)sample + member->offset, member->bytes);
}

static Quantity memberQuantity(const char *name, const char *unit, int width, size_t offset)
{
    const Member member = {offset, (size_t)width * sizeof(double)};
    return (Quantity){name, unit, width, copyMember,
                      .parameters = duplicate(&member, 1, sizeof member)};
}

static void equivalentStress(const void *parameters, const Sample *sample, Vector position,
                             double *value)
{
    (void)parameters, (void)position;
    *value = vonMises(sample->stress);
}

Quantity *listQuantities(const Solid *solid)
{
    Quantity *list = NULL;
    int count = 0;
    APPEND(list, count, memberQuantity("D", "m", 3, offsetof(Sample, displacement)));
    APPEND(list, count, memberQuantity("sigma", "Pa", 6, offsetof(Sample, stress)));
    APPEND(list, count, (Quantity){"sigmaEq", "Pa", 1, equivalentStress, .parameters = NULL});
    APPEND(list, count, memberQuantity("epsilon", "", 6, offsetof(Sample, strain)));
    if (isDynamic(solid))
        APPEND(list, count, memberQuantity("U", "m/s", 3, offsetof(Sample, velocity)));
    for (size_t i = 0; i < MOST_LAW_FIELDS && solid->laws.fields[i]; i++)
        APPEND(list, count,
               memberQuantity(solid->laws.fields[i], "", 1,
                              offsetof(Sample, history) + i * sizeof(double)));
    FOR_EACH_NAMED (s, &solid->scalars) {
        APPEND(list, count,
               memberQuantity(s->name, s->unit, 1,
                              offsetof(Sample, scalars) + (size_t)s->slot * sizeof(double)));
        list[count - 1].conditions = s->conditions;
        list[count - 1].isInput = s->isInput;
    }
    APPEND(list, count, (Quantity){0});
    return list;
}

const Quantity *findQuantity(const Results *results, const char *name)
{
    for (const Quantity *quantity = results->quantities; quantity->name; quantity++)
        if (same(quantity->name, name))
            return quantity;
    return NULL;
}

const char *quantityNames(const Results *results)
{
    Text names = {0};
    for (const Quantity *quantity = results->quantities; quantity->name; quantity++)
        textAddWord(&names, quantity->name);
    return textOf(&names);
}

// Less `base` on each node, unless that is NULL.
static void writeWithRecords(const Results *results, const Quantity *quantity,
                             Destination destination, const Condition *conditions,
                             const Vector *base)
{
    const Discretisation *d = results->solid->d;
    const PolyMesh *poly = d->mesh->poly;
    const size_t width = (size_t)quantity->width;
    const MemoryMark mark = memoryMark();
    double *values = NEW(double, (size_t)sampleCount(d) * width);
    PatchRecord *records = conditions ? NEW(PatchRecord, poly->nCommonPatches) : NULL;
    for (int p = 0; records && p < poly->nCommonPatches; p++)
        records[p] = conditions[p].record;
    for (int node = 0; node < d->nCells + d->firstInterface; node++) {
        Sample sample = sampleAtNode(results, node);
        if (base)
            sample.displacement = subtract(sample.displacement, base[node]);
        quantity->extract(quantity->parameters, &sample, nodePosition(d, node),
                          values + (size_t)node * width);
    }
    writeOnNodes(d, (Field){quantity->name, quantity->unit, quantity->width, values, NULL, records},
                 destination);
    releaseSince(mark);
}

void writeQuantity(const Results *results, const Quantity *quantity, Destination destination)
{
    writeWithRecords(results, quantity, destination, NULL, NULL);
}

void writeResults(Results *results, const Vector *stepStart, Destination destination)
{
    const PolyMesh *poly = results->solid->mesh->poly;
    const MemoryMark mark = memoryMark();
    const Condition *conditions = results->solid->conditions;
    for (const Quantity *quantity = results->quantities; quantity->name; quantity++)
        if (!quantity->isInput &&
            (!results->isIncrement || quantity < results->quantities + N_OF_MOTION))
            writeWithRecords(results, quantity, destination,
                             quantity == results->quantities && !stepStart ? conditions
                                                                           : quantity->conditions,
                             NULL);
    Quantity increment = results->quantities[0];
    increment.name = "DD";
    if (stepStart)
        writeWithRecords(results, &increment, destination, conditions, stepStart);
    const Vector *areas = deformedAreas(results);
    FOR_EACH_PHYSICS (p, results->solid, writeFields)
        if (!results->isIncrement)
            p->type->writeFields(p->state, areas, destination);
    const Sample *samples = pointSamples(results, NULL);
    Vector *moved = NEW(Vector, poly->nPoints);
    for (int p = 0; p < poly->nPoints; p++)
        moved[p] = samples[p].displacement;
    writeField(destination.foamCase, destination.instance, poly, destination.format,
               &(Field){"pointD", "m", 3, (const double *)moved, NULL, NULL});
    releaseSince(mark);
}
