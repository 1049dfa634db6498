// A case, read and ready to run.
// input/setup.h makes one, and an analysis drives it with the other files of this folder.
#pragma once

#include "coupling/accelerator.h"
#include "coupling/interface.h"
#include "results/errorEstimate.h"
#include "results/functionObjects/functionObjects.h"
#include "solid/stateBlocks.h"
#include "solidModels/model.h"

typedef struct {
    CouplingSettings settings;
    Interface *interface;
    Accelerator *accelerator;
    double gap;      // of the last exchange
    int nFluidCalls; // in this step, failed ones included
    int nRetreats;
    bool isFirstStep;
    double nSteps, nAllFluidCalls;
} Coupling;

// Post-processing starts from the first time, whatever controlDict says. A calling program sees the
// cells in the order of the files.
typedef enum { TO_RUN, TO_POST_PROCESS, TO_EMBED } Purpose;

// Volumes that were chosen by the mesh stay only if their first answer is good. The first two
// meshes get cellCentred, whose error must be small. The last gets hybrid, which need only
// converge.
typedef enum { NO_TRIAL, REGULAR_MESH, LARGE_MESH, OTHER_MESH } Trial;

// The largest value so far. Checkpoints hold it as five numbers.
typedef struct {
    double value, time;
    Vector position;
} Peak;

typedef struct Simulation {
    Case foamCase;
    Purpose purpose;
    const Registry *analyses; // that the case may choose from
    const struct AnalysisType *analysis;
    void *analysisState;
    Clock clock;
    Solid *solid;
    Model model;
    const ExplicitType *explicitType; // if not NULL, the integrator takes the model's place
    Integrator *integrator;
    const char *modelName; // as the case spells it
    Dialect dialect;
    Vector *stepStart; // the displacement at the start of the step, if the case has DD
    Results *results;
    Observers *observers;
    Text tuning;    // other programs' keywords that were set aside
    bool isResumed; // from a checkpoint
    bool hasWritten, hasWarnedOfMistakes;

    // What `controlVolumes automatic` has decided.
    char reason[160]; // empty if it had no choice
    bool takesHybrid;
    bool mayLeaveHybrid; // at any step, by starting again
    bool hybridServes;   // so that a warning may recommend it
    Trial trial;
    Clock startClock;
    MemoryMark firstOwn; // all memory since is of one reading of the case

    Peak peaks[2];                       // of displacement and of von Mises stress
    ErrorEstimate estimate;              // of the state with the most strain energy so far
    double estimatedTime, estimatedWork; // that state's time, and the most work that was estimated

    // To undo a step.
    Memento *beforeStep; // NULL if there is none
    Clock clockBeforeStep;
    bool resultsAreFresh;

    Coupling *coupling;       // or NULL
    struct StockFluid *fluid; // if it is we who run the fluid

    SolidFoamProgress *progress; // or NULL
    void *user;
    struct Report *report; // or NULL
    Dict *dictionary;      // of one that was built from arrays
} Simulation;
