// Function objects: what controlDict's `functions` asks to have measured.
#pragma once

#include <stdio.h>

#include "caseFiles/clock.h"
#include "explicitModels/marcher.h"
#include "solidModels/results.h"

typedef struct FunctionObject FunctionObject;

// What all function objects of a run share.
typedef struct {
    const Case *foamCase;
    Clock *clock;
    Results *results;
    Marcher *marcher; // or NULL
    char startName[64];
    bool isPostProcessing;
    FunctionObject **objects;
    int nObjects;
    struct Sheet **sheets; // those with a row for each time
    int nSheets;
} Observers;

typedef struct {
    TypeInfo info;
    void (*read)(FunctionObject *object, Settings settings);
    // Either may be NULL. Both are collective.
    void (*afterStep)(const FunctionObject *object);
    void (*atWrite)(const FunctionObject *object, Destination destination);
} FunctionType;

struct FunctionObject {
    const FunctionType *type;
    const char *name;
    Observers *observers;
    const Solid *solid;
    void *state;
    double timeStart, timeEnd;
    int stepInterval; // 0: when the fields are written
};

extern const Registry functionObjects;
extern const Keyword functionKeywords[];

Observers *readFunctionObjects(Dict *controls, const Case *foamCase, Clock *clock, Results *results,
                               Marcher *marcher, bool isPostProcessing);
void readFunctionObject(Observers *observers, Dict *dict);
// Those under `functions` in controlDict, and those in system/functions; then NULL.
Dict **listFunctionObjects(Dict *controls, const Case *foamCase);
// Whether observeStep() has anything to do now.
bool isObserved(const Observers *observers);
void observeStep(const Observers *observers);
void observeWrite(const Observers *observers, Destination destination);

// A text file of columns under postProcessing, which rank 0 creates with its first row.
typedef struct Sheet {
    const char *path, *header;
    const Clock *clock;
    FILE *file;
} Sheet;

// postProcessing/<start time>/<name>.dat, with columns Time and `columns`.
Sheet *newHistory(const FunctionObject *object, const char *name, const char *columns);
// `path` is relative to postProcessing, and `header` holds whole lines.
Sheet *newSheet(const FunctionObject *object, const char *path, const char *header);
// The present time, then the values; with `width` above 1, in brackets of that many.
void addRow(Sheet *sheet, const double *values, int count, int width);
// Without the time.
void addBareRow(Sheet *sheet, const double *values, int count);
// Fails unless a name from the case can be one file's name.
const char *asFileName(const char *name, Place place);

// In patchHistories.c. A surface of the solid.
int readHistoryPatch(const FunctionObject *object, Settings settings);
