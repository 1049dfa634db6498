#include "results/functionObjects/functionObjects.h"

#include <stdio.h>

#include "core/files.h"
#include "dictionary/parser.h"
#include "results/functionObjects/outputTable.h"

extern const FunctionType solidPointDisplacement, solidPointStress, solidForces, solidDisplacements,
    solidForcesDisplacements, solidTorque, solidStresses, probes, sets, solidEnergies,
    energyBalance, principalStresses, transformStressToCylindrical, errorNorms, setTimeStep,
    loadFactor;

const Registry functionObjects = {
    "function object",
    (const TypeInfo *const[]){
        &solidPointDisplacement.info, &solidPointStress.info, &solidForces.info,
        &solidDisplacements.info, &solidForcesDisplacements.info, &solidTorque.info,
        &solidStresses.info, &probes.info, &sets.info, &solidEnergies.info, &energyBalance.info,
        &principalStresses.info, &transformStressToCylindrical.info, &errorNorms.info,
        &setTimeStep.info, &loadFactor.info, NULL}};

const Keyword functionKeywords[] = {
    {"type", NULL, NULL, "one of the function objects below"},
    {"enabled", NULL, "yes", "`no` switches it off"},
    {"timeStart", "s", "-1e300", "it is idle before this time"},
    {"timeEnd", "s", "1e300", "and after this one"},
    {"writeControl", NULL, "timeStep", "when a history gets a row: `timeStep`, or `writeTime`"},
    {"writeInterval", "", "1", "steps between rows, with `timeStep`"},
    {0}};

static int readInterval(Settings settings)
{
    const Entry *old = findEntry(settings.dict, "outputControl"),
                *control = old ? old : setting(settings, "writeControl");
    const Entry *oldInterval = findEntry(settings.dict, "outputInterval"),
                *interval = oldInterval ? oldInterval : setting(settings, "writeInterval");
    if (same(wordOf(control), "timeStep"))
        return wholeNumberOf(interval, 1);
    if (isOneOf(wordOf(control), "writeTime outputTime"))
        return 0;
    warnAt(control->place,
           "function objects have no writeControl '%s', so this one writes at every step",
           wordOf(control));
    return 1;
}

static const FunctionType *typeToRun(Settings settings)
{
    const Entry *name = setting(settings, "type");
    const FunctionType *type = findType(&functionObjects, wordOf(name));
    if (!switchOf(setting(settings, "enabled")))
        return NULL;
    if (!type)
        warnAt(name->place, "solidFoam has no function object '%s', so '%s' is skipped.%s",
               wordOf(name), settings.dict->name,
               suggestion(wordOf(name), typeNames(&functionObjects)));
    return type;
}

void readFunctionObject(Observers *observers, Dict *dict)
{
    const Settings settings = {dict, functionKeywords};
    const Entry *region = findEntry(dict, "region");
    const bool isOurs =
        !region || same(wordOf(region),
                        *observers->foamCase->region ? observers->foamCase->region : "region0");
    if (!isOurs)
        warnAt(region->place, "'%s' is for another region, so it is skipped", dict->name);
    const FunctionType *type = isOurs ? typeToRun(settings) : NULL;
    for (int i = 0; !type && i < dict->nEntries; i++)
        markUsed(dict->entries[i]);
    if (!type)
        return;
    FunctionObject *object = NEW(FunctionObject, 1);
    *object = (FunctionObject){type,
                               asFileName(dict->name, dict->place),
                               observers,
                               observers->results->solid,
                               NULL,
                               numberSetting(settings, "timeStart"),
                               numberSetting(settings, "timeEnd"),
                               readInterval(settings)};
    type->read(object, (Settings){dict, type->info.keywords});
    setAside(dict, "libs functionObjectLibs log executeControl executeInterval", NULL);
    APPEND(observers->objects, observers->nObjects, object);
}

static bool comesFrom(const Dict *dict, const char *path)
{
    for (int i = 0; dict && i < dict->nEntries; i++) {
        const char *file = dict->entries[i]->place.file;
        if (endsWith(file, "/functions") && same(realPath(file), realPath(path)))
            return true;
    }
    return false;
}

