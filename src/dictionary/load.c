#include "dictionary/load.h"

#include "dictionary/macros.h"

static void takeExpressions(Cursor *cursor, Dict *scope, Load *load)
{
    Cursor list = *cursor, *texts = cursor;
    if (load->width > 1) {
        if (!nextIs(cursor, ITEM_LIST) || cursor->at->count != load->width)
            failAt(cursor->place,
                   "'%s' needs %d expressions in brackets, each in quotes: expression (\"1e6*x\" "
                   "\"0\" ...)",
                   cursor->key, load->width);
        list = takeList(cursor);
        texts = &list;
    }
    for (int i = 0; i < load->width; i++) {
        const char *typed = takeWord(texts);
        // Kept expanded, since a written field does not carry the entries that macros name.
        texts->at[-1].text = expandMacros(scope, typed, texts->place);
        load->expressions[i] = compileExpression(texts->at[-1].text, texts->place);
    }
}

static void takeSiteValues(Cursor *cursor, const char *unit, Sites sites, Load *load)
{
    int count = 0;
    load->list = takeQuantities(cursor, unit, load->width, &count);
    load->origin = sites.origin;
    if (count != sites.countInFile)
        failAt(cursor->place,
               "the list of '%s' has the wrong length: %d values for the %d %s. Was it made for "
               "another mesh?",
               cursor->key, count, sites.countInFile, sites.noun);
}

Load loadAgainst(Dict *dict, const Entry *entry, Signature signature, Sites sites)
{
    Dict *own = dictOf(entry);
    const Entry *type = findEntry(own, "type");
    if (type && isOneOf(wordOf(type), "constant uniform"))
        return loadAgainst(own, requireEntry(own, "value"), signature, sites);
    Load load = {.width = signature.width};
    Cursor cursor = cursorOn(entry), ahead = cursor;
    const Item *units = takeUnits(&ahead);
    if (takeIfWord(&ahead, "nonuniform")) {
        takeSiteValues(&cursor, signature.unit, sites, &load);
    } else if (takeIfWord(&ahead, "expression")) {
        requireOwnUnit(units, signature.unit, entry->key);
        cursor = ahead;
        takeExpressions(&cursor, dict, &load);
    } else if (!own && (takeIfWord(&ahead, "uniform constant") || !nextIs(&ahead, ITEM_WORD))) {
        takeQuantity(&cursor, signature.unit, load.width, load.uniform);
    } else {
        load.function = readFunction1(dict, entry, signature);
        return load;
    }
    expectEnd(&cursor);
    return load;
}

// The dimensions of the field that the dictionary is part of, or NULL.
static const char *fieldUnit(const Dict *dict)
{
    for (; dict; dict = dict->parent) {
        const int index = indexOfKey(dict, "dimensions");
        const Entry *entry = index < 0 ? NULL : dict->entries[index];
        if (entry && entry->nItems == 1 && entry->items->kind == ITEM_UNITS)
            return entry->items->text;
    }
    return NULL;
}

Load loadOf(Dict *dict, const Entry *entry, const char *unit, int width, Sites sites)
{
    if (!unit && isOneOf(entry->key, "internalField value uniformValue offset"))
        unit = fieldUnit(dict);
    return loadAgainst(dict, entry, (Signature){entry->key, "s", unit, .width = width}, sites);
}

// The peers leave an empty series dictionary to mean none.
static Dict *seriesOf(Settings settings, const char *key)
{
    Dict *series = findDict(settings.dict, format("%sSeries", key));
    return series && series->nEntries > 0 ? series : NULL;
}

bool hasLoad(Settings settings, const char *key)
{
    return seriesOf(settings, key) || isSet(settings, key);
}

Load loadSetting(Settings settings, const char *key, int width, Sites sites)
{
    Dict *series = seriesOf(settings, key);
    if (series) {
        findEntry(settings.dict, key);
        const Signature signature = {key, "s", declaration(settings, key)->unit, .width = width};
        return (Load){.width = width,
                      .function = functionOfTable(readTable(series, signature, BOUNDS_WARN))};
    }
    const Entry *entry = setting(settings, key);
    return entry ? loadOf(settings.dict, entry, declaration(settings, key)->unit, width, sites)
                 : (Load){.width = width};
}

bool variesInTime(const Load *load)
{
    for (int i = 0; i < load->width; i++)
        if (load->expressions[i] && usesTime(load->expressions[i]))
            return true;
    return load->function != NULL;
}

void loadAt(const Load *load, int site, Vector position, double time, double *value)
{
    if (load->function) {
        function1At(load->function, time, value);
        return;
    }
    const double *fixed =
        load->list
            ? load->list + (size_t)(load->origin ? load->origin[site] : site) * (size_t)load->width
            : load->uniform;
    for (int i = 0; i < load->width; i++)
        value[i] =
            load->expressions[i] ? expressionAt(load->expressions[i], position, time) : fixed[i];
}

void rampedLoadAt(const Load *load, int site, Vector position, Moment moment, double *value)
{
    double initial[9] = {0};
    if (moment.isAnyTime && variesInTime(load)) {
        for (int i = 0; i < load->width; i++)
            value[i] = 1;
        return;
    }
    loadAt(load, site, position, moment.time, value);
    if (moment.rampLeft != 0)
        loadAt(load, site, position, moment.start, initial);
    for (int i = 0; i < load->width; i++)
        value[i] -= moment.rampLeft * initial[i];
}

double scalarLoadAt(const Load *load, int site, Vector position, Moment moment)
{
    double value[9] = {0};
    rampedLoadAt(load, site, position, moment, value);
    return value[0];
}

Vector vectorLoadAt(const Load *load, int site, Vector position, Moment moment)
{
    double value[9] = {0};
    rampedLoadAt(load, site, position, moment, value);
    return (Vector){{value[0], value[1], value[2]}};
}
