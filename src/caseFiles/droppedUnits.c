#include "caseFiles/droppedUnits.h"

#include "core/files.h"
#include "core/memory.h"
#include "core/parallel.h"
#include "dictionary/parser.h"
#include "dictionary/units.h"

static const Item *findScaledUnit(const Item *items, int count)
{
    const Item *found = NULL;
    for (const Item *item = items; item < items + count && !found; item++) {
        if (item->kind == ITEM_UNITS && isUnitOf(item->text, NULL)) {
            const Conversion conversion = conversionOf(item->text, NULL, "", item->place);
            found = conversion.factor != 1 || conversion.offset != 0 ? item : NULL;
        }
        if (item->items)
            found = findScaledUnit(item->items, item->count);
        for (int i = 0; item->dict && i < item->dict->nEntries && !found; i++)
            found = findScaledUnit(item->dict->entries[i]->items, item->dict->entries[i]->nItems);
    }
    return found;
}

// Leaves `dict` unmarked, so that what nothing reads is still warned of.
static const Entry *entryIn(const Dict *dict, const char *key)
{
    const int index = dict ? indexOfKey(dict, key) : -1;
    return index < 0 ? NULL : dict->entries[index];
}

static void compare(const Entry *whole, const Entry *piece)
{
    const Item *unit = whole ? findScaledUnit(whole->items, whole->nItems) : NULL;
    if (unit && !(piece && findScaledUnit(piece->items, piece->nItems)))
        failAt(unit->place,
               "decomposePar has dropped the unit [%s] of '%s'. Give it in SI units and decompose "
               "again, or remove the processor folders",
               unit->text, whole->key);
}

void refuseDroppedUnits(const Case *foamCase, const char *timeName, const char *name, Dict *piece)
{
    const MemoryMark mark = memoryMark();
    const char *path = casePath(foamCase, timeName, name);
    if (thisRank() == 0 && fileExists(path) &&
        strstr(readFile(dataPath(foamCase, timeName, name)).chars, "www.openfoam.com")) {
        Dict *whole = readDictionary(path, foamCase->absolute);
        compare(entryIn(whole, "internalField"), entryIn(piece, "internalField"));
        const Dict *patches = dictOf(entryIn(piece, "boundaryField"));
        for (int p = 0; patches && p < patches->nEntries; p++) {
            const Entry *patch = patches->entries[p];
            const Dict *typed = dictOf(findEntry(findDict(whole, "boundaryField"), patch->key));
            // A pattern does not apply to a processor patch, or to one that has only its type.
            const bool isImposed = startsWith(patch->key, "procBoundary") ||
                                   (dictOf(patch) && dictOf(patch)->nEntries == 1);
            for (int i = 0; typed && !isImposed && i < typed->nEntries; i++)
                compare(typed->entries[i], entryIn(dictOf(patch), typed->entries[i]->key));
        }
    }
    releaseSince(mark);
}
