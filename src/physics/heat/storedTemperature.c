#include "physics/heat/storedTemperature.h"

#include "core/files.h"
#include "core/memory.h"
#include "discretisation/nodeFields.h"

StoredTemperature openStoredTemperature(const Inputs *inputs, const Entry *entry, Place place)
{
    StoredTemperature stored = {.place = entry ? entry->place : place};
    const Case *own = inputs->foamCase;
    if (!own)
        failAt(stored.place, "there is no case folder to read T from. Set 'temperature'");
    const char *name = entry ? wordOf(entry) : ".";
    name += startsWith(name, "$FOAM_CASE/") ? strlen("$FOAM_CASE/") : 0;
    const char *folder = *name == '/' ? name : joinPath(own->folder, name);
    if (!isFolder(folder))
        failAt(stored.place, "there is no folder '%s' to read T from", folder);
    stored.from = (Case){folder, realPath(folder), own->region, folder, false};
    stored.isOwnCase = same(stored.from.absolute, own->absolute);
    if (own->decomposed && countProcessorFolders(folder) != rankCount())
        failAt(stored.place,
               "'%s' must be decomposed as this case is. Do that, or run without processor folders",
               folder);
    if (!own->decomposed && !stored.isOwnCase && countProcessorFolders(folder) > 0)
        warnAt(stored.place,
               "'%s' has processor folders, which are not read. Has reconstructPar been run there?",
               folder);
    if (own->decomposed)
        stored.from = pieceOfCase(stored.from, thisRank());
    if (stored.isOwnCase && inputs->clock->purgeWrite > 0)
        failAt(stored.place, "purgeWrite would remove the T that is read from this case's time "
                             "folders. Set it to 0");
    return stored;
}

// A time's name may be rounded.
void readStoredTemperature(StoredTemperature *stored, const Discretisation *d, double time,
                           double step, double *values)
{
    const Case *from = &stored->from;
    const MemoryMark mark = memoryMark();
    const char *instance =
        findInstance(from, "T", time + (step > 0 ? 1e-3 * step : 1e-6 * fabs(time)));
    if (!fileExists(dataPath(from, instance, "T")))
        failAt(stored->place,
               "no time folder up to %g in %s has a field T. Add one, or set 'temperature' in "
               "solidProperties",
               time, from->data);
    double value = 0;
    if (step > 0 && isTimeName(instance, &value) && value < time - 1e-3 * step &&
        value != stored->heldTime)
        logLine("T is that of time %s, until a later folder has one.", instance);
    stored->heldTime = step > 0 && value < time - 1e-3 * step ? value : NAN;
    readNodeScalars(d, readFieldFile(from, instance, "T", "K"), true, values);
    releaseSince(mark);
}
