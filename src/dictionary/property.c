#include "dictionary/property.h"

#include "dictionary/macros.h"

static const Argument temperature = {"T", "K", TEMPERATURE, 2};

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

static Property readProperty(Dict *dict, const Entry *entry, const char *unit, FieldSource fields,
                             Argument argument)
{
    Property property = {.load.width = 1, .argument = argument, .entry = entry};
    if (same(formOfEntry(entry), "field") && !dictOf(entry))
        failAt(entry->place, "write this as: %s { type field; }", entry->key);
    if (same(formOfEntry(entry), "field")) {
        property.field = fields.read(fields.context, entry, unit);
    } else if (same(formOfEntry(entry), "expression")) {
        Cursor cursor = cursorOn(entry);
        takeDimensions(&cursor, unit);
        takeWord(&cursor);
        property.load.expressions[0] = compileWithVariable(
            expandMacros(dict, takeWord(&cursor), entry->place), entry->place, argument.name);
        expectEnd(&cursor);
    } else if (same(formOfEntry(entry), "nonuniform")) {
        failAt(entry->place, "put this list in a field, and write: %s { type field; }", entry->key);
    } else if (dictOf(entry) || *formOfEntry(entry)) {
        property.load = loadAgainst(
            dict, entry, (Signature){entry->key, argument.unit, unit, .width = 1}, (Sites){0});
    } else {
        property.load.uniform[0] = numberOf(entry, unit);
    }
    return property;
}

Property propertyOf(Dict *dict, const Entry *entry, const char *unit, FieldSource fields)
{
    return readProperty(dict, entry, unit, fields, temperature);
}

Property propertyAgainst(Settings settings, const char *key, FieldSource fields, Argument argument)
{
    const Entry *entry = setting(settings, key);
    return entry ? readProperty(settings.dict, entry, declaration(settings, key)->unit, fields,
                                argument)
                 : (Property){0};
}

Property propertySetting(Settings settings, const char *key, FieldSource fields)
{
    return propertyAgainst(settings, key, fields, temperature);
}

bool usesArgument(const Property *property)
{
    return variesInTime(&property->load);
}

bool usesTemperature(const Property *property)
{
    return usesArgument(property) && property->argument.slot == TEMPERATURE;
}

// The harmonic mean is exact for stiffnesses and conductivities in series.
static double interpolate(const double *field, const MaterialPoint *at)
{
    const double a = field[at->left], b = field[at->right], w = at->leftWeight;
    return a * b > 0 ? (w == 0   ? b
                        : w == 1 ? a
                                 : a * b / (w * a + (1 - w) * b))
                     : w * a + (1 - w) * b;
}

double propertyAt(const Property *property, const MaterialPoint *point)
{
    double value = 0;
    if (property->field)
        return interpolate(property->field, point);
    loadAt(&property->load, 0, point->position, point->scalars[property->argument.slot], &value);
    return value;
}

double checkedPropertyAt(const Property *property, const MaterialPoint *point, bool mayBeZero)
{
    const double value = propertyAt(property, point);
    if (value < 0 || (value == 0 && !mayBeZero))
        failAt(property->entry->place, "'%s' must be positive, but is %g at %s%s",
               property->entry->key, value, vectorText(point->position),
               usesArgument(property) ? format(" and %s = %g", property->argument.name,
                                               point->scalars[property->argument.slot])
                                      : "");
    return value;
}

// By Gauss's two points.
static double integratePiece(const Property *property, MaterialPoint point, double from, double to)
{
    double sum = 0;
    for (int i = -1; i <= 1; i += 2) {
        point.scalars[property->argument.slot] = (from + to + i * (to - from) / sqrt(3)) / 2;
        sum += propertyAt(property, &point);
    }
    return sum * (to - from) / 2;
}

// A table is split at its rows, and all else at its resolution, so that a narrow peak is not
// missed.
static double nextCut(const Property *property, double after, double range)
{
    const Table *table = plainTable(property->load.function);
    const double spacing = fmax(property->argument.resolution, range / 1000);
    if (!table)
        return fmax((floor(after / spacing) + 1) * spacing, nextafter(after, INFINITY));
    const int row = table->nRows > 1 ? tableInterval(table, after) : 0;
    return table->x[row] > after                                 ? table->x[row]
           : row + 1 < table->nRows && table->x[row + 1] > after ? table->x[row + 1]
                                                                 : INFINITY;
}

double integrateProperty(const Property *property, MaterialPoint point, double from)
{
    const double to = point.scalars[property->argument.slot], low = fmin(from, to),
                 high = fmax(from, to);
    if (!usesArgument(property) || !isfinite(to - from))
        return propertyAt(property, &point) * (to - from);
    double sum = 0, start = low;
    while (start < high) {
        const double end = fmin(nextCut(property, start, high - low), high);
        sum += integratePiece(property, point, start, end);
        start = end;
    }
    return to > from ? sum : -sum;
}
