#include "analyses/modes.h"

#include "analyses/shapeFolders.h"
#include "results/increments.h"
#include "results/pointResults.h"
#include "results/report/chart.h"
#include "results/report/picture.h"
#include "simulation/report.h"

enum { MOST_PICTURES = 12 };
// In a value.
static const double largestQuietError = 0.03;

int readModeCount(Settings settings, const Solid *solid)
{
    const Entry *entry = setting(settings, "nModes");
    const int count = wholeNumberOf(entry, 1), n = solid->mesh->space.nDimensions;
    const double most = solid->mesh->nCellsInAll * n * (n + 1);
    if (count > most)
        failAt(entry->place,
               "nModes is %d, but the cells of this mesh have only %.0f unknowns with mass. Ask "
               "for fewer, or refine it",
               count, most);
    return count;
}

Modes *newModes(const SmallMotions *motions, int count, const char *const *columns, int nColumns)
{
    Modes *modes = NEW(Modes, 1);
    *modes = (Modes){
        motions,
        count,
        NEW(double *, count),
        NEW(double, count),
        {"", columns, nColumns, count, NEW(double, count *(nColumns + 1)), .argument = "mode"},
        "",
        1};
    for (int i = 0; i < count; i++) {
        modes->shapes[i] = NEW(double, unknownCount(motions->solid));
        *rowOfMode(modes, i) = i + 1;
    }
    return modes;
}

// Its sign is that of the motion along a direction that no mesh favours, at the first point that
// moves as far as any.
static double findScale(Results *results)
{
    static const Vector skew = {{1, 0.37193, 0.08171}};
    const PolyMesh *poly = results->solid->mesh->poly;
    const Sample *samples = pointSamples(results, NULL);
    double largest = 0, first[2] = {INFINITY};
    for (int p = 0; p < poly->nPoints; p++)
        largest = fmax(largest, magnitude(samples[p].displacement));
    largest = globalMax(largest);
    for (int p = 0; p < poly->nPoints; p++) {
        const double record[] = {dot(poly->points[p], skew), dot(samples[p].displacement, skew)};
        if (magnitude(samples[p].displacement) > 0.999 * largest && sortsBefore(record, first, 2))
            memcpy(first, record, sizeof first);
    }
    leastOverRanks(first, 2);
    return largest > 0 ? copysign(1 / largest, first[1]) : 1;
}

// A mode's energy is wrong by about the square of its stress's error.
void writeModes(Modes *modes)
{
    Simulation *simulation = modes->motions->simulation;
    releaseSolvers(&simulation->model);
    removeShapes(simulation);
    simulation->analysisState = modes;
    for (int i = 0; i < modes->count; i++) {
        double *row = rowOfMode(modes, i);
        showMotion(modes->motions, modes->shapes[i], 1);
        modes->scales[i] = findScale(simulation->results);
        scaleIncrement(simulation->results, simulation->solid, modes->scales[i]);
        row[modes->table.nSeries] =
            row[1] == 0 ? 0 : modes->errorPower * pow(estimateError(simulation->results)->error, 2);
        nameShape(simulation, format("%d", i + 1), i + 1);
        observeStep(simulation->observers);
        writeShape(simulation, format("mode %d: %.6g%s", i + 1, row[1], modes->unit), NULL, 0);
    }
}

void reportModes(const Modes *modes, const char *fileName)
{
    Simulation *simulation = modes->motions->simulation;
    const History *table = &modes->table;
    writeColumns(simulation, fileName, table);
    logLine("%s", "");
    enterLogPart(simulation->report, LOG_OF_OUTCOME);
    logLine("%-6s %-16s %s", "mode", table->names[0], "estimated error");
    int firstRough = 0;
    for (int i = modes->count; i > 0; i--)
        firstRough = rowOfMode(modes, i - 1)[table->nSeries] > largestQuietError ? i : firstRough;
    for (int i = 0; i < modes->count; i++)
        logLine("%-6d %-16.6g %.2g%%", i + 1, rowOfMode(modes, i)[1],
                100 * rowOfMode(modes, i)[table->nSeries]);
    if (firstRough > 0)
        warnAt((Place){simulation->solid->mesh->poly->folder, 0},
               "on this mesh the value of mode %d may be wrong by %.0f%%. Refine it where that "
               "mode's errorEstimate is high",
               firstRough, 100 * rowOfMode(modes, firstRough - 1)[table->nSeries]);
}

void printModes(Simulation *simulation, Output *page)
{
    const Modes *modes = simulation->analysisState;
    if (page) {
        printElement(page, "h2", "Modes");
        printTable(page, &modes->table);
        printElement(
            page, "p",
            "A mode has no size of its own. Its stress is that of a largest displacement of 1 m.");
    }
    for (int i = 0; i < modes->count && i < MOST_PICTURES; i++) {
        if (page)
            printElement(page, "h3",
                         format("Mode %d: %.6g%s", i + 1, rowOfMode(modes, i)[1], modes->unit));
        showMotion(modes->motions, modes->shapes[i], modes->scales[i]);
        printSurface(page, simulation->results);
    }
}
