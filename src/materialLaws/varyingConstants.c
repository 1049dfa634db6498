#include "materialLaws/varyingConstants.h"

#include "core/parallel.h"

VaryingConstants findVaryingConstants(Dict *dict, const LawType *type, FieldSource fields)
{
    VaryingConstants varying = {dict, .largestBulkModulus = INFINITY};
    for (const Keyword *keyword = type->info.keywords; keyword && keyword->name; keyword++) {
        const int index = indexOfKey(dict, keyword->name);
        if (index < 0 || !isVarying(dict->entries[index]))
            continue;
        const Property property = propertyOf(dict, dict->entries[index], keyword->unit, fields);
        APPEND(varying.properties, varying.count, property);
    }
    return varying;
}

double meanOfProperty(const Property *property, const MaterialPoint *points, int nPoints)
{
    double sums[2] = {0, nPoints};
    for (int i = 0; i < nPoints; i++)
        sums[0] += propertyAt(property, &points[i]);
    sumOverRanks(sums, 2);
    return sums[0] / sums[1];
}

// What a law's reader sees: the dictionary's entries, with a number for each one that varies.
typedef struct {
    Dict dict;
    Item *numbers;
} LawInputs;

static LawInputs newLawInputs(const VaryingConstants *varying)
{
    LawInputs inputs = {*varying->dict, NEW(Item, varying->count)};
    inputs.dict.entries =
        duplicate(inputs.dict.entries, (size_t)inputs.dict.nEntries, sizeof(Entry *));
    inputs.dict.asked = (Text){0};
    for (int i = 0; i < varying->count; i++) {
        const Entry *typed = varying->properties[i].entry;
        const Entry given = {typed->key, .place = typed->place, .items = &inputs.numbers[i],
                             .nItems = 1};
        inputs.numbers[i] = (Item){ITEM_NUMBER, typed->place, "a varying value", .number = NAN};
        inputs.dict.entries[indexOfKey(varying->dict, typed->key)] =
            duplicate(&given, 1, sizeof given);
    }
    return inputs;
}

void readWithMeans(const VaryingConstants *varying, Law *law, const MaterialPoint *points,
                   int nPoints)
{
    LawInputs inputs = newLawInputs(varying);
    for (int i = 0; i < varying->count; i++)
        inputs.numbers[i].number = meanOfProperty(&varying->properties[i], points, nPoints);
    Dict *dict =
        varying->count > 0 ? duplicate(&inputs.dict, 1, sizeof inputs.dict) : varying->dict;
    law->type->read(law, (Settings){dict, law->type->info.keywords});
    // So that the case hears of any that the law has not asked for.
    for (int i = 0; varying->count > 0 && i < dict->nEntries; i++)
        if (dict->entries[i]->used)
            findEntry(varying->dict, dict->entries[i]->key);
}

bool constantsUseTemperature(const VaryingConstants *varying)
{
    bool uses = false;
    for (int i = 0; i < varying->count; i++)
        uses |= usesTemperature(&varying->properties[i]);
    return uses;
}

// Only a table of nu says beforehand how far it goes.
bool mayBecomeIncompressible(const VaryingConstants *varying)
{
    bool may = false;
    for (const Property *p = varying->properties; p < varying->properties + varying->count; p++) {
        const char *key = p->entry->key;
        const Table *table = same(key, "nu") ? plainTable(p->load.function) : NULL;
        for (int row = 0; table && row < table->nRows; row++)
            may |= table->values[row] > 0.41;
        may |= !table && isOneOf(key, "nu K bulkModulus lambda mu");
    }
    return may;
}

// Makes `law` that of the point. Only a law knows how its constants make its parameters.
static void moveTo(const VaryingConstants *varying, LawInputs *inputs, const MaterialPoint *point,
                   Law *law)
{
    bool hasChanged = false;
    for (int i = 0; i < varying->count; i++) {
        const double value = propertyAt(&varying->properties[i], point);
        hasChanged |= value != inputs->numbers[i].number;
        inputs->numbers[i].number = value;
    }
    if (!hasChanged)
        return;
    Law *fresh = duplicate(varying->law, 1, sizeof *law);
    fresh->stateSize = fresh->nInputs = 0;
    law->type->read(fresh, (Settings){&inputs->dict, law->type->info.keywords});
    law->parameters = fresh->parameters;
    law->hardening = fresh->hardening;
    law->bulkModulus = fmin(fresh->bulkModulus, varying->largestBulkModulus);
}

Law lawAt(const VaryingConstants *varying, const MaterialPoint *point)
{
    Law law = *varying->law;
    if (varying->count > 0 && point) {
        LawInputs inputs = newLawInputs(varying);
        moveTo(varying, &inputs, point, &law);
    }
    return law;
}

typedef struct {
    const VaryingConstants *varying;
    Response inner;
} Parameters;

static void evaluate(const void *parameters, const LawBatch *batch)
{
    const Parameters *p = parameters;
    const MemoryMark mark = memoryMark();
    LawInputs inputs = newLawInputs(p->varying);
    Law law = *p->varying->law;
    for (int i = 0; i < batch->count; i++) {
        LawBatch one = partOfBatch(batch, i, 1, law.stateSize);
        if (one.points)
            moveTo(p->varying, &inputs, one.points, &law);
        one.law = &law;
        respond(p->inner, &one);
    }
    releaseSince(mark);
}

Response withVaryingConstants(const VaryingConstants *varying, Response response)
{
    const Parameters p = {varying, response};
    return varying->count == 0 ? response : (Response){evaluate, duplicate(&p, 1, sizeof p)};
}
