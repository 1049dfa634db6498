#include "dictionary/tables/table.h"

#include "core/memory.h"

Table *newTable(Place place, int mostRows, int width)
{
    Table *table = NEW(Table, 1);
    *table = (Table){place, 0, width, .x = NEW(double, mostRows),
                     .values = NEW(double, (size_t)mostRows *(size_t)width)};
    return table;
}

void addTableRow(Table *table, const double *row, Place place)
{
    const int i = table->nRows++;
    if (i > 0 && row[0] <= table->x[i - 1])
        failAt(place, "the first column must rise, but %g follows %g", row[0], table->x[i - 1]);
    table->x[i] = row[0];
    memcpy(&table->values[i * table->width], row + 1, (size_t)table->width * sizeof *row);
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

// Catmull and Rom's cubic in the row's number, with the end intervals extended in a line.
static double splineAt(const Table *table, int low, int component, double s)
{
    const int width = table->width;
    const double *y = &table->values[low * width + component], rise = y[width] - y[0];
    const double first = low > 0 ? (y[width] - y[-width]) / 2 : rise,
                 second = low + 2 < table->nRows ? (y[2 * width] - y[0]) / 2 : rise;
    return y[0] + s * (rise + (1 - s) * ((1 - s) * (first - rise) - s * (second - rise)));
}

void tableAt(Table *table, double x, double *value)
{
    if (table->outOfBounds == BOUNDS_ZERO &&
        (x <= table->x[0] || x >= table->x[table->nRows - 1])) {
        memset(value, 0, (size_t)table->width * sizeof *value);
        return;
    }
    const double inside = withinBounds(table, x);
    const int low = tableInterval(table, inside), high = low + (table->nRows > 1);
    double share = high > low ? (inside - table->x[low]) / (table->x[high] - table->x[low]) : 0;
    // A step is taken at its row, whatever the round-off in a sum of time steps.
    if (table->interpolation == INTERPOLATE_STEP)
        share = share >= 1 - 1e-9;
    for (int i = 0; i < table->width; i++) {
        const double start = table->values[low * table->width + i];
        value[i] = table->interpolation == INTERPOLATE_SPLINE && high > low
                       ? splineAt(table, low, i, share)
                       : start + share * (table->values[high * table->width + i] - start);
    }
}
