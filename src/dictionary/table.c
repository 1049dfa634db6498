#include "dictionary/table.h"

#include "core/files.h"
#include "core/memory.h"
#include "dictionary/macros.h"
#include "dictionary/parser.h"

Table *takeTable(Cursor *cursor, int width)
{
    if (!nextIs(cursor, ITEM_LIST) && cursor->end - cursor->at != 2)
        failAt(cursor->place, "'%s' needs a table in brackets: ( (0 value) (1 value) )",
               cursor->key);
    Cursor rows = takeList(cursor);
    Table *table = NEW(Table, 1);
    *table = (Table){.place = rows.place, .nRows = (int)(rows.end - rows.at), .width = width};
    table->x = NEW(double, table->nRows);
    table->values = NEW(double, table->nRows *width);
    if (table->nRows == 0)
        failAt(rows.place, "the table of '%s' has no rows", cursor->key);
    for (int i = 0; i < table->nRows; i++) {
        if (!nextIs(&rows, ITEM_LIST))
            failAt(rows.at->place,
                   "each row of a table has its own brackets: ( (0 value) (1 value) )");
        Cursor row = takeList(&rows);
        table->x[i] = takeNumber(&row);
        takeElement(&row, width, &table->values[i * width]);
        if (!atEnd(&row))
            failAt(row.place, "this row of '%s' has more than two columns", cursor->key);
        if (i > 0 && table->x[i] <= table->x[i - 1])
            failAt(row.place, "the first column must rise, but %g follows %g", table->x[i],
                   table->x[i - 1]);
    }
    expectEnd(cursor);
    return table;
}

static const Entry *tableRows(Dict *dict)
{
    const Entry *rows = findLiteral(dict, "values"), *name = findEntry(dict, "fileName");
    if (rows)
        return rows;
    if (!name)
        name = requireEntry(dict, "file");
    findEntry(dict, "file");
    const char *path = expandPath(dict, wordOf(name), dict->caseFolder, name->place);
    if (!fileExists(path))
        failAt(name->place, "the table \"%s\" is missing", path);
    // Kept expanded, since a written field does not carry the entries that macros name.
    if (strchr(wordOf(name), '$')) {
        const bool isInCase =
            startsWith(path, dict->caseFolder) && path[strlen(dict->caseFolder)] == '/';
        name->items[0] = (Item){
            .kind = ITEM_STRING,
            .place = name->place,
            .text = isInCase ? format("$FOAM_CASE%s", path + strlen(dict->caseFolder)) : path};
    }
    FoamFile file = openFoamFile(path);
    return parseValue(&file.source, dict, dict->name);
}

void readTableOptions(Table *table, Dict *dict, OutOfBounds fallback)
{
    const Entry *bounds = findEntry(dict, "outOfBounds"),
                *scheme = findEntry(dict, "interpolationScheme");
    table->outOfBounds =
        bounds ? (OutOfBounds)choiceOf(bounds, "clamp warn error repeat") : fallback;
    if (scheme)
        choiceOf(scheme, "linear");
}

Table *readTable(Dict *dict, int width)
{
    Cursor cursor = cursorOn(tableRows(dict));
    Table *table = takeTable(&cursor, width);
    readTableOptions(table, dict, BOUNDS_WARN);
    return table;
}

int tableInterval(const Table *table, double x)
{
    int low = 0;
    for (int high = table->nRows - 1; high - low > 1;) {
        const int middle = (low + high) / 2;
        *(x < table->x[middle] ? &high : &low) = middle;
    }
    return low;
}

static double withinBounds(Table *table, double x)
{
    const double first = table->x[0], last = table->x[table->nRows - 1], span = last - first;
    const double clamped = fmin(fmax(x, first), last);
    if (fabs(x - clamped) <= 1e-9 * span || span == 0)
        return clamped;
    if (table->outOfBounds == BOUNDS_REPEAT)
        return x - span * floor((x - first) / span);
    if (table->outOfBounds == BOUNDS_ERROR)
        failAt(table->place,
               "%g is outside this table, which runs from %g to %g. Extend it, or set 'outOfBounds "
               "clamp'",
               x, first, last);
    if (table->outOfBounds == BOUNDS_WARN)
        warnAt(table->place, "%g is outside this table, so its end value is held", x);
    table->outOfBounds = BOUNDS_CLAMP;
    return clamped;
}

void tableAt(Table *table, double x, double *value)
{
    x = withinBounds(table, x);
    const int low = tableInterval(table, x), high = low + (table->nRows > 1);
    const double share = high > low ? (x - table->x[low]) / (table->x[high] - table->x[low]) : 0;
    for (int i = 0; i < table->width; i++) {
        const double start = table->values[low * table->width + i];
        value[i] = start + share * (table->values[high * table->width + i] - start);
    }
}
