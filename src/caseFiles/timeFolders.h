// Finds time folders, and writes each whole or not at all.
// Begin one, write its fields under the name that this gives, and finish it.
#pragma once

#include "caseFiles/case.h"

typedef struct {
    const char *name;
    double value;
} Instant;

bool isTimeName(const char *name, double *value);
// In rising order, and only those that every rank has.
Instant *listTimes(const Case *foamCase, int *count);
// A folder that holds a file of this name has a mode or a harmonic motion, which no run starts
// from.
#define SHAPE_FILE "solidFoamShape"
// Collective.
bool holdsShape(const Case *foamCase, const char *timeName);
// The newest folder up to `time` that holds `name`, or else "constant".
const char *findInstance(const Case *foamCase, const char *name, double time);

// Files go into the instance that beginTimeFolder() returns, and finishTimeFolder() moves them
// into place in one step. If that is never reached, they go when the caller's memory does. Other
// files that the folder already holds are kept, but for earlier results that are not among the
// `inputs`.
const char *beginTimeFolder(const Case *foamCase);
void finishTimeFolder(const Case *foamCase, const char *timeName, const char *inputs);
void removeTimeFolder(const Case *foamCase, const char *timeName);
