// controlDict's start, stop, step, write and purge controls.
// An analysis advances the clock, and asks it whether to write or to stop.
#pragma once

#include "caseFiles/output.h"
#include "caseFiles/timeFolders.h"
#include "dictionary/load.h"

typedef enum { STOP_AT_END, STOP_AND_WRITE, STOP_UNWRITTEN, STOP_AT_NEXT_WRITE } StopControl;

typedef enum {
    WRITE_BY_STEP,
    WRITE_BY_TIME,
    WRITE_ON_TIME,
    WRITE_BY_CPU,
    WRITE_BY_WALL,
    WRITE_AT_END
} WriteControl;

typedef struct {
    char name[64];
    double time;
    double step; // the one just taken
    int index;
    bool writeNow, finished;

    double startTime, endTime, deltaT, writeInterval, wallStart;
    const Load *steps; // deltaT as a function of time, or NULL
    Place stepsPlace;
    bool isLimited; // deltaT is only the longest step, so steps can land on write times
    StopControl stopControl;
    WriteControl writeControl;
    double nIntervalsWritten;
    char timeStyle; // printf's conversion
    int timePrecision, purgeWrite;
    FileFormat fileFormat;
    char (*written)[64]; // for purgeWrite
    int nWritten;
} Clock;

// At the start time.
Clock readClock(const Case *foamCase, Dict *controls);
// Takes one step, of the length `step` unless that is 0, and says in `writeNow` and `finished` what
// follows it.
void advanceClock(Clock *clock, double step);
// Makes deltaT a limit, for the steps from now on.
void limitSteps(Clock *clock, double longest);
void setClock(Clock *clock, Instant instant);
// Names the present time, with more digits than timePrecision where its step needs them.
void nameTime(Clock *clock);
// Writes uniform/time into the unfinished time folder.
void writeClock(const Clock *clock, const Case *foamCase, const char *instance);
// Notes that the present time was written, and removes what purgeWrite no longer keeps.
// Returns the name of that, or NULL.
const char *purgeOldTimes(Clock *clock, const Case *foamCase);
double wallSeconds(void);

static inline double shareDone(const Clock *clock)
{
    return (clock->time - clock->startTime) / (clock->endTime - clock->startTime);
}
