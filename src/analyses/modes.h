// A list of modes, as an analysis of frequencies or of buckling finds one: its folders, its table,
// its lines in the log and its pictures in the report. All but the first two are collective.
#pragma once

#include "analyses/smallMotions.h"
#include "results/report/page.h"

typedef struct {
    const SmallMotions *motions;
    int count;
    double **shapes;
    double *scales; // which make the largest displacement 1 m
    // Each row has the mode's number, its value, any more, and the estimated share by which the
    // value is wrong.
    History table;
    const char *unit;  // of the value, with a space before it
    double errorPower; // an error in the energy causes so many times its share in the value
} Modes;

int readModeCount(Settings settings, const Solid *solid);
// With room for the shapes, and with the numbers in the table.
Modes *newModes(const SmallMotions *motions, int count, const char *const *columns, int nColumns);
// Once they have their shapes and their values. It sets the scales and the errors.
void writeModes(Modes *modes);
// Writes the table, logs it, and warns if the mesh is too coarse.
void reportModes(const Modes *modes, const char *fileName);
// For an AnalysisType whose state is its modes.
void printModes(Simulation *simulation, Output *page);

static inline double *rowOfMode(const Modes *modes, int mode)
{
    return modes->table.rows + mode * (modes->table.nSeries + 1);
}
