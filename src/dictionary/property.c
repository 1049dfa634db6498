#include "dictionary/property.h"

#include "dictionary/macros.h"

static const char *formOfEntry(const Entry *entry)
{
    const Entry *type = findEntry(dictOf(entry), "type");
    Cursor cursor = cursorOn(entry);
    takeUnits(&cursor);
    return type ? wordOf(type) : nextIs(&cursor, ITEM_WORD) ? cursor.at->text : "";
}

// An expression for a vector has a list of strings.
bool isVarying(const Entry *entry)
{
    const char *form = formOfEntry(entry);
    if (!*form || isOneOf(form, "constant uniform"))
        return !*form && holdsTable(dictOf(entry));
    return isOneOf(form, function1Names()) || (same(form, "field") && dictOf(entry)) ||
           (same(form, "expression") && entry->items[entry->nItems - 1].kind != ITEM_LIST);
}

Property propertyOf(Dict *dict, const Entry *entry, const char *unit, FieldSource fields)
{
    Property property = {.load.width = 1, .entry = entry};
    if (same(formOfEntry(entry), "field") && !dictOf(entry))
        failAt(entry->place, "write this as: %s { type field; }", entry->key);
    if (same(formOfEntry(entry), "field")) {
        property.field = fields.read(fields.context, entry, unit);
    } else if (same(formOfEntry(entry), "expression")) {
        Cursor cursor = cursorOn(entry);
        takeDimensions(&cursor, unit);
        takeWord(&cursor);
        property.load.expressions[0] =
            compileInTemperature(expandMacros(dict, takeWord(&cursor), entry->place), entry->place);
        expectEnd(&cursor);
    } else if (same(formOfEntry(entry), "nonuniform")) {
        failAt(entry->place, "put this list in a field, and write: %s { type field; }", entry->key);
    } else if (dictOf(entry) || *formOfEntry(entry)) {
        property.load =
            loadAgainst(dict, entry, (Signature){entry->key, "K", unit, .width = 1}, (Sites){0});
    } else {
        property.load.uniform[0] = numberOf(entry, unit);
    }
    return property;
}

Property propertySetting(Settings settings, const char *key, FieldSource fields)
{
    const Entry *entry = setting(settings, key);
    return entry ? propertyOf(settings.dict, entry, declaration(settings, key)->unit, fields)
                 : (Property){0};
}

bool usesTemperature(const Property *property)
{
    return variesInTime(&property->load);
}

// The harmonic mean is exact for stiffnesses and conductivities in series.
static double interpolate(const double *field, const Locality *at)
{
    const double a = field[at->left], b = field[at->right], w = at->leftWeight;
    return a * b > 0 ? (w == 0   ? b
                        : w == 1 ? a
                                 : a * b / (w * a + (1 - w) * b))
                     : w * a + (1 - w) * b;
}

double propertyAt(const Property *property, const Locality *locality)
{
    double value = 0;
    if (property->field)
        return interpolate(property->field, locality);
    loadAt(&property->load, 0, locality->position, locality->temperature, &value);
    return value;
}

double checkedPropertyAt(const Property *property, const Locality *locality, bool mayBeZero)
{
    const double value = propertyAt(property, locality);
    if (value < 0 || (value == 0 && !mayBeZero))
        failAt(property->entry->place, "'%s' must be positive, but is %g at %s%s",
               property->entry->key, value, vectorText(locality->position),
               usesTemperature(property) ? format(" and T = %g", locality->temperature) : "");
    return value;
}

// By Gauss's two points.
static double integratePiece(const Property *property, Locality locality, double from, double to)
{
    double sum = 0;
    for (int i = -1; i <= 1; i += 2) {
        locality.temperature = (from + to + i * (to - from) / sqrt(3)) / 2;
        sum += propertyAt(property, &locality);
    }
    return sum * (to - from) / 2;
}

// A table is split at its rows, and all else every 2 K, so that a narrow peak is not missed.
static double nextCut(const Property *property, double after, double range)
{
    const Table *table = plainTable(property->load.function);
    const double spacing = fmax(2, range / 1000);
    if (!table)
        return fmax((floor(after / spacing) + 1) * spacing, nextafter(after, INFINITY));
    const int row = table->nRows > 1 ? tableInterval(table, after) : 0;
    return table->x[row] > after                                 ? table->x[row]
           : row + 1 < table->nRows && table->x[row + 1] > after ? table->x[row + 1]
                                                                 : INFINITY;
}

double integrateProperty(const Property *property, Locality locality, double from)
{
    const double to = locality.temperature, low = fmin(from, to), high = fmax(from, to);
    if (!usesTemperature(property) || !isfinite(to - from))
        return propertyAt(property, &locality) * (to - from);
    double sum = 0, start = low;
    while (start < high) {
        const double end = fmin(nextCut(property, start, high - low), high);
        sum += integratePiece(property, locality, start, end);
        start = end;
    }
    return to > from ? sum : -sum;
}
