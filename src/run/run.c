// The time loop, behind the public interface.
#include "core/files.h"
#include "core/memory.h"
#include "run/simulation.h"

static void writeTime(Simulation *simulation, bool withResults)
{
    const MemoryMark mark = memoryMark();
    const Destination destination = {&simulation->foamCase, beginTimeFolder(&simulation->foamCase),
                                     simulation->clock.fileFormat};
    if (withResults) {
        writeResults(simulation->results, destination);
        writeClock(&simulation->clock, destination.foamCase, destination.instance);
    }
    observeWrite(simulation->observers, destination);
    finishTimeFolder(destination.foamCase, simulation->clock.name);
    releaseSince(mark);
}

static void finishStep(Simulation *simulation)
{
    Clock *clock = &simulation->clock;
    const Convergence convergence = solveStep(&simulation->model);
    if (convergence.nNewton > 0)
        logLine("Time = %s: force imbalance %.1e after %d Newton and %d %s iterations", clock->name,
                convergence.imbalance, convergence.nNewton, convergence.nLinear,
                simulation->model.type == &segregated ? "Anderson"
                : simulation->model.isDirect          ? "direct"
                                                      : "multigrid");
    else if (clock->writeNow)
        logLine("Time = %s: already in balance", clock->name);
    if (clock->finished)
        releaseSolvers(&simulation->model);
    updateResults(simulation->results);
    observeStep(simulation->observers);
    if (!clock->writeNow)
        return;
    writeTime(simulation, true);
    purgeOldTimes(clock, &simulation->foamCase);
}

static void solveInTime(Simulation *simulation, bool dryRun)
{
    Clock *clock = &simulation->clock;
    if (clock->finished) {
        warnAt((Place){0}, "the run starts at time %s, and endTime %g leaves no step to take",
               clock->name, clock->endTime);
        if (!dryRun)
            return;
    }
    for (bool isFirst = true; isFirst || !clock->finished; isFirst = false) {
        advanceClock(clock);
        beginStep(&simulation->model, clock->time, clock->step);
        if (isFirst)
            logUnderstanding(simulation);
        if (dryRun)
            return;
        finishStep(simulation);
    }
    logOutcome(simulation);
}

// Stress is found again from the stored displacement, which is only as good as its digits.
static void postProcess(Simulation *simulation)
{
    Clock *clock = &simulation->clock;
    int nTimes = 0;
    const Instant *times = listTimes(&simulation->foamCase, &nTimes);
    if (nTimes < 2)
        failAt((Place){simulation->foamCase.absolute, 0},
               "there are no results to post-process. Run solidFoam first");
    for (int i = 1; i < nTimes; i++) {
        setClock(clock, times[i]);
        clock->step = times[i].value - times[i - 1].value;
        clock->writeNow = clock->finished = true;
        const char *path = dataPath(&simulation->foamCase, clock->name, "D");
        if (onAnyRank(!fileExists(path)))
            continue;
        beginStep(&simulation->model, clock->time, clock->step);
        readStoredDisplacement(simulation);
        const double imbalance = measureImbalance(simulation->solid);
        logLine("Time = %s: force imbalance %.1e", clock->name, imbalance);
        if (imbalance > 1e-3)
            warnAt((Place){path, 0},
                   "this displacement does not balance the loads, so stresses and forces from it "
                   "are rough. Has the case changed? If not, write it in binary");
        updateResults(simulation->results);
        observeStep(simulation->observers);
        writeTime(simulation, false);
    }
}

static void run(void *argument)
{
    const SolidFoamOptions *options = argument;
    const double start = wallSeconds();
    const Case foamCase = openCase(options->caseFolder, options->region, options->parallel);
    logLine("solidFoam %s in %s\n", solidFoamVersion(), foamCase.absolute);
    Simulation *simulation = readSimulation(foamCase, options->postProcess);
    if (options->postProcess && !options->dryRun)
        postProcess(simulation);
    else
        solveInTime(simulation, options->dryRun);
    logLine(options->dryRun ? "The case is ready to run; checked in %.2f s."
                            : "\nEnd, after %.2f s.",
            wallSeconds() - start);
}

static SolidFoamStatus inSession(MPI_Comm comm, void (*work)(void *), SolidFoamOptions options)
{
    Session session;
    sessionOpen(&session, comm, options.log, options.user);
    const SolidFoamStatus status = sessionRun(&session, work, &options);
    sessionClose(&session);
    return status;
}

SolidFoamStatus solidFoamRun(const SolidFoamOptions *options)
{
    return inSession(options->parallel ? MPI_COMM_WORLD : MPI_COMM_NULL, run, *options);
}

static void list(void *argument)
{
    (void)argument;
    logLine("# Keyword reference\n\nThis is the output of `solidFoam -list`. A *load* may be "
            "uniform, a list, a table in time or an expression.");
    logLine("\n## constant/solidProperties");
    listKeywords(solidKeywords);
    listTypes(&solidModels);
    listTypes(&modelPresets);
    logLine("\n## constant/mechanicalProperties");
    listKeywords(mechanicalKeywords);
    listTypes(&materialLaws);
    listTypes(&boundaryConditions);
    logLine("\n## functions, in system/controlDict");
    listKeywords(functionKeywords);
    listTypes(&functionObjects);
}

SolidFoamStatus solidFoamList(SolidFoamLog *log, void *user)
{
    return inSession(MPI_COMM_NULL, list, (SolidFoamOptions){.log = log, .user = user});
}

const char *solidFoamVersion(void)
{
    return SOLIDFOAM_VERSION;
}
