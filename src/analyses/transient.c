// Steps through a case's times.
#include "analyses/postProcess.h"
#include "simulation/analysis.h"
#include "simulation/errorReport.h"
#include "simulation/explicitRun.h"
#include "simulation/input/automaticChoice.h"
#include "simulation/input/setup.h"
#include "simulation/likelyMistakes.h"
#include "simulation/peaks.h"
#include "simulation/report.h"
#include "simulation/steps.h"
#include "simulation/stockFluid.h"
#include "simulation/summary.h"
#include "simulation/undoableStep.h"
#include "simulation/writing.h"
#include "solidModels/failures.h"
#include "solidModels/stepping.h"

// Goes back to the last substep that converged. Writes it and returns true, unless a folder
// already holds it.
static bool keepLastSubstep(Simulation *simulation, Convergence convergence, double lastWritten)
{
    Clock *clock = &simulation->clock;
    const OldTime *old = &simulation->solid->old;
    clock->index -= convergence.nSubsteps == 0;
    clock->time = old->when.time;
    clock->step = old->when.step;
    nameTime(clock);
    if (old->when.time == lastWritten)
        return false;
    updateResults(simulation->results);
    recordPeaks(simulation);
    if (convergence.nSubsteps > 0)
        observeStep(simulation->observers);
    writeTime(simulation);
    return true;
}

// Returns only if the user has asked for that.
static void stopUnconverged(Simulation *simulation, Convergence convergence, double lastWritten)
{
    Clock *clock = &simulation->clock;
    const double target = clock->time;
    const bool isWritten = keepLastSubstep(simulation, convergence, lastWritten);
    if (convergence.outcome != INTERRUPTED)
        failToConverge(&simulation->model, target, convergence,
                       isWritten ? format(" The last good step is written as time %s.", clock->name)
                                 : "");
    clock->finished = true;
    clock->stopControl = STOP_AND_WRITE;
    logLine("Stopping at time %s, as asked, since the step to %g was struggling. 'startFrom "
            "latestTime' goes on from there.",
            clock->name, target);
}

// On every rank, whether or not it has the patch, and before anything is written.
static void checkTablesCover(const Solid *solid, double first, double last)
{
    if (solid->loads.body.function)
        checkCovers(solid->loads.body.function, first, last);
    for (const Condition *c = solid->conditions;
         c < solid->conditions + solid->mesh->poly->nCommonPatches; c++)
        for (int i = 0; i < c->nFunctions; i++)
            checkCovers(c->functions[i], first, last);
}

static void checkFirstStep(Simulation *simulation)
{
    Clock *clock = &simulation->clock;
    const Clock start = *clock;
    advanceClock(clock, 0);
    checkTablesCover(simulation->solid, clock->time,
                     clock->finished                     ? clock->time
                     : clock->stopControl == STOP_AT_END ? clock->endTime
                                                         : INFINITY);
    if (simulation->integrator)
        checkStep(simulation->integrator, clock->step);
    else
        beginStep(&simulation->model, clock->time, clock->step);
    logUnderstanding(simulation);
    if (!simulation->hasWarnedOfMistakes)
        warnOfLikelyMistakes(simulation->solid);
    simulation->hasWarnedOfMistakes = true;
    *clock = start;
}

static void takeResults(Simulation *simulation)
{
    if (simulation->integrator)
        settleIntegration(simulation->integrator);
    updateResults(simulation->results);
}

// Makes the step just taken the last one.
static void stopIfAsked(Simulation *simulation)
{
    Clock *clock = &simulation->clock;
    if (clock->finished || !isAskedToStop(simulation, shareDone(clock)))
        return;
    clock->finished = clock->writeNow = true;
    clock->stopControl = STOP_AND_WRITE;
    logLine("Stopping at time %s, as asked. 'startFrom latestTime' goes on from there.",
            clock->name);
}

static bool isInterrupted(const void *context)
{
    const Simulation *simulation = context;
    const Clock *clock = &simulation->clock;
    return isAskedToStop(simulation, (simulation->solid->old.when.time - clock->startTime) /
                                         (clock->endTime - clock->startTime));
}