// Older cases keep their list in a file of the same name, for controlDict to include or not.
static Dict *readFunctionsFile(Dict *controls, const Entry *functions, const Case *foamCase)
{
    const char *path = joinPath(foamCase->folder, "system/functions");
    Dict *none = newDict(NULL, "functions", controls->place);
    if (!fileExists(path) || comesFrom(controls, path) || comesFrom(dictOf(functions), path))
        return none;
    Dict *file = readDictionary(path, foamCase->absolute);
    return indexOfKey(file, "functions") < 0 ? file : none;
}

Dict **listFunctionObjects(Dict *controls, const Case *foamCase)
{
    const Entry *functions = findEntry(controls, "functions");
    const Dict *file = readFunctionsFile(controls, functions, foamCase);
    Dict **dicts = NULL;
    int count = 0;
    for (Dict **dict = functions ? dictsOf(functions) : NULL; dict && *dict; dict++) {
        if (indexOfKey(file, (*dict)->name) >= 0)
            warnAt((*dict)->place, "system/functions has a '%s' too, so this one is skipped",
                   (*dict)->name);
        else
            APPEND(dicts, count, *dict);
    }
    for (int i = 0; i < file->nEntries; i++)
        if (dictOf(file->entries[i]) && !same(file->entries[i]->key, "FoamFile"))
            APPEND(dicts, count, dictOf(file->entries[i]));
    APPEND(dicts, count, NULL);
    return dicts;
}

Observers *readFunctionObjects(Dict *controls, const Case *foamCase, Clock *clock, Results *results,
                               Integrator *integrator, bool isPostProcessing)
{
    Observers *observers = NEW(Observers, 1);
    *observers = (Observers){.foamCase = foamCase,
                             .clock = clock,
                             .results = results,
                             .integrator = integrator,
                             .isPostProcessing = isPostProcessing};
    snprintf(observers->startName, sizeof observers->startName, "%s", clock->name);
    for (Dict **dict = listFunctionObjects(controls, foamCase); *dict; dict++) {
        readFunctionObject(observers, *dict);
        // Those of controlDict are reviewed with it.
        if (!(*dict)->parent->parent && (*dict)->parent != controls)
            warnUnread(*dict);
    }
    return observers;
}

void keepThoseOfIncrements(Observers *observers)
{
    int nKept = 0;
    for (int i = 0; i < observers->nObjects; i++)
        if (observers->objects[i]->type->takesIncrements)
            observers->objects[nKept++] = observers->objects[i];
        else
            warnAt((Place){0},
                   "the function object '%s' is skipped, since this analysis has no use for a %s",
                   observers->objects[i]->name, observers->objects[i]->type->info.names);
    observers->nObjects = nKept;
}

static bool isActive(const FunctionObject *object, const Clock *clock)
{
    return clock->time >= object->timeStart - 0.5 * clock->step &&
           clock->time <= object->timeEnd + 0.5 * clock->step;
}

static bool isDue(const FunctionObject *object, const Clock *clock)
{
    const bool due =
        object->stepInterval > 0 ? clock->index % object->stepInterval == 0 : clock->writeNow;
    return object->type->afterStep && isActive(object, clock) && (due || clock->finished);
}

bool isObserved(const Observers *observers)
{
    for (int i = 0; i < observers->nObjects; i++)
        if (isDue(observers->objects[i], observers->clock))
            return true;
    return false;
}

void observeStep(const Observers *observers)
{
    for (int i = 0; i < observers->nObjects; i++)
        if (isDue(observers->objects[i], observers->clock))
            observers->objects[i]->type->afterStep(observers->objects[i]);
}

void observeWrite(const Observers *observers, Destination destination)
{
    for (int i = 0; i < observers->nObjects; i++) {
        const FunctionObject *object = observers->objects[i];
        if (object->type->atWrite && isActive(object, observers->clock))
            object->type->atWrite(object, destination);
    }
}
