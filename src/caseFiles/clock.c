#include "caseFiles/clock.h"

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "core/files.h"
#include "core/memory.h"
#include "core/parallel.h"
#include "dictionary/parser.h"
#include "dictionary/values.h"

enum { MOST_DIGITS = 17 };

static double secondsOn(clockid_t which)
{
    struct timespec now;
    clock_gettime(which, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

double wallSeconds(void)
{
    return secondsOn(CLOCK_MONOTONIC);
}

static int optionalChoice(Dict *controls, const char *key, const char *choices, int fallback)
{
    const Entry *entry = findEntry(controls, key);
    return entry ? choiceOf(entry, choices) : fallback;
}

static int optionalCount(Dict *controls, const char *key, int least, int fallback)
{
    const Entry *entry = findEntry(controls, key);
    return entry ? wholeNumberOf(entry, least) : fallback;
}

static double positiveNumber(Dict *controls, const char *key)
{
    const Keyword keywords[] = {{key, NULL, NULL, ""}, {0}};
    return positiveSetting((Settings){controls, keywords}, key);
}

static Instant findStart(const Case *foamCase, Dict *controls)
{
    int count = 0;
    const Instant *times = listTimes(foamCase, &count);
    const int from = optionalChoice(controls, "startFrom", "startTime firstTime latestTime",
                                    findEntry(controls, "startTime") ? 0 : 2);
    if (count == 0)
        failAt((Place){dataPath(foamCase, "0", ""), 0}, "the case has no time folder. %s",
               isFolder(joinPath(foamCase->folder, "0.orig"))
                   ? "Copy 0.orig to 0"
                   : "Create this one, with the field D in it");
    while (from == 2 && count > 1 && holdsShape(foamCase, times[count - 1].name))
        count--;
    if (from > 0)
        return times[from == 1 ? 0 : count - 1];
    const Entry *entry = requireEntry(controls, "startTime");
    const double start = numberOf(entry, "s");
    for (int i = 0; i < count; i++)
        if (fabs(times[i].value - start) <= 1e-12 * fabs(start))
            return times[i];
    failAt(entry->place,
           "there is no time folder %g to start from. The first is %s and the last is %s", start,
           times[0].name, times[count - 1].name);
}

static void readWriteControls(Clock *clock, Dict *controls)
{
    const int control = optionalChoice(
        controls, "writeControl",
        "timeStep runTime adjustableRunTime cpuTime clockTime none adjustable", WRITE_BY_STEP);
    clock->writeControl = control > WRITE_AT_END ? WRITE_ON_TIME : (WriteControl)control;
    clock->writeInterval = findEntry(controls, "writeInterval") && control != WRITE_AT_END
                               ? positiveNumber(controls, "writeInterval")
                               : 1;
    if (control == WRITE_BY_STEP)
        clock->writeInterval = optionalCount(controls, "writeInterval", 1, 1);
    clock->purgeWrite = optionalCount(controls, "purgeWrite", 0, 0);
    clock->timeStyle = "gfe"[optionalChoice(controls, "timeFormat", "general fixed scientific", 0)];
    clock->timePrecision = (int)fmin(optionalCount(controls, "timePrecision", 0, 6), MOST_DIGITS);
    clock->fileFormat = (FileFormat){
        .binary = optionalChoice(controls, "writeFormat", "ascii binary", 0) == 1,
        .compressed = optionalChoice(controls, "writeCompression",
                                     "off on no yes false true uncompressed compressed none", 0) %
                          2 ==
                      1,
        .precision = (int)fmin(optionalCount(controls, "writePrecision", 1, 6), MOST_DIGITS)};
}

void setClock(Clock *clock, Instant instant)
{
    if (strlen(instant.name) >= sizeof clock->name)
        failAt((Place){instant.name, 0}, "this time folder's name is too long");
    snprintf(clock->name, sizeof clock->name, "%s", instant.name);
    clock->time = instant.value;
}

// uniform/time holds the step count, and the time with all its digits.
static void resumeClock(Clock *clock, const Case *foamCase)
{
    Dict *stored = readDictionaryIfPresent(dataPath(foamCase, clock->name, "uniform/time"),
                                           foamCase->absolute);
    const Entry *value = findEntry(stored, "value");
    const Entry *step = findEntry(stored, "deltaT");
    if (!value || fabs(numberOf(value, NULL) - clock->time) >
                      0.1 * fmax(clock->deltaT, step ? numberOf(step, NULL) : 0))
        return;
    clock->time = numberOf(value, NULL);
    clock->index = optionalCount(stored, "index", 0, 0);
}

static bool reachedEnd(const Clock *clock)
{
    return clock->time >= clock->endTime - (clock->isLimited ? 1e-6 : 0.5) * clock->step;
}

Clock readClock(const Case *foamCase, Dict *controls)
{
    Clock clock = {.wallStart = wallSeconds(), .deltaT = positiveNumber(controls, "deltaT")};
    clock.step = clock.deltaT;
    clock.stopControl = (StopControl)optionalChoice(
        controls, "stopAt", "endTime writeNow noWriteNow nextWrite", STOP_AT_END);
    const Entry *end = clock.stopControl == STOP_AT_END ? requireEntry(controls, "endTime")
                                                        : findEntry(controls, "endTime");
    clock.endTime = end ? numberOf(end, "s") : INFINITY;
    readWriteControls(&clock, controls);
    clock.written = allocate(0, sizeof *clock.written);
    setClock(&clock, findStart(foamCase, controls));
    if (holdsShape(foamCase, clock.name))
        failAt((Place){dataPath(foamCase, clock.name, ""), 0},
               "this folder holds a mode or a harmonic motion, and no state to start from. Change "
               "startTime");
    resumeClock(&clock, foamCase);
    clock.startTime = clock.time;
    clock.finished = reachedEnd(&clock);
    if (end && (clock.endTime - clock.time) / clock.deltaT > 2e9 - clock.index &&
        clock.stopControl == STOP_AT_END)
        failAt(end->place,
               "reaching this time takes over 2e9 steps of %g. Check endTime and deltaT",
               clock.deltaT);
    return clock;
}

void nameTime(Clock *clock)
{
    const char pattern[] = {'%', '.', '*', clock->timeStyle, '\0'};
    for (int digits = clock->timePrecision; digits <= MOST_DIGITS; digits++) {
        snprintf(clock->name, sizeof clock->name, pattern, digits, clock->time);
        if (fabs(strtod(clock->name, NULL) - clock->time) <= 0.01 * clock->step)
            return;
    }
}

// A calling program may step beyond the end.
static double endAhead(const Clock *clock)
{
    return clock->endTime > clock->time + 1e-6 * clock->deltaT ? clock->endTime : INFINITY;
}

// Equal steps, none longer than deltaT, that end on the next write time.
static double stepToWriteTime(const Clock *clock)
{
    const double next = fmin(
        clock->startTime + (clock->nIntervalsWritten + 1) * clock->writeInterval, endAhead(clock));
    const double left = next - clock->time,
                 step = left / fmax(ceil(left / clock->deltaT - 1e-6), 1);
    return fabs(step - clock->deltaT) < 1e-9 * clock->deltaT ? clock->deltaT : step;
}

static bool intervalHasPassed(Clock *clock)
{
    double elapsed = clock->time - clock->startTime + 0.5 * clock->step;
    if (clock->writeControl == WRITE_BY_STEP)
        return clock->index % (int)clock->writeInterval == 0;
    if (clock->writeControl == WRITE_AT_END)
        return false;
    if (clock->writeControl == WRITE_BY_CPU)
        elapsed = globalMax(secondsOn(CLOCK_PROCESS_CPUTIME_ID));
    if (clock->writeControl == WRITE_BY_WALL)
        elapsed = globalMax(wallSeconds() - clock->wallStart);
    const double before = clock->nIntervalsWritten;
    clock->nIntervalsWritten = fmax(before, floor(elapsed / clock->writeInterval));
    return clock->nIntervalsWritten > before;
}

static double nextStep(Clock *clock)
{
    if (clock->steps)
        loadAt(clock->steps, 0, (Vector){0}, clock->time, &clock->deltaT);
    if (clock->time + clock->deltaT <= clock->time)
        failAt(clock->stepsPlace, "a time step of %g does not advance the time from %g",
               clock->deltaT, clock->time);
    if (clock->writeControl == WRITE_ON_TIME ||
        (clock->isLimited && clock->writeControl == WRITE_BY_TIME))
        return stepToWriteTime(clock);
    const double left = endAhead(clock) - clock->time;
    if (clock->isLimited)
        return left < 2 * clock->deltaT ? left / fmax(ceil(left / clock->deltaT - 1e-6), 1)
                                        : clock->deltaT;
    return clock->steps && left < 1.5 * clock->deltaT ? left : clock->deltaT;
}

void limitSteps(Clock *clock, double longest)
{
    if (!clock->isLimited)
        clock->finished = clock->time >= clock->endTime - 1e-6 * longest;
    clock->isLimited = true;
    clock->deltaT = longest;
}

void advanceClock(Clock *clock, double step)
{
    clock->step = step > 0 ? step : nextStep(clock);
    clock->time += clock->step;
    if (fabs(clock->time) < 1e-9 * clock->step)
        clock->time = 0;
    clock->index++;
    nameTime(clock);
    const bool due = intervalHasPassed(clock);
    const StopControl stop = clock->stopControl;
    clock->finished = reachedEnd(clock) || stop == STOP_AND_WRITE || stop == STOP_UNWRITTEN ||
                      (stop == STOP_AT_NEXT_WRITE && due);
    clock->writeNow = stop != STOP_UNWRITTEN && (due || clock->finished);
}

void writeClock(const Clock *clock, const Case *foamCase, const char *instance)
{
    if (!writesFiles(foamCase))
        return;
    Output *output =
        openOutput(dataPath(foamCase, instance, "uniform/time"), "dictionary", (FileFormat){0});
    print(output, "value           %.17g;\nname            \"%s\";\nindex           %d;\n",
          clock->time, clock->name, clock->index);
    print(output, "deltaT          %.17g;\ndeltaT0         %.17g;\n", clock->step, clock->step);
    closeOutput(output);
}

const char *purgeOldTimes(Clock *clock, const Case *foamCase)
{
    if (clock->purgeWrite == 0)
        return NULL;
    clock->written = reserve(clock->written, (size_t)clock->nWritten + 1, sizeof *clock->written);
    memcpy(clock->written[clock->nWritten++], clock->name, sizeof clock->name);
    if (clock->nWritten <= clock->purgeWrite)
        return NULL;
    rollCall();
    const char *oldest = format("%s", clock->written[0]);
    removeTimeFolder(foamCase, oldest);
    memmove(clock->written, clock->written + 1, (size_t)--clock->nWritten * sizeof *clock->written);
    return oldest;
}
