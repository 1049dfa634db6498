// Reads a case.
#include "core/files.h"
#include "core/memory.h"
#include "dictionary/parser.h"
#include "run/simulation.h"

static void readGravity(Simulation *simulation)
{
    Solid *solid = simulation->solid;
    const char *path = casePath(&simulation->foamCase, "constant", "g");
    if (!fileExists(path))
        path = joinPath(simulation->foamCase.folder, "constant/g");
    if (!fileExists(path))
        return;
    Dict *dict = readDictionary(path, simulation->foamCase.absolute);
    const Entry *dimensions = findEntry(dict, "dimensions"), *value = requireEntry(dict, "value");
    if (dimensions) {
        Cursor cursor = cursorOn(dimensions);
        cursor.key = "g";
        takeDimensions(&cursor, "m/s^2");
    }
    elementOf(value, "m/s^2", 3, solid->gravity.c);
    if (magnitude(solid->gravity) == 0)
        return;
    solid->bodyLoadPlace = value->place;
    if (solid->material.density == 0)
        failAt(solid->material.place, "gravity needs a density. Give '%s' a positive 'rho'",
               solid->material.name);
}

static Dict *readMechanicalProperties(Simulation *simulation)
{
    const Space *space = &simulation->solid->mesh->space;
    Dict *dict = readDictionary(casePath(&simulation->foamCase, "constant", "mechanicalProperties"),
                                simulation->foamCase.absolute);
    simulation->solid->material =
        readMaterial(dict, space->basis + space->nDimensions,
                     space->axisymmetric ? 0 : 3 - space->nDimensions, &simulation->tuning);
    return dict;
}

// A face starts from its cell's displacement unless its patch lists values, as a written one does.
static void readSurfaceValues(Solid *solid, Dict *boundaryField, int index)
{
    const Discretisation *d = solid->d;
    const Patch *patch = &d->mesh->poly->patches[index];
    Dict *dict = patchDictionary(boundaryField, patch);
    const Entry *entry = isSurface(patch) ? findEntry(dict, "value") : NULL;
    Vector *values = NEW(Vector, patch->size);
    if (entry)
        readSiteValues(dict, entry, patch->sites, d->mesh->faceCentre + patch->start, 3,
                       (double *)values);
    for (int k = d->patchStart[index]; k < d->patchStart[index + 1]; k++)
        solid->u[d->nCells + k] = entry ? values[d->surfaceFace[k] - patch->start]
                                        : solid->u[d->flux[d->firstSurface + k].left];
    release(values);
}

static void takeDisplacement(Solid *solid, Dict *field)
{
    const Mesh *mesh = solid->mesh;
    readSiteValues(field, requireEntry(field, "internalField"), mesh->poly->cellSites,
                   mesh->cellCentre, 3, (double *)solid->u);
    for (int p = 0; p < mesh->poly->nCommonPatches; p++)
        readSurfaceValues(solid, requireDict(field, "boundaryField"), p);
    for (int node = 0; node < solid->d->nNodes; node++)
        solid->u[node] = inSpace(&mesh->space, solid->u[node]);
    updateGhosts(solid->d->halo, solid->u, sizeof(Vector));
}

void readStoredDisplacement(Simulation *simulation)
{
    const MemoryMark mark = memoryMark();
    takeDisplacement(simulation->solid,
                     readFieldFile(&simulation->foamCase, simulation->clock.name, "D", "m"));
    releaseSince(mark);
}

static Dict *readDisplacement(Simulation *simulation, Dict *controls)
{
    Solid *solid = simulation->solid;
    const Entry *application = findEntry(controls, "application");
    Dict *field = readFieldFile(&simulation->foamCase, simulation->clock.name, "D", "m");
    solid->fieldPlace = field->place;
    solid->conditions = readConditions(field, solid->mesh->poly,
                                       application ? wordOf(application) : "", &simulation->tuning);
    takeDisplacement(solid, field);
    return field;
}

static void setAsideTuning(Simulation *simulation, Dict *controls)
{
    setAside(controls,
             "startTime writeInterval runTimeModifiable graphFormat cycleWrite DebugSwitches "
             "InfoSwitches OptimisationSwitches writeVersion",
             NULL);
    setAside(controls, "adjustTimeStep maxCo maxDeltaT", &simulation->tuning);
    const Entry *libraries = findEntry(controls, "libs");
    for (const char **name = libraries ? wordsOf(libraries) : NULL; name && *name; name++)
        warnAt(libraries->place, "the library \"%s\" is not loaded", *name);
    const Dict *solution = optionalCaseDict(&simulation->foamCase, "system", "fvSolution");
    for (int i = 0; i < solution->nEntries; i++)
        if (!solution->entries[i]->used && !isOneOf("fvSolution", textOf(&simulation->tuning)))
            textAddWord(&simulation->tuning, "fvSolution");
}

Simulation *readSimulation(Case foamCase, bool fromFirstTime)
{
    Simulation *simulation = NEW(Simulation, 1);
    simulation->foamCase = foamCase;
    Dict *controls =
        readDictionary(joinPath(foamCase.folder, "system/controlDict"), foamCase.absolute);
    simulation->clock = readClock(&foamCase, controls);
    int nTimes = 0;
    if (fromFirstTime)
        setClock(&simulation->clock, listTimes(&foamCase, &nTimes)[0]);
    simulation->solid = newSolid(readMesh(&foamCase, simulation->clock.time));
    Dict *solidProperties = readSolidProperties(simulation);
    refuseUnsupportedPhysics(simulation, controls);
    Dict *mechanicalProperties = readMechanicalProperties(simulation);
    readGravity(simulation);
    Dict *field = readDisplacement(simulation, controls);
    prepareSolid(simulation->solid);
    simulation->results = newResults(simulation->solid);
    simulation->observers = readFunctionObjects(controls, &simulation->foamCase, &simulation->clock,
                                                simulation->results);
    setAsideTuning(simulation, controls);
    Dict *const dicts[] = {controls, solidProperties, mechanicalProperties, field};
    for (int i = 0; i < COUNT(dicts); i++)
        warnUnread(dicts[i]);
    return simulation;
}
