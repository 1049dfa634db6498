// A piecewise linear function of one variable: ( (x value) (x value) ... ).
#pragma once

#include "dictionary/values.h"

typedef enum { BOUNDS_CLAMP, BOUNDS_WARN, BOUNDS_ERROR, BOUNDS_REPEAT } OutOfBounds;

typedef struct {
    Place place;
    int nRows, width;
    double *x, *values;
    OutOfBounds outOfBounds;
} Table;

Table *takeTable(Cursor *cursor, int width);
// From a dictionary with `values`, `file` or `fileName`, and perhaps `outOfBounds`.
Table *readTable(Dict *dict, int width);
// `dict` may be NULL.
void readTableOptions(Table *table, Dict *dict, OutOfBounds fallback);
// The row that starts the interval in which x lies; the first or last interval outside them all.
int tableInterval(const Table *table, double x);
// Warns once, or fails, if x is out of bounds and the table asks for that.
void tableAt(Table *table, double x, double *value);
