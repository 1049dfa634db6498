#include "dictionary/tables/tableReader.h"

#include "core/files.h"
#include "core/memory.h"
#include "dictionary/macros.h"
#include "dictionary/parser.h"
#include "dictionary/tables/sheetTable.h"

static ColumnUnits takeColumnUnits(Cursor *cursor)
{
    const Item *pair = takeItem(cursor, "units");
    if (pair->kind != ITEM_LIST || pair->count != 2 || pair->items[0].kind != ITEM_UNITS ||
        pair->items[1].kind != ITEM_UNITS)
        failAt(pair->place, "'%s' needs the units of both columns, as in ([s] [MPa])", cursor->key);
    return (ColumnUnits){{pair->items[0].text, pair->items[1].text}, pair->place};
}

ColumnUnits readColumnUnits(Dict *dict)
{
    const Entry *entry = findEntry(dict, "units");
    if (!entry)
        return (ColumnUnits){0};
    Cursor cursor = cursorOn(entry);
    const ColumnUnits units = takeColumnUnits(&cursor);
    expectEnd(&cursor);
    return units;
}

static void convertColumn(double *numbers, int count, const char *typed, const char *unit,
                          const char *key, Place place, bool isAbsolute)
{
    const Conversion conversion = isAbsolute ? conversionOf(typed, unit, key, place)
                                             : (Conversion){unitFactor(typed, unit, key, place), 0};
    for (int i = 0; i < count; i++)
        numbers[i] = conversion.factor * numbers[i] + conversion.offset;
}

static void convert(Table *table, ColumnUnits units, Signature signature)
{
    if (units.of[0])
        convertColumn(table->x, table->nRows, units.of[0], signature.xUnit,
                      format("the first column of %s", signature.key), units.place, true);
    if (units.of[1])
        convertColumn(table->values, table->nRows * table->width, units.of[1],
                      wantedUnit(signature, units.of[1]), signature.key, units.place,
                      signature.depth == 0 && !same(signature.key, "offset"));
}

static void readOptions(Table *table, Dict *dict, OutOfBounds fallback)
{
    const Entry *bounds = findEntry(dict, "outOfBounds"),
                *scheme = findEntry(dict, "interpolationScheme");
    table->outOfBounds =
        bounds ? (OutOfBounds)choiceOf(bounds, "clamp warn error repeat zero") : fallback;
    table->interpolation =
        scheme ? (Interpolation)choiceOf(scheme, "linear step spline") : INTERPOLATE_LINEAR;
}

static Cursor fromColumn(Cursor row, int column)
{
    if (column >= row.end - row.at)
        failAt(row.place, "this row of '%s' has no column %d. They count from 0", row.key, column);
    row.at += column;
    return row;
}

// `columns` picks x and the value from longer rows, unless it is NULL.
static Table *takeRows(Cursor *cursor, int width, const int *columns)
{
    if (!nextIs(cursor, ITEM_LIST) && cursor->end - cursor->at < 2)
        failAt(cursor->place, "'%s' needs a table in brackets: ( (0 value) (1 value) )",
               cursor->key);
    Cursor rows = takeList(cursor);
    Table *table = newTable(rows.place, (int)(rows.end - rows.at), width);
    if (atEnd(&rows))
        failAt(rows.place, "the table of '%s' has no rows", cursor->key);
    while (!atEnd(&rows)) {
        if (!nextIs(&rows, ITEM_LIST))
            failAt(rows.at->place,
                   "each row of a table has its own brackets: ( (0 value) (1 value) )");
        const Cursor whole = takeList(&rows);
        Cursor row = columns ? fromColumn(whole, columns[0]) : whole;
        double numbers[10] = {takeNumber(&row)};
        row = columns ? fromColumn(whole, columns[1]) : row;
        takeElement(&row, width, numbers + 1);
        if (!columns && !atEnd(&row))
            failAt(row.place, "this row of '%s' has more than two columns", cursor->key);
        addTableRow(table, numbers, row.place);
    }
    return table;
}

static void addUnits(ColumnUnits *units, ColumnUnits more, const char *key)
{
    if (!more.of[1])
        return;
    if (units->of[1])
        failAt(more.place, "the units of '%s' are given twice. Keep one", key);
    *units = more;
}