static Convergence solveNextStep(Simulation *simulation)
{
    simulation->model.isAskedToStop = isInterrupted;
    simulation->model.context = simulation;
    simulation->model.mayChangeVolumes = simulation->mayLeaveHybrid;
    paceClock(simulation);
    advanceClock(&simulation->clock, 0);
    // At the end, and at each step that doubles their number.
    const unsigned index = (unsigned)simulation->clock.index;
    simulation->model.checksStability =
        simulation->clock.finished || (index > 2 && (index & (index - 1)) == 0);
    return solveClockStep(simulation);
}

// With other volumes, from the first step.
static Convergence startAgain(Simulation *simulation)
{
    readAgain(simulation);
    checkFirstStep(simulation);
    return solveNextStep(simulation);
}

// Judges provisional volumes by the step that they have solved. Returns whether its results stand.
// A step with no load proves nothing, so the trial then goes on.
static bool endTrial(Simulation *simulation, Convergence *convergence)
{
    const bool isSolved = convergence->outcome == BALANCED;
    if (convergence->outcome == INTERRUPTED || (isSolved && internalWork(simulation->solid) == 0))
        return false;
    if (simulation->clock.finished)
        releaseSolvers(&simulation->model);
    if (isSolved)
        takeResults(simulation);
    if (!failsTrial(simulation, isSolved ? estimateError(simulation->results) : NULL))
        return isSolved;
    *convergence = startAgain(simulation);
    return false;
}

// False if the step is abandoned.
static bool stepAlone(Simulation *simulation, double lastWritten)
{
    Clock *clock = &simulation->clock;
    Convergence convergence = solveNextStep(simulation);
    const bool hasResults = simulation->trial != NO_TRIAL && endTrial(simulation, &convergence);
    if (convergence.outcome == CONFINED) {
        leaveHybrid(simulation);
        convergence = startAgain(simulation);
    }
    if (convergence.outcome != BALANCED) {
        stopUnconverged(simulation, convergence, lastWritten);
        return false;
    }
    logClockStep(simulation, convergence);
    recordStep(simulation, convergence);
    stopIfAsked(simulation);
    if (clock->finished)
        releaseSolvers(&simulation->model);
    const bool isEstimated = !clock->writeNow && (isNewPeak(simulation) || clock->finished);
    if (!clock->writeNow && !isEstimated && !isObserved(simulation->observers) &&
        !mayHavePeaks(simulation, convergence))
        return true;
    if (!hasResults)
        takeResults(simulation);
    recordPeaks(simulation);
    if (isEstimated)
        recordError(simulation, NULL);
    return true;
}

static void stepCoupled(Simulation *simulation, double lastWritten)
{
    const Failure failure = stepWithFluid(simulation);
    if (failure.status == SOLIDFOAM_OK) {
        recordStep(simulation, (Convergence){0});
        recordPeaks(simulation);
        stopIfAsked(simulation);
        return;
    }
    if (simulation->clock.time != lastWritten) {
        freshResults(simulation);
        writeTime(simulation);
    }
    fail(failure.status, "%s\nBoth cases can go on from time %s.", failure.message,
         simulation->clock.name);
}

static void run(Simulation *simulation, bool dryRun)
{
    Clock *clock = &simulation->clock;
    connectFluid(simulation, dryRun);
    paceClock(simulation);
    if (clock->finished)
        warnAt((Place){0}, "the run starts at time %s, and endTime %g leaves no step to take",
               clock->name, clock->endTime);
    if (dryRun || !clock->finished)
        checkFirstStep(simulation);
    if (dryRun || clock->finished || isAskedToStop(simulation, 0))
        return;
    for (double lastWritten = simulation->solid->old.when.time; !clock->finished;) {
        if (simulation->fluid)
            stepCoupled(simulation, lastWritten);
        else if (!stepAlone(simulation, lastWritten))
            return;
        observeStep(simulation->observers);
        if (clock->writeNow)
            writeTime(simulation);
        lastWritten = clock->writeNow ? clock->time : lastWritten;
    }
    if (clock->stopControl == STOP_AT_END &&
        fabs(clock->time - clock->endTime) > 0.01 * clock->step)
        warnAt((Place){0}, "the run ends at time %s, the step nearest to endTime %g", clock->name,
               clock->endTime);
    logOutcome(simulation);
}

const AnalysisType transientAnalysis = {
    {"transient", "Steps through controlDict's times, with inertia or without it.", NULL},
    .run = run,
    .postProcess = postProcess};
