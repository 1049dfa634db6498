#include "simulation/stockFluid.h"

#include <stdio.h>

#include "core/files.h"
#include "coupling/fluidCase.h"
#include "coupling/fluidStep.h"
#include "coupling/workFolder.h"
#include "simulation/coupledStep.h"
#include "simulation/undoableStep.h"

typedef struct StockFluid {
    Session session;
    Simulation *simulation;
    CouplingSettings settings;
    Fluid *fluid;
    Vector *motion, *acceptedMotion, *forces;
    const char *timeName;
    double lastSolidTime;
    void (*job)(struct StockFluid *);
    Failure failure;
} StockFluid;

static void doJob(void *argument)
{
    StockFluid *s = argument;
    s->job(s);
}

static void doJobAndAnswer(void *argument)
{
    StockFluid *s = argument;
    const Failure failure = thisRank() == 0 ? sessionTry(&s->session, doJob, s) : (Failure){0};
    passOn(&failure);
    slowRollCall();
}

static void onFirstRank(StockFluid *s, void (*job)(StockFluid *))
{
    s->job = job;
    doJobAndAnswer(s);
}

static void closeFluid(void *argument)
{
    sessionClose(&((StockFluid *)argument)->session);
}

static void checkLaterTimes(const StockFluid *s)
{
    const Clock *clock = &s->simulation->clock;
    const Instant last = latestFluidTime(s->fluid);
    const Place place = {s->fluid->files.absolute, 0};
    const double now = clock->time + 0.02 * clock->deltaT;
    if (last.value > now && s->lastSolidTime <= now && !s->simulation->isResumed)
        failAt(place,
               "the solid starts at time %s, and the fluid has results up to %s that the run would "
               "replace. Remove them or, to go on from them, rename the solid's folder %s to %s",
               clock->name, last.name, clock->name, last.name);
    if (s->lastSolidTime > now)
        warnAt((Place){s->simulation->foamCase.absolute, 0},
               "an earlier run left times up to %g. Remove those of both cases that this run does "
               "not replace, or 'startFrom latestTime' will go on from them",
               s->lastSolidTime);
}

static void openFluid(StockFluid *s)
{
    const Clock *clock = &s->simulation->clock;
    s->fluid = readFluid(&s->settings, clock->time, clock->deltaT);
    checkLaterTimes(s);
}

static void prepareWork(StockFluid *s)
{
    openWorkFolder(s->fluid);
}

void connectFluid(Simulation *simulation, bool dryRun)
{
    if (!fileExists(casePath(&simulation->foamCase, "constant", "fsiProperties")))
        return;
    const CouplingSettings settings = readCouplingSettings(readCouplingFile(simulation));
    StockFluid *s = NEW(StockFluid, 1);
    int nTimes = 0;
    const Instant *times = listTimes(&simulation->foamCase, &nTimes);
    *s = (StockFluid){
        .simulation = simulation, .settings = settings, .lastSolidTime = times[nTimes - 1].value};
    sessionOpen(&s->session, MPI_COMM_NULL, currentSession()->log, currentSession()->user);
    onRelease(s, closeFluid);
    onFirstRank(s, openFluid);
    const Surface surface = s->fluid ? s->fluid->surface : emptySurface();
    s->acceptedMotion =
        duplicate(s->fluid ? s->fluid->startMotion : NULL, (size_t)surface.nPoints, sizeof(Vector));
    s->motion = NEW(Vector, surface.nPoints);
    s->forces = NEW(Vector, surface.nFaces);
    startCoupling(simulation, settings, &surface, s->acceptedMotion);
    if (!dryRun)
        onFirstRank(s, prepareWork);
    simulation->fluid = s;
}

void logFluid(const Simulation *simulation)
{
    const Fluid *fluid = simulation->fluid->fluid;
    if (fluid)
        logLine("Fluid:     %s on %d rank%s, from %s%s", fluid->solverName, fluid->nPieces,
                fluid->nPieces == 1 ? "" : "s", joinPath(fluid->files.absolute, fluid->startName),
                fluid->density > 0 ? format(", density %g kg/m^3", fluid->density) : "");
    logCoupling(simulation);
}

static void attempt(StockFluid *s)
{
    const MemoryMark mark = memoryMark();
    attemptFluidStep(s->fluid, s->simulation->clock.step, s->motion, s->forces);
    releaseSince(mark);
}

static void accept(StockFluid *s)
{
    const MemoryMark mark = memoryMark();
    acceptAttempt(s->fluid, s->simulation->clock.time, s->simulation->clock.step);
    memcpy(s->acceptedMotion, s->motion, (size_t)s->fluid->surface.nPoints * sizeof(Vector));
    releaseSince(mark);
}

static bool exchange(StockFluid *s)
{
    guessedMotion(s->simulation, s->motion);
    s->job = attempt;
    const Failure failure = sessionTry(currentSession(), doJobAndAnswer, s);
    if (failure.status == SOLIDFOAM_OK)
        return exchangeWithFluid(s->simulation, s->forces);
    retreatFrom(s->simulation, &failure);
    return false;
}

static void iterate(void *argument)
{
    StockFluid *s = argument;
    while (!exchange(s))
        continue;
    endCoupledStep(s->simulation);
}

static void abandon(StockFluid *s)
{
    const char *lines = endOfFluidLog(s->fluid),
               *cause = format("in the step to time %s, %s%s\nThe end of %s:%s",
                               s->simulation->clock.name, s->failure.message,
                               endsWith(s->failure.message, ".") ? "" : ".", keepFluidLog(s->fluid),
                               lines);
    snprintf(s->failure.message, sizeof s->failure.message, "%s", cause);
    discardAttempt(s->fluid);
    moveFluid(s->fluid, s->acceptedMotion);
}

Failure stepWithFluid(Simulation *simulation)
{
    StockFluid *s = simulation->fluid;
    beginCoupledStep(simulation, 0);
    s->failure = sessionTry(currentSession(), iterate, s);
    onFirstRank(s, s->failure.status == SOLIDFOAM_OK ? accept : abandon);
    if (s->failure.status != SOLIDFOAM_OK)
        undoStep(simulation);
    return s->failure;
}

static void publish(StockFluid *s)
{
    const MemoryMark mark = memoryMark();
    publishFluid(s->fluid, s->simulation->clock.name);
    releaseSince(mark);
}

void writeFluid(Simulation *simulation)
{
    onFirstRank(simulation->fluid, publish);
}

static void purge(StockFluid *s)
{
    const MemoryMark mark = memoryMark();
    for (int i = 0; i < s->fluid->nPieces; i++)
        removeTimeFolder(&s->fluid->pieces[i].files, s->timeName);
    releaseSince(mark);
}

void removeFluidTime(Simulation *simulation, const char *timeName)
{
    simulation->fluid->timeName = timeName;
    onFirstRank(simulation->fluid, purge);
}
