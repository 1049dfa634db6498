#include "run/run.h"

#include <stdlib.h>

#include "analyses/analyses.h"
#include "boundaryConditions/conditions.h"
#include "core/files.h"
#include "dictionary/parser.h"
#include "materialLaws/laws.h"
#include "physics/table.h"
#include "simulation/analysis.h"
#include "simulation/explicitRun.h"
#include "simulation/input/cellDisplacements.h"
#include "simulation/input/firstCase.h"
#include "simulation/input/imperfection.h"
#include "simulation/input/modelChoice.h"
#include "simulation/input/pathAndSpin.h"
#include "simulation/input/plugins.h"
#include "simulation/input/pointConstraints.h"
#include "simulation/input/setup.h"
#include "simulation/input/solidProperties.h"
#include "simulation/input/validation.h"
#include "simulation/report.h"

static void finishMpi(void)
{
    int isFinished = 0;
    MPI_Finalized(&isFinished);
    if (!isFinished)
        MPI_Finalize();
}

void openSessionFor(Session *session, const SolidFoamOptions *options)
{
    int isStarted = 0;
    MPI_Initialized(&isStarted);
    if (!isStarted) {
        MPI_Init(NULL, NULL);
        atexit(finishMpi);
    }
    sessionOpen(session, options->parallel ? MPI_COMM_WORLD : MPI_COMM_NULL, options->log,
                options->user);
}

static SolidFoamStatus runOnce(Session *session, void (*work)(void *),
                               const SolidFoamOptions *options)
{
    const SolidFoamStatus status = sessionRun(session, work, (void *)options);
    sessionClose(session);
    return status;
}

typedef struct {
    const SolidFoamOptions *options;
    Case foamCase;
    struct Report *report;
    Simulation *simulation;
} Job;

static void readAndSolve(void *argument)
{
    Job *job = argument;
    const SolidFoamOptions *options = job->options;
    Simulation *simulation = job->simulation =
        readSimulation(job->foamCase, options->postProcess ? TO_POST_PROCESS : TO_RUN, &analyses);
    simulation->progress = options->progress;
    simulation->user = options->user;
    simulation->report = job->report;
    const AnalysisType *analysis = simulation->analysis;
    if (options->postProcess && !analysis->postProcess)
        fail(SOLIDFOAM_BAD_INPUT, "the analysis %s cannot be post-processed. Run it again instead",
             analysis->info.names);
    if (options->postProcess && !options->dryRun)
        analysis->postProcess(simulation);
    else
        analysis->run(simulation, options->dryRun);
}

static void run(void *argument)
{
    const SolidFoamOptions *options = argument;
    const double start = wallSeconds();
    if (options->dryRun && options->report)
        fail(SOLIDFOAM_BAD_INPUT,
             "a dry run writes nothing, and so no report. Ask for one of the two");
    Job job = {options, openCase(options->caseFolder, options->region, options->parallel),
               options->report ? openReport() : NULL, NULL};
    logLine("solidFoam %s in %s\n", solidFoamVersion(), job.foamCase.absolute);
    const Failure failure = sessionTry(currentSession(), readAndSolve, &job);
    if (options->dryRun && failure.status == SOLIDFOAM_BAD_INPUT)
        logOtherFaults(&job.foamCase, &failure);
    if (job.report && job.simulation &&
        (failure.status == SOLIDFOAM_OK || failure.status == SOLIDFOAM_NOT_CONVERGED))
        writeReport(job.simulation, &failure);
    passOn(&failure);
    const int nWarnings = currentSession()->nWarnings;
    if (nWarnings > 0)
        logLine("\nThere %s %d warning%s above.", nWarnings == 1 ? "is" : "are", nWarnings,
                nWarnings == 1 ? "" : "s");
    logLine(options->dryRun ? "The case is ready to run; checked in %.2f s."
                            : "\nEnd, after %.2f s.",
            wallSeconds() - start);
}

SolidFoamStatus solidFoamRun(const SolidFoamOptions *options)
{
    Session session;
    openSessionFor(&session, options);
    return runOnce(&session, run, options);
}

static void init(void *argument)
{
    const SolidFoamOptions *options = argument;
    const Case foamCase = locateCase(options->caseFolder, options->region);
    writeFirstCase(&foamCase);
}

SolidFoamStatus solidFoamInit(const SolidFoamOptions *options)
{
    Session session;
    sessionOpen(&session, MPI_COMM_NULL, options->log, options->user);
    return runOnce(&session, init, options);
}

static void list(void *argument)
{
    const SolidFoamOptions *options = argument;
    registerPhysics();
    if (options->caseFolder) {
        const Case foamCase = openCase(options->caseFolder, options->region, false);
        loadPlugins(
            readDictionary(joinPath(foamCase.folder, "system/controlDict"), foamCase.absolute));
    }
    logLine("# Keyword reference\n\nThis is the output of `solidFoam -list`. A *load* may be "
            "uniform, a list, a table in time or an expression. A *property*, and any single "
            "number of a law, may be a number, `{ type field; }`, a table in T or an expression in "
            "x, y, z and T.");
    logLine("\n## constant/solidProperties");
    listKeywords(solidKeywords);
    listVariants();
    logLine("\n### An entry of pointConstraints");
    listKeywords(constraintKeywords);
    logLine("\n### An entry of cellDisplacements");
    listKeywords(heldCellKeywords);
    logLine("\n### imperfection");
    listKeywords(imperfectionKeywords);
    logLine("\n### rotation");
    listKeywords(rotationKeywords);
    listTypes(&analyses);
    listTypes(&solidModels);
    listTypes(&explicitModels);
    listTypes(&modelPresets);
    logLine("\n## constant/mechanicalProperties");
    listKeywords(mechanicalKeywords);
    listTypes(&materialLaws);
    listTypes(&lawWrappers);
    listTypes(&boundaryConditions);
    listPhysics();
    logLine("\n## constant/fsiProperties");
    listKeywords(couplingKeywords);
    logLine("\n## The step of an explicit model, in system/controlDict");
    listKeywords(stepKeywords);
    logLine("\n## functions, in system/controlDict");
    listKeywords(functionKeywords);
    listTypes(&functionObjects);
}

SolidFoamStatus solidFoamList(const SolidFoamOptions *options)
{
    Session session;
    sessionOpen(&session, MPI_COMM_NULL, options->log, options->user);
    return runOnce(&session, list, options);
}

const char *solidFoamVersion(void)
{
    return SOLIDFOAM_VERSION;
}
