#include "simulation/report.h"

#include <stdlib.h>

#include "core/files.h"
#include "results/functionObjects/outputTable.h"
#include "results/report/chart.h"
#include "results/report/histories.h"
#include "results/report/picture.h"
#include "simulation/analysis.h"
#include "solidModels/explicit/energyBalance.h"

enum { WARNINGS = LOG_OF_OUTCOME + 1, N_PARTS, ENERGY_SAMPLES = 400 };

// The texts are the C library's, since the log is written to inside marks and other sessions.
typedef struct Report {
    SolidFoamLog *log;
    void *user;
    LogPart part;
    FILE *streams[N_PARTS];
    char *texts[N_PARTS];
    size_t lengths[N_PARTS];
    double *steps; // rows of a History
    int nNumbers;
} Report;

static void keepMessage(void *user, SolidFoamSeverity severity, const char *message)
{
    const Report *report = user;
    if (report->log)
        report->log(report->user, severity, message);
    if (severity != SOLIDFOAM_NOTE || report->part != LOG_OF_STEPS)
        fprintf(report->streams[severity == SOLIDFOAM_NOTE ? report->part : WARNINGS], "%s\n",
                message);
}

static void closeStreams(void *memory)
{
    Report *report = memory;
    for (int i = 0; i < N_PARTS && report->streams[i]; i++) {
        fclose(report->streams[i]);
        free(report->texts[i]);
    }
}

Report *openReport(void)
{
    Session *session = currentSession();
    Report *report = NEW(Report, 1);
    *report = (Report){session->log, session->user, LOG_OF_STEPS, .steps = NEW(double, 0)};
    onRelease(report, closeStreams);
    for (int i = 0; i < N_PARTS; i++) {
        report->streams[i] = open_memstream(&report->texts[i], &report->lengths[i]);
        if (!report->streams[i])
            failOnFile("make", "the report");
    }
    session->log = keepMessage;
    session->user = report;
    return report;
}

void enterLogPart(Report *report, LogPart part)
{
    if (report)
        report->part = part;
}

static History describeSteps(const Simulation *simulation)
{
    static const char *const coupled[] = {"interface gap", "fluid calls"},
                             *const energies[] = {"kinetic",   "strain", "plastic",
                                                  "numerical", "damped", "external"},
                             *const solved[] = {"force imbalance", "Newton iterations",
                                                "linear iterations"};
    History history = simulation->coupling ? (History){"", coupled, .nSeries = COUNT(coupled)}
                      : simulation->integrator
                          ? (History){"Energy, J", energies, .nSeries = COUNT(energies)}
                          : (History){"", solved, .nSeries = COUNT(solved)};
    history.rows = simulation->report->steps;
    history.nRows = simulation->report->nNumbers / (history.nSeries + 1);
    return history;
}

static void addNumbers(Report *report, const double *numbers, int count)
{
    for (int i = 0; i < count; i++)
        APPEND(report->steps, report->nNumbers, numbers[i]);
}

static void recordEnergies(Simulation *simulation)
{
    const Clock *clock = &simulation->clock;
    if (!clock->finished && describeSteps(simulation).nRows > ENERGY_SAMPLES * shareDone(clock))
        return;
    settleIntegration(simulation->integrator);
    balanceEnergy(simulation->integrator);
    const Energies *e = &simulation->integrator->energies;
    const double row[] = {clock->time,  e->kinetic, e->strain,  e->plastic,
                          e->numerical, e->damped,  e->external};
    addNumbers(simulation->report, row, COUNT(row));
}

void recordStep(Simulation *simulation, Convergence convergence)
{
    Report *report = simulation->report;
    const Coupling *coupling = simulation->coupling;
    const double time = simulation->clock.time;
    if (!report)
        return;
    if (coupling)
        addNumbers(report, (double[]){time, coupling->gap, coupling->nFluidCalls}, 3);
    else if (simulation->integrator)
        recordEnergies(simulation);
    else
        addNumbers(
            report,
            (double[]){time, convergence.imbalance, convergence.nNewton, convergence.nLinear}, 4);
}

static void printSteps(Output *page, const Simulation *simulation)
{
    History history = describeSteps(simulation);
    if (history.nRows == 0)
        return;
    printElement(page, "h2", *history.title ? "Energy balance" : "Convergence");
    if (history.nRows <= 10)
        printTable(page, &history);
    else if (*history.title)
        printChart(page, &history, 0, history.nSeries);
    else
        for (int i = 0; i < history.nSeries; i++) {
            history.isLogarithmic = i == 0;
            printChart(page, &history, i, 1);
        }
}

static void printLog(Output *page, Report *report, int part, const char *title)
{
    fflush(report->streams[part]);
    if (report->lengths[part] == 0)
        return;
    printElement(page, "h2", title);
    printElement(page, "pre", report->texts[part]);
}

static void printHistories(Output *page, const Observers *observers, const char *argument)
{
    bool isFirst = true;
    for (int i = 0; i < observers->nTables; i++) {
        const OutputTable *table = observers->tables[i];
        if (!table->file)
            continue;
        if (isFirst)
            printElement(page, "h2", "Histories");
        isFirst = false;
        printOutputTable(page, table->path, strstr(table->path, "postProcessing/"), argument);
    }
}

void writeReport(Simulation *simulation, const Failure *failure)
{
    Report *report = simulation->report;
    const AnalysisType *analysis = simulation->analysis;
    const Case *foamCase = &simulation->foamCase;
    const bool hasResults = failure->status == SOLIDFOAM_OK && report->part == LOG_OF_OUTCOME;
    const char *path =
        joinPath(foamCase->folder,
                 format("report%s%s.html", *foamCase->region ? "_" : "", foamCase->region));
    Output *page =
        thisRank() == 0
            ? openPage(path, format("solidFoam %s: %s", SOLIDFOAM_VERSION, foamCase->absolute))
            : NULL;
    if (page) {
        if (!hasResults)
            printElement(page, "strong",
                         failure->status ? format("The run failed: %s", failure->message)
                                         : "The run has no results.");
        else if (simulation->clock.stopControl != STOP_AT_END)
            printElement(page, "strong",
                         format("The run was stopped at time %s.", simulation->clock.name));
        printLog(page, report, WARNINGS, "Warnings");
        printLog(page, report, LOG_OF_INPUT, "What was understood");
        printLog(page, report, LOG_OF_OUTCOME,
                 analysis->printResults ? "Results" : "Peaks and reactions");
    }
    if (page && hasResults && !analysis->printResults)
        printElement(page, "h2", "Deformed surface");
    if (hasResults && analysis->printResults)
        analysis->printResults(simulation, page);
    else if (hasResults)
        printSurface(page, simulation->results);
    if (!page)
        return;
    printSteps(page, simulation);
    printHistories(page, simulation->observers, analysis->argument);
    closePage(page);
    logLine("The report is %s", path);
}
