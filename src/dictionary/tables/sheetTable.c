#include "dictionary/tables/sheetTable.h"

#include "core/memory.h"
#include "dictionary/tables/sheetHeader.h"

enum { MOST_COLUMNS = 10, LAST_COLUMN = 100000 };

typedef struct {
    Spreadsheet sheet;
    int first; // the first row of numbers
    int nColumns, columns[MOST_COLUMNS];
    bool areColumnsGiven;
    char mark;
} Layout;

static void takeColumns(Cursor *cursor, int **columns, int *count)
{
    int nNumbers = 1;
    const bool isSingle = nextIs(cursor, ITEM_NUMBER) && cursor->end - cursor->at == 1;
    const double *numbers =
        isSingle ? &takeItem(cursor, "a column")->number : takeElements(cursor, 1, &nNumbers);
    for (int i = 0; i < nNumbers; i++) {
        if (numbers[i] < 0 || numbers[i] > LAST_COLUMN || numbers[i] != floor(numbers[i]))
            failAt(cursor->place, "'%s' has %g, but columns count 0, 1, 2 and so on", cursor->key,
                   numbers[i]);
        APPEND(*columns, *count, (int)numbers[i]);
    }
}

const int *readColumns(const Entry *entry, int count)
{
    int *columns = NEW(int, 0), nFound = 0;
    Cursor cursor = cursorOn(entry);
    if (nextIs(&cursor, ITEM_LIST) && cursor.at->count == 2 && cursor.at->items[1].items) {
        Cursor rest = takeList(&cursor), first = rest;
        first.end = ++rest.at;
        takeColumns(&first, &columns, &nFound);
        takeColumns(&rest, &columns, &nFound);
    } else {
        takeColumns(&cursor, &columns, &nFound);
    }
    expectEnd(&cursor);
    if (nFound != count)
        failAt(entry->place, "'%s' needs %d column%s, but has %d", entry->key, count,
               count == 1 ? "" : "s", nFound);
    return columns;
}

static const Entry *eitherEntry(Dict *dict, const char *key, const char *olderKey)
{
    const Entry *entry = findEntry(dict, key), *older = findEntry(dict, olderKey);
    if (entry && older)
        failAt(older->place, "'%s' and '%s' mean the same. Keep one", key, olderKey);
    return entry ? entry : older;
}

static void readGivenColumns(Layout *layout, Dict *dict)
{
    const Entry *all = findEntry(dict, "columns"),
                *x = eitherEntry(dict, "refColumn", "timeColumn"),
                *values = eitherEntry(dict, "componentColumns", "valueColumns");
    layout->areColumnsGiven = all || x || values;
    if (!layout->areColumnsGiven)
        return;
    if (all ? x || values : !x || !values)
        failAt(dict->place, "give either 'columns', or both 'refColumn' and 'componentColumns'");
    const int skipped = !all, count = layout->nColumns - skipped;
    if (x)
        layout->columns[0] = *readColumns(x, 1);
    memcpy(layout->columns + skipped, readColumns(all ? all : values, count),
           (size_t)count * sizeof(int));
}

static char characterOf(const Entry *entry)
{
    const char *text = entry ? wordOf(entry) : "";
    if (same(text, "\\t"))
        return '\t';
    if (entry && (strlen(text) != 1 || *text == '\n'))
        failAt(entry->place, "'%s' must be one character in quotes", entry->key);
    return *text;
}

static int countHeaderLines(Dict *dict)
{
    const Entry *entry = eitherEntry(dict, "nHeaderLine", "hasHeaderLine");
    return !entry                                 ? 0
           : indexOfKey(dict, "nHeaderLine") >= 0 ? wholeNumberOf(entry, 0)
                                                  : switchOf(entry);
}

// A formula that failed, such as #N/A or #DIV/0!, or a number too wide for its column.
static bool isErrorCell(const char *cell)
{
    return *cell == '#' && strlen(cell) > 2 && !strpbrk(cell, " abcdefghijklmnopqrstuvwxyz") &&
           !strchr("0123456789-.", cell[1]);
}

static bool startsWithError(const SheetRow *row)
{
    return row->nCells > 1 && isErrorCell(row->cells[0]) &&
           (isErrorCell(row->cells[1]) || countNumbers(row) > 0);
}

