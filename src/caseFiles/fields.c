#include "caseFiles/fields.h"

#include <ctype.h>

#include "caseFiles/droppedUnits.h"
#include "core/files.h"
#include "core/memory.h"
#include "core/parallel.h"
#include "dictionary/arrays.h"
#include "dictionary/parser.h"
#include "dictionary/units.h"

static bool hasMacroInString(const Item *items, int count)
{
    bool found = false;
    for (const Item *item = items; item < items + count && !found; item++) {
        found = (item->kind == ITEM_STRING && strchr(item->text, '$') &&
                 !startsWith(item->text, "$FOAM_CASE")) ||
                (item->items && hasMacroInString(item->items, item->count));
        for (int i = 0; item->dict && i < item->dict->nEntries; i++)
            found |=
                hasMacroInString(item->dict->entries[i]->items, item->dict->entries[i]->nItems);
    }
    return found;
}

// decomposePar leaves a macro in a string as it is, and drops the entry that it names. So the file
// that was decomposed becomes the outer scope.
static void adoptOriginalScope(const Case *foamCase, const char *timeName, const char *name,
                               Dict *field)
{
    const int index = indexOfKey(field, "boundaryField");
    if (index < 0 || !hasMacroInString(field->entries[index]->items, field->entries[index]->nItems))
        return;
    const char *path = casePath(foamCase, timeName, name);
    field->parent = readDictionaryIfPresent(fileExists(path) ? path : casePath(foamCase, "0", name),
                                            foamCase->absolute);
}

static bool areZero(const Item *items, int count)
{
    bool zero = true;
    for (const Item *item = items; item < items + count && zero; item++) {
        zero = item->kind == ITEM_NUMBER ? item->number == 0
               : item->kind == ITEM_WORD ? isOneOf(item->text, "uniform constant nonuniform")
               : item->kind == ITEM_LIST ? areZero(item->items, item->count)
               : item->kind == ITEM_DICT ? item->dict->nEntries == 0
                                         : item->kind == ITEM_UNITS || item->kind == ITEM_ARRAY;
        for (int i = 0; item->kind == ITEM_ARRAY && i < item->count * item->width; i++)
            zero &= item->numbers[i] == 0;
    }
    return zero;
}

bool isZero(const Entry *entry)
{
    return areZero(entry->items, entry->nItems);
}

// `sources` serves only fvModels, which are refused, and `oriented` only fields on faces.
static void readFieldOptions(Dict *field)
{
    const Entry *level = findLiteral(field, "referenceLevel");
    if (level && !isZero(level))
        failAt(level->place, "solidFoam has no 'referenceLevel'. Remove it, and add it to the "
                             "internalField and to each patch's value");
    setAside(field, "sources oriented", NULL);
}

Dict *readFieldFile(const Case *foamCase, const char *timeName, const char *name, const char *unit)
{
    Dict *field = readDictionary(dataPath(foamCase, timeName, name), foamCase->absolute);
    if (foamCase->decomposed)
        adoptOriginalScope(foamCase, timeName, name, field);
    if (foamCase->decomposed)
        refuseDroppedUnits(foamCase, timeName, name, field);
    readFieldOptions(field);
    const Entry *dimensions = findEntry(field, "dimensions");
    if (!dimensions)
        return field;
    Cursor cursor = cursorOn(dimensions);
    cursor.key = name;
    if (!nextIs(&cursor, ITEM_UNITS))
        failAt(dimensions->place, "dimensions go in square brackets: %s",
               dimensionsText(parseDimensions(unit, cursor.place)));
    takeDimensions(&cursor, unit);
    expectEnd(&cursor);
    return field;
}

static bool isInGroup(const Patch *patch, const char *group)
{
    for (const char **name = patch->groups; *name; name++)
        if (same(*name, group))
            return true;
    return same(patch->type, group) && !same(group, "patch");
}

Dict *patchDictionary(Dict *boundaryField, const Patch *patch)
{
    Entry *entry = findLiteral(boundaryField, patch->name);
    for (int i = boundaryField->nEntries; i-- > 0;) {
        Entry *candidate = boundaryField->entries[i];
        if (!entry && !candidate->pattern && isInGroup(patch, candidate->key))
            entry = candidate;
    }
    if (!entry && patch->kind == PATCH_ORDINARY)
        entry = findEntry(boundaryField, patch->name);
    if (!entry)
        return NULL;
    if (!dictOf(entry))
        failAt(entry->place, "'%s' must be a dictionary: %s { type ...; }", entry->key, entry->key);
    entry->used = true;
    return dictOf(entry);
}

Load readSiteValues(Dict *dict, const Entry *entry, Sites sites, const Vector *positions, int width,
                    double *values)
{
    const Load load = loadOf(dict, entry, NULL, width, sites);
    for (int i = 0; i < sites.count; i++)
        loadAt(&load, i, positions[i], 0, values + (size_t)i * (size_t)width);
    return load;
}

// The values of all of a file's sites, on the rank that writes it.
static double *collect(const PolyMesh *mesh, Sites sites, const double *values, int width)
{
    const size_t bytes = (size_t)width * sizeof *values;
    if (!mesh->sharesFiles)
        return duplicate(values, (size_t)sites.count, bytes);
    int total = 0;
    int *origins = gatherOnFirstRank(sites.origin, sites.count, sizeof(int), &total);
    char *gathered = gatherOnFirstRank(values, sites.count, bytes, &total);
    char *ordered = allocate(thisRank() == 0 ? (size_t)sites.countInFile : 0, bytes);
    for (int i = 0; i < total; i++)
        memcpy(ordered + (size_t)origins[i] * bytes, gathered + (size_t)i * bytes, bytes);
    release(origins);
    release(gathered);
    return (double *)ordered;
}

