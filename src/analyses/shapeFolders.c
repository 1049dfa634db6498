#include "analyses/shapeFolders.h"

#include "core/files.h"
#include "results/resultFields.h"
#include "simulation/analysis.h"
#include "simulation/errorReport.h"
#include "simulation/writing.h"

void checkRoomForShapes(const Simulation *simulation)
{
    const Case *foamCase = &simulation->foamCase;
    int count = 0;
    const Instant *times = listTimes(foamCase, &count);
    for (int i = 0; i < count; i++)
        if ((i > 0 || times[i].value > 0) && !holdsShape(foamCase, times[i].name))
            failAt((Place){dataPath(foamCase, times[i].name, ""), 0},
                   "the analysis %s writes its results as time folders, which would mix with this "
                   "one. Run it in a "
                   "copy of the case that has only the folder 0",
                   simulation->analysis->info.names);
}

void removeShapes(const Simulation *simulation)
{
    int count = 0;
    const Instant *times = listTimes(&simulation->foamCase, &count);
    bool *isShape = NEW(bool, count);
    for (int i = 0; i < count; i++)
        isShape[i] = holdsShape(&simulation->foamCase, times[i].name);
    for (int i = 0; i < count; i++)
        if (isShape[i])
            removeTimeFolder(&simulation->foamCase, times[i].name);
}

void nameShape(Simulation *simulation, const char *name, double value)
{
    Clock *clock = &simulation->clock;
    setClock(clock, (Instant){name, value});
    clock->step = 0;
    clock->writeNow = clock->finished = true;
}

void writeShape(Simulation *simulation, const char *meaning, const Field *others, int nOthers)
{
    const MemoryMark mark = memoryMark();
    const Case *foamCase = &simulation->foamCase;
    const Destination destination = {foamCase, beginTimeFolder(foamCase),
                                     simulation->clock.fileFormat};
    writeResults(simulation->results, NULL, destination);
    writeErrorField(simulation->solid->d, estimateError(simulation->results)->field, destination);
    for (int i = 0; i < nOthers; i++)
        writeOnNodes(simulation->solid->d, others[i], destination);
    observeWrite(simulation->observers, destination);
    if (writesFiles(foamCase)) {
        Output *output = openOutput(dataPath(foamCase, destination.instance, SHAPE_FILE),
                                    "dictionary", (FileFormat){0});
        print(output, "meaning \"%s\";\n", meaning);
        closeOutput(output);
    }
    finishTimeFolder(foamCase, simulation->clock.name, "");
    if (thisRank() == 0)
        leaveFoamFile(foamCase);
    releaseSince(mark);
}

// As one word: "frequency, Hz" is frequency_Hz.
static void printLabel(Output *output, const char *label)
{
    print(output, " ");
    for (; *label; label++)
        if (*label != ',')
            print(output, "%c", *label == ' ' ? '_' : *label);
}

void writeColumns(const Simulation *simulation, const char *name, const History *table)
{
    const Case *foamCase = &simulation->foamCase;
    if (thisRank() > 0)
        return;
    const char *folder =
        joinPath(joinPath(joinPath(foamCase->folder, "postProcessing"), foamCase->region), "0");
    makeFolders(folder);
    Output *output = openOutput(joinPath(folder, name), NULL, (FileFormat){0});
    print(output, "#");
    for (int i = -1; i < table->nSeries; i++)
        printLabel(output, i < 0 ? table->argument : table->names[i]);
    for (int i = 0; i < table->nRows * (table->nSeries + 1); i++)
        print(output, "%s%.10g", i % (table->nSeries + 1) == 0 ? "\n" : " ", table->rows[i]);
    print(output, "\n");
    closeOutput(output);
}
