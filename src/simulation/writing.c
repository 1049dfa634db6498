#include "simulation/writing.h"

#include "core/files.h"
#include "results/resultFields.h"
#include "simulation/errorReport.h"
#include "simulation/peaks.h"
#include "simulation/stockFluid.h"
#include "solid/restart.h"

void saveState(const Simulation *simulation, const Case *foamCase, const char *instance)
{
    const MemoryMark mark = memoryMark();
    CheckpointBlock blocks[1 + N_ACCELERATOR_BLOCKS] = {peaksBlock(simulation)};
    if (simulation->coupling)
        listHistory(simulation->coupling->accelerator, blocks + 1);
    saveCheckpoint(simulation->solid, foamCase, instance, blocks,
                   simulation->coupling ? COUNT(blocks) : 1);
    releaseSince(mark);
}

void writeFolder(Simulation *simulation, bool withResults)
{
    const MemoryMark mark = memoryMark();
    const Destination destination = {&simulation->foamCase, beginTimeFolder(&simulation->foamCase),
                                     simulation->clock.fileFormat};
    if (withResults) {
        writeResults(simulation->results, simulation->stepStart, destination);
        recordError(simulation, &destination);
        writeClock(&simulation->clock, destination.foamCase, destination.instance);
        saveState(simulation, destination.foamCase, destination.instance);
    }
    observeWrite(simulation->observers, destination);
    Text inputs = {0};
    FOR_EACH_SCALAR (s, &simulation->solid->scalars)
        if (s->isInput)
            textAddWord(&inputs, format("%s %s.gz", s->name, s->name));
    finishTimeFolder(destination.foamCase, simulation->clock.name, textOf(&inputs));
    releaseSince(mark);
}

void leaveFoamFile(const Case *foamCase)
{
    const MemoryMark mark = memoryMark();
    bool isThere = false;
    for (char **name = listFolder(foamCase->folder); *name; name++)
        isThere |= endsWith(*name, ".foam");
    if (!isThere)
        writeBytes(joinPath(foamCase->folder, "case.foam"), "a", "", 0);
    releaseSince(mark);
}

// The fluid comes first and goes last, so that it has every time that the solid has.
void writeTime(Simulation *simulation)
{
    if (simulation->fluid)
        writeFluid(simulation);
    writeFolder(simulation, true);
    if (!simulation->hasWritten && thisRank() == 0)
        leaveFoamFile(&simulation->foamCase);
    simulation->hasWritten = true;
    const char *purged = purgeOldTimes(&simulation->clock, &simulation->foamCase);
    if (purged && simulation->fluid)
        removeFluidTime(simulation, purged);
}