// Without the last `nLeftOut` sites.
static void writeValues(Output *output, int indent, const char *key, const PolyMesh *mesh,
                        Sites sites, int nLeftOut, const double *values, int width)
{
    double *all = collect(mesh, sites, values, width);
    if (output)
        printValues(output, indent, key, all, sites.countInFile - nLeftOut, width);
    release(all);
}

// The numbers in an element of "uniform ..." or "nonuniform ...", or 0; and if uniform, those.
static int siteValueWidth(const Entry *entry, double *element, bool *isList)
{
    const Item *value = entry->nItems >= 2 ? &entry->items[entry->nItems - 1] : NULL;
    *isList = value && same(entry->items[0].text, "nonuniform");
    if (*isList)
        return value->kind == ITEM_ARRAY && value->count > 0 ? value->width : 0;
    const int width = !value || entry->nItems != 2 || !same(entry->items[0].text, "uniform") ? 0
                      : value->kind == ITEM_LIST ? value->count
                                                 : 1;
    if (width > 0 && width <= 9)
        elementOf(entry, NULL, width, element);
    return width <= 9 ? width : 0;
}

// decomposePar makes a rank's part of a list `uniform` where it can, and reconstructPar then gives
// the first rank's to the whole patch. So what differs between ranks is written as a list on all.
static bool printAsList(Output *output, const char *key, Dict *dict, const Entry *entry,
                        Sites sites)
{
    enum { WIDTH, HIGH, LOW = HIGH + 9, SIZE = LOW + 9 };
    double range[SIZE] = {0};
    bool isList = false;
    range[WIDTH] = siteValueWidth(entry, range + HIGH, &isList);

    for (int i = 0; i < 9; i++)
        range[LOW + i] = -range[HIGH + i];
    for (int i = HIGH; i < SIZE && isList; i++)
        range[i] = -INFINITY;

    maxOverRanks(range, SIZE);
    bool differs = onAnyRank(isList);
    for (int i = 0; i < 9; i++)
        differs |= range[HIGH + i] != -range[LOW + i];
    const int width = (int)range[WIDTH];
    if (!differs || width == 0)
        return false;
    double *values = NEW(double, sites.count *width);
    readSiteValues(dict, entry, sites, NEW(Vector, sites.count), width, values);
    printList(output, 8, key, values, sites.count, width);
    return true;
}

static void printPatchSettings(Output *output, const Patch *patch, PatchRecord record,
                               bool decomposed)
{
    if (!record.dict) {
        print(output, "        type            %s;\n",
              patch->kind == PATCH_ORDINARY ? "calculated" : patch->type);
        return;
    }
    if (patch->kind != PATCH_ORDINARY && indexOfKey(record.dict, "patchType") < 0)
        print(output, "        patchType       %s;\n", patch->type);
    const bool ranksAgree =
        decomposed && globalMax(record.dict->nEntries) == globalMin(record.dict->nEntries);
    for (int i = 0; i < record.dict->nEntries; i++) {
        const Entry *entry = record.dict->entries[i];
        const char *key = same(entry->key, "value") ? record.valueKey : entry->key;
        if (key && !(ranksAgree && printAsList(output, key, record.dict, entry, patch->sites)))
            printEntry(output, 8, key, entry);
    }
}

static void writePatch(Output *output, const PolyMesh *mesh, int index, const Field *field)
{
    const Patch *patch = &mesh->patches[index];
    const PatchRecord record =
        field->records && index < mesh->nCommonPatches &&
                (patch->kind == PATCH_ORDINARY || field->records[index].overridesPatch)
            ? field->records[index]
            : (PatchRecord){0};
    const bool valueIsKept = record.valueKey && same(record.valueKey, "value");
    if (output) {
        print(output, "    %s\n    {\n", keyText(patch->name));
        printPatchSettings(output, patch, record, rankCount() > 1 && !mesh->sharesFiles);
    }
    if (field->boundaryValues && !valueIsKept &&
        (isSurface(patch) || patch->kind == PATCH_PROCESSOR))
        writeValues(output, 8, "value", mesh, patch->sites, 0,
                    field->boundaryValues +
                        (size_t)(patch->start - mesh->nInternalFaces) * (size_t)field->width,
                    field->width);
    if (output)
        print(output, "    }\n");
}

void writeField(const Case *foamCase, const char *instance, const PolyMesh *mesh,
                FileFormat fileFormat, const Field *field)
{
    Output *output = NULL;
    if (writesFiles(foamCase)) {
        const char *type = typeOfWidth(field->width);
        const char *className = format("%s%c%sField", field->boundaryValues ? "vol" : "point",
                                       toupper(*type), type + 1);
        output = openOutput(dataPath(foamCase, instance, field->name), className, fileFormat);
        print(output, "dimensions      %s;\n\n",
              dimensionsText(parseDimensions(field->unit, (Place){0})));
    }
    writeValues(output, 0, "internalField", mesh,
                field->boundaryValues ? mesh->cellSites : mesh->pointSites,
                field->boundaryValues ? 0 : mesh->nPointCopies, field->values, field->width);
    if (output)
        print(output, "\nboundaryField\n{\n");
    for (int i = 0; i < (mesh->sharesFiles ? mesh->nCommonPatches : mesh->nPatches); i++)
        writePatch(output, mesh, i, field);
    if (!output)
        return;
    print(output, "}\n");
    closeOutput(output);
}
