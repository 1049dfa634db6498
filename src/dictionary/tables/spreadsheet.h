// The cells of a text file as spreadsheets save it, and the numbers in them.
// It knows encodings and separators, and nothing of tables.
#pragma once

#include "core/text.h"

typedef struct {
    int line, nCells;
    const char **cells; // unquoted and trimmed
} SheetRow;

typedef struct {
    const char *path;
    char separator; // a space stands for any run of spaces and tabs
    int nRows;      // without the empty ones
    SheetRow *rows;
} Spreadsheet;

// Takes the separator that gives the most rows of numbers; on a tie `preferred`, if that is not 0.
Spreadsheet parseSpreadsheet(Text text, const char *path, char preferred, bool mergesSeparators);
// "" beyond the row's end.
const char *cellAt(const SheetRow *row, int column);
// With `mark` for the decimal mark, and perhaps thousands in groups. A final '%' is passed over.
bool parseCell(const char *cell, char mark, double *value);
// With either mark.
bool isNumberCell(const char *cell);
int countNumbers(const SheetRow *row);