static bool isComment(const SheetRow *row)
{
    return (*row->cells[0] == '#' && !startsWithError(row)) || startsWith(row->cells[0], "//");
}

static Place placeOf(const Layout *layout, const SheetRow *row)
{
    return (Place){layout->sheet.path, row->line};
}

static int countUsedNumbers(const Layout *layout, const SheetRow *row)
{
    int count = 0;
    for (int i = 0; i < layout->nColumns; i++)
        count += isNumberCell(cellAt(row, layout->columns[i]));
    return count;
}

// A row with a number just above the first is more likely damaged than a header.
static void findFirstRow(Layout *layout, int nHeaderLines, const char *key)
{
    const SheetRow *rows = layout->sheet.rows, *above = NULL;
    for (; layout->first < layout->sheet.nRows; layout->first++) {
        const SheetRow *row = &rows[layout->first];
        if (row->line <= nHeaderLines || isComment(row))
            continue;
        const int count =
            layout->areColumnsGiven ? countUsedNumbers(layout, row) : countNumbers(row);
        if (count >= layout->nColumns)
            break;
        above = count > 0 || startsWithError(row) ? row : NULL;
    }
    if (layout->first == layout->sheet.nRows)
        failAt(above ? placeOf(layout, above) : (Place){layout->sheet.path, 0},
               "'%s' needs rows of %d plain numbers%s, and this file has none.%s", key,
               layout->nColumns, layout->areColumnsGiven ? " in the columns given" : "",
               above
                   ? " Is a column missing? Dates, times of day and units cannot stand in the cells"
                   : " Add them");
    const SheetRow *row = &rows[layout->first];
    for (int i = 0, k = 0; !layout->areColumnsGiven && k < layout->nColumns; i++)
        if (isNumberCell(row->cells[i]))
            layout->columns[k++] = i;
    if (above)
        failAt(placeOf(layout, above),
               "this row, '%.40s' and '%.40s', lacks one of the %d plain numbers that '%s' needs. "
               "Complete it or "
               "remove it, or count it in 'nHeaderLine'",
               cellAt(above, layout->columns[0]), cellAt(above, layout->columns[1]),
               layout->nColumns, key);
}

static void checkRow(const Layout *layout, const SheetRow *row, const char *key)
{
    if (!layout->areColumnsGiven && countNumbers(row) > layout->nColumns)
        failAt(placeOf(layout, row),
               "this row has %d numbers, but '%s' needs %d. Choose them with 'columns (0 %s)'%s",
               countNumbers(row), key, layout->nColumns, layout->nColumns == 2 ? "1" : "(1 2 3)",
               layout->sheet.separator == ','
                   ? ". If commas also stand inside the numbers, separate the cells by semicolons"
                   : "");
    for (int i = 0; i < layout->nColumns; i++) {
        const char *cell = cellAt(row, layout->columns[i]);
        if (!isNumberCell(cell))
            failAt(placeOf(layout, row),
                   "cell %d of this row %s. Give a plain number, or remove the row",
                   layout->columns[i] + 1,
                   *cell ? format("holds '%.60s', which is not a number", cell) : "is empty");
    }
}

typedef struct {
    const char *cell;
    Place place;
} Witness;

// Cells that can be read with only one of the marks, and one that has two readings.
typedef struct {
    Witness point, comma, either;
} Evidence;

static Evidence gatherEvidence(const Layout *layout)
{
    Evidence evidence = {0};
    for (int r = layout->sheet.nRows; r-- > layout->first;) {
        const SheetRow *row = &layout->sheet.rows[r];
        for (int i = 0; i < layout->nColumns && !isComment(row); i++) {
            const Witness witness = {cellAt(row, layout->columns[i]), placeOf(layout, row)};
            double withPoint = 0, withComma = 0;
            if (!parseCell(witness.cell, ',', &withComma))
                evidence.point = witness;
            else if (!parseCell(witness.cell, '.', &withPoint))
                evidence.comma = witness;
            else if (withPoint != withComma &&
                     !(evidence.either.cell && strchr(evidence.either.cell, ',')))
                evidence.either = witness;
        }
    }
    return evidence;
}

