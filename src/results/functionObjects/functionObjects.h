// Function objects: what controlDict's `functions` asks to have measured.
// A new type is one file here and one line in the registry. An analysis shows them each step and
// each write.
#pragma once

#include <stdio.h>

#include "caseFiles/clock.h"
#include "discretisation/nodeFields.h"
#include "results/results.h"
#include "solidModels/explicit/integrator.h"

typedef struct FunctionObject FunctionObject;

// A harmonic motion is observed twice, and its tables then get amplitudes and phases.
typedef enum { WHOLE_VALUES, REAL_PARTS, IMAGINARY_PARTS } ObservedPart;

// What all function objects of a run share.
typedef struct {
    const Case *foamCase;
    Clock *clock;
    Results *results;
    Integrator *integrator; // or NULL
    char startName[64];
    bool isPostProcessing;
    ObservedPart part;
    FunctionObject **objects;
    int nObjects;
    struct OutputTable **tables; // those with a row for each time
    int nTables;
} Observers;

typedef struct {
    TypeInfo info;
    void (*read)(FunctionObject *object, Settings settings);
    // Either may be NULL. Both are collective.
    void (*afterStep)(const FunctionObject *object);
    void (*atWrite)(const FunctionObject *object, Destination destination);
    bool takesIncrements; // it looks only at the results, and so serves a mode too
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
                               Integrator *integrator, bool isPostProcessing);
void readFunctionObject(Observers *observers, Dict *dict);
// Those under `functions` in controlDict, and those in system/functions; then NULL.
Dict **listFunctionObjects(Dict *controls, const Case *foamCase);
// Drops the others, with a warning.
void keepThoseOfIncrements(Observers *observers);
// Whether observeStep() has anything to do now.
bool isObserved(const Observers *observers);
void observeStep(const Observers *observers);
void observeWrite(const Observers *observers, Destination destination);
