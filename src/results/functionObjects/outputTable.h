// Text files of columns under postProcessing.
// A function object makes one when it is read, and adds a row each time that it runs.
#pragma once

#include "results/functionObjects/functionObjects.h"

// A text file of columns under postProcessing, which rank 0 creates with its first row.
typedef struct OutputTable {
    const char *path, *header;
    const Observers *observers;
    FILE *file;
    // Of a harmonic motion.
    double *realParts;
    struct OutputTable *phases;
} OutputTable;

// postProcessing/<start time>/<name>.dat, with columns Time and `columns`.
OutputTable *newHistory(const FunctionObject *object, const char *name, const char *columns);
// `path` is relative to postProcessing, and `header` holds whole lines.
OutputTable *newOutputTable(const FunctionObject *object, const char *path, const char *header);
// The present time, then the values; with `width` above 1, in brackets of that many.
void addRow(OutputTable *table, const double *values, int count, int width);
// Without the time.
void addBareRow(OutputTable *table, const double *values, int count);
// Of a cos ωt − b sin ωt, in degrees. It is negative for a lag.
double phaseOf(double a, double b);
// Fails unless a name from the case can be one file's name.
const char *asFileName(const char *name, Place place);