static char findDecimalMark(const Layout *layout, bool isCsv)
{
    const Evidence found = gatherEvidence(layout);
    if (found.point.cell && found.comma.cell)
        failAt(found.comma.place,
               "'%s' needs a decimal comma, but '%s' on line %d a decimal point. Use one of them",
               found.comma.cell, found.point.cell, found.point.place.line);
    if (found.point.cell || found.comma.cell || !found.either.cell)
        return found.comma.cell ? ',' : '.';
    if (strchr(found.either.cell, ',') || !(isCsv || strchr(", ", layout->sheet.separator)))
        failAt(found.either.place,
               "'%s' is ambiguous: its mark may be decimal, or separate thousands. Add "
               "'decimalSeparator \".\";' or 'decimalSeparator \",\";' beside the file's name",
               found.either.cell);
    return '.';
}

static bool isInPercent(const Layout *layout, const SheetRow *row, int column)
{
    return endsWith(cellAt(row, layout->columns[column]), "%");
}

// A zero is the same with a per cent sign or without.
static Table *readNumbers(const Layout *layout, bool *inPercent)
{
    const SheetRow *rows = layout->sheet.rows;
    Table *table = newTable(placeOf(layout, &rows[layout->first]),
                            layout->sheet.nRows - layout->first, layout->nColumns - 1);
    bool isPlain[2] = {false};
    for (const SheetRow *row = rows + layout->first; row < rows + layout->sheet.nRows; row++) {
        if (isComment(row))
            continue;
        double numbers[MOST_COLUMNS];
        for (int i = 0; i < layout->nColumns; i++) {
            const char *cell = cellAt(row, layout->columns[i]);
            if (!parseCell(cell, layout->mark, &numbers[i]))
                failAt(placeOf(layout, row), "'%s' is not a number with the decimalSeparator '%c'",
                       cell, layout->mark);
            (isInPercent(layout, row, i) ? inPercent : isPlain)[i > 0] |= numbers[i] != 0;
            if (inPercent[i > 0] && isPlain[i > 0])
                failAt(placeOf(layout, row),
                       "only some of this column is in per cent. Use one form");
        }
        addTableRow(table, numbers, placeOf(layout, row));
    }
    return table;
}

static void logLayout(const Layout *layout, const Table *table, const char *key, ColumnUnits units)
{
    Text said = {0};
    for (int i = 0; i < 2; i++) {
        const double *numbers = i == 0 ? table->x : table->values;
        const int last = (table->nRows - 1) * (i == 0 ? 1 : table->width);
        textAddWord(&said,
                    format("%s %g to %g", i == 0 ? "from" : "gives", numbers[0], numbers[last]));
        if (units.of[i])
            textAddWord(&said, format("[%s]", units.of[i]));
    }
    logLine("Table of %s: %d rows of %s, %s", key, table->nRows, layout->sheet.path, textOf(&said));
}

Table *readSheetTable(Text text, const char *path, Dict *dict, Signature signature, bool isCsv,
                      ColumnUnits *units)
{
    const Entry *merge = findEntry(dict, "mergeSeparators"),
                *mark = findEntry(dict, "decimalSeparator");
    Layout layout = {parseSpreadsheet(text, path, characterOf(findEntry(dict, "separator")),
                                      merge && switchOf(merge)),
                     .nColumns = 1 + signature.width};
    readGivenColumns(&layout, dict);
    findFirstRow(&layout, countHeaderLines(dict), signature.key);
    for (int r = layout.first; r < layout.sheet.nRows; r++)
        if (!isComment(&layout.sheet.rows[r]))
            checkRow(&layout, &layout.sheet.rows[r], signature.key);
    layout.mark = (char)(mark ? ".,"[choiceOf(mark, ". ,")] : findDecimalMark(&layout, isCsv));
    SheetHeader header = {&layout.sheet, layout.first, layout.columns, {false}};
    if (!layout.areColumnsGiven)
        refuseSwappedColumns(&header, signature);
    Table *table = readNumbers(&layout, header.inPercent);
    readHeaderUnits(&header, signature, units);
    logLayout(&layout, table, signature.key, *units);
    return table;
}
