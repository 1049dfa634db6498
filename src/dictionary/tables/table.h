// A function of one variable, interpolated between rows: ( (x value) (x value) ... ).
// tableReader.h makes one, and its user asks for the value at any x.
#pragma once

#include "dictionary/values.h"

typedef enum { BOUNDS_CLAMP, BOUNDS_WARN, BOUNDS_ERROR, BOUNDS_REPEAT, BOUNDS_ZERO } OutOfBounds;
typedef enum { INTERPOLATE_LINEAR, INTERPOLATE_STEP, INTERPOLATE_SPLINE } Interpolation;

typedef struct {
    Place place;
    int nRows, width;
    double *x, *values;
    OutOfBounds outOfBounds;
    Interpolation interpolation;
} Table;

// With room for `mostRows`, and none yet.
Table *newTable(Place place, int mostRows, int width);
// `row` is x, which must rise, and then the value.
void addTableRow(Table *table, const double *row, Place place);
// The row that starts the interval in which x lies; the first or last interval outside them all.
int tableInterval(const Table *table, double x);
// Warns once, or fails, if x is out of bounds and the table asks for that.
void tableAt(Table *table, double x, double *value);