static ColumnUnits unitsOfValue(const Item *item)
{
    return item ? (ColumnUnits){{NULL, item->text}, item->place} : (ColumnUnits){0};
}

static Table *takeConverted(Cursor *cursor, ColumnUnits units, Dict *options, Signature signature)
{
    addUnits(&units, readColumnUnits(options), signature.key);
    addUnits(&units, unitsOfValue(takeUnits(cursor)), signature.key);
    if (nextIs(cursor, ITEM_LIST) && cursor->at->count > 0 && cursor->at->items->kind == ITEM_UNITS)
        addUnits(&units, takeColumnUnits(cursor), signature.key);
    const Entry *columns = findEntry(options, "columns");
    Table *table = takeRows(cursor, signature.width, columns ? readColumns(columns, 2) : NULL);
    addUnits(&units, unitsOfValue(takeUnits(cursor)), signature.key);
    expectEnd(cursor);
    convert(table, units, signature);
    return table;
}

Table *takeTable(Cursor *cursor, const Item *valueUnits, Dict *options, Signature signature)
{
    Table *table = takeConverted(cursor, unitsOfValue(valueUnits), options, signature);
    readOptions(table, options, BOUNDS_CLAMP);
    return table;
}

static const Entry *fileEntry(Dict *dict)
{
    const Entry *name = findEntry(dict, "fileName"), *file = findEntry(dict, "file");
    return name ? name : file;
}

bool holdsTable(Dict *dict)
{
    return dict && (indexOfKey(dict, "values") >= 0 || fileEntry(dict));
}

static const char *tablePath(Dict *dict)
{
    const Entry *name = fileEntry(dict) ? fileEntry(dict) : requireEntry(dict, "file");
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
    return path;
}

// OpenFOAM's format opens with a header, a macro, a directive, or a list and perhaps its size.
static bool isFoamFormat(Text text, const char *path)
{
    static const char *const openings[] = {"FoamFile", "List<", "$", "#include", "#eval", "#calc"};
    Source source = sourceOf(text, (Place){path, 1});
    peek(&source);
    for (int i = 0; i < COUNT(openings); i++)
        if (startsWith(source.at, openings[i]))
            return true;
    source.at += strspn(source.at, "0123456789");
    if (peek(&source) != '(')
        return false;
    source.at++;
    const char next = peek(&source);
    return !next || strchr("()$#+-.0123456789", next);
}

// The three spellings of a choice between OpenFOAM's format and CSV.
static bool asksForCsv(Dict *dict)
{
    const Entry *reader = findEntry(dict, "readerType"), *form = findEntry(dict, "format");
    return (reader && choiceOf(reader, "openFoam csv") == 1) ||
           (form && choiceOf(form, "foam csv embedded") == 1) ||
           indexOfKey(dict, "nHeaderLine") >= 0;
}

static Table *readFromFile(Dict *dict, Signature signature, bool isCsv)
{
    const char *path = tablePath(dict);
    const Text text = readFile(path);
    if (isFoamFormat(text, path)) {
        if (isCsv)
            failAt(dict->place,
                   "\"%s\" is a list in brackets, but '%s' asks for CSV. Give only "
                   "the file's name",
                   path, dict->name);
        release(text.chars);
        FoamFile file = openFoamFile(path);
        Cursor cursor = cursorOn(parseValue(&file.source, dict, dict->name));
        return takeConverted(&cursor, (ColumnUnits){0}, dict, signature);
    }
    ColumnUnits units = readColumnUnits(dict);
    Table *table = readSheetTable(text, path, dict, signature, isCsv, &units);
    convert(table, units, signature);
    return table;
}

Table *readTable(Dict *dict, Signature signature, OutOfBounds fallback)
{
    const Entry *rows = findLiteral(dict, "values");
    const bool isCsv = asksForCsv(dict);
    if (rows && fileEntry(dict))
        failAt(rows->place, "'%s' has both 'values' and a file. Keep one", dict->name);
    Cursor cursor = rows ? cursorOn(rows) : (Cursor){0};
    Table *table = rows ? takeConverted(&cursor, (ColumnUnits){0}, dict, signature)
                        : readFromFile(dict, signature, isCsv);
    readOptions(table, dict, fallback);
    return table;
}
