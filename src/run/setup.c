// Reads a case.
#include "core/files.h"
#include "dictionary/parser.h"
#include "mesh/baffles.h"
#include "run/hostModule.h"
#include "run/simulation.h"
#include "solidModels/heat.h"

static const Entry *findGravity(const Inputs *inputs)
{
    if (!inputs->foamCase)
        return findEntry(inputs->solid, "g");
    const char *path = casePath(inputs->foamCase, "constant", "g");
    if (!fileExists(path))
        path = joinPath(inputs->foamCase->folder, "constant/g");
    if (!fileExists(path))
        return NULL;
    Dict *dict = readDictionary(path, inputs->foamCase->absolute);
    const Entry *dimensions = findEntry(dict, "dimensions");
    if (dimensions) {
        Cursor cursor = cursorOn(dimensions);
        cursor.key = "g";
        takeDimensions(&cursor, "m/s^2");
    }
    return requireEntry(dict, "value");
}

const Entry *readGravity(const Inputs *inputs, Vector *gravity)
{
    const Entry *value = findGravity(inputs);
    if (value)
        elementOf(value, "m/s^2", 3, gravity->c);
    return value;
}

static void giveWeight(Simulation *simulation, const Inputs *inputs)
{
    Solid *solid = simulation->solid;
    const Entry *value = readGravity(inputs, &simulation->dialect.gravity);
    if (!inputs->foamCase || !isModuleCase(inputs->foamCase))
        solid->gravity = simulation->dialect.gravity;
    else if (value && !isZero(value))
        warnAt(value->place, "as in OpenFOAM's module, g weighs on liquids but not on the solid. "
                             "For its own weight, use bodyForce in solidProperties");
    const bool hasWeight = value && magnitude(solid->gravity) > 0;
    if (hasWeight)
        solid->bodyLoadPlace = value->place;
    for (const Material *m = solid->materials; m < solid->materials + solid->d->nMaterials; m++)
        if (m->density == 0 && (hasWeight || isDynamic(solid) || solid->damping > 0))
            failAt(m->dict->place,
                   "gravity, inertia and damping need a density. Give '%s' a positive 'rho'",
                   m->name);
}

static Dict *readPointConditions(const Simulation *simulation)
{
    Dict *field = readFieldFile(&simulation->foamCase, simulation->clock.name, "pointD", "m");
    const Dict *patches = requireDict(field, "boundaryField");
    for (int p = -1; p < patches->nEntries; p++) {
        const Dict *dict = p < 0 ? field : dictOf(patches->entries[p]);
        for (int i = 0; dict && i < dict->nEntries; i++) {
            const Entry *entry = dict->entries[i];
            if (entry->nItems > 0 && same(entry->items[0].text, "nonuniform") &&
                !startsWith(dict->name, "procBoundary"))
                failAt(entry->place, "solidFoam cannot read a list over points. Give it as an "
                                     "expression, or over cells and faces in a field D");
        }
    }
    return field;
}

// A run that began with DD writes both fields, and keeps its conditions in DD.
Dict *readConditionField(Simulation *simulation)
{
    const Case *foamCase = &simulation->foamCase;
    const char *time = simulation->clock.name;
    const bool hasTotal = fileExists(dataPath(foamCase, time, "D")),
               hasIncrement = fileExists(dataPath(foamCase, time, "DD"));
    const bool isOurs = fileExists(dataPath(foamCase, time, "uniform/solidFoamCheckpoint"));
    simulation->dialect.isIncremental =
        hasIncrement && (simulation->dialect.isIncremental || !hasTotal || isOurs);
    // solids4foam's vertex models keep their conditions there.
    const bool prefersPoints = startsWith(simulation->modelName, "vertex") && !isOurs;
    if ((prefersPoints || (!hasTotal && !hasIncrement)) &&
        fileExists(dataPath(foamCase, time, "pointD")))
        return readPointConditions(simulation);
    return readFieldFile(foamCase, time, simulation->dialect.isIncremental ? "DD" : "D", "m");
}

static void setAsideTuning(Simulation *simulation, Dict *controls)
{
    setAside(controls,
             "startTime writeInterval runTimeModifiable graphFormat cycleWrite DebugSwitches "
             "InfoSwitches OptimisationSwitches writeVersion",
             NULL);
    setAside(controls, "adjustTimeStep maxCo maxDeltaT", &simulation->tuning);
    const Dict *solution = optionalCaseDict(&simulation->foamCase, "system", "fvSolution");
    for (int i = 0; i < solution->nEntries; i++)
        if (!solution->entries[i]->used && !isOneOf("fvSolution", textOf(&simulation->tuning)))
            textAddWord(&simulation->tuning, "fvSolution");
}

// OpenFOAM.org can count time in degrees of a crank.
static void refuseOtherTimeUnits(Dict *controls)
{
    const Entry *type = findEntry(findDict(controls, "userTime"), "type");
    if (type && !same(wordOf(type), "real"))
        failAt(type->place, "solidFoam counts time in seconds. Remove 'userTime'");
}

static void settleVolumes(Simulation *simulation, Settings settings)
{
    const Solid *solid = simulation->solid;
    const char *feature = caseBeyondHybrid(simulation, settings);
    simulation->hybridServes = !feature;
    if (hasCellPolynomials(solid->d) && feature)
        refuseHybrid(&solid->d->method, feature);
    if (solid->d->method.isProvisional)
        chooseVolumes(simulation, settings);
    if (solid->heat && solid->heat->diffusion)
        checkFaces(solid->d);
}

// Returns the solid's entries.
static Dict *assemble(Simulation *simulation, Inputs *inputs)
{
    simulation->dialect = (Dialect){.pressurePulls = isEquilibriumSolverCase(inputs->controls),
                                    .tuning = &simulation->tuning};
    Dict *entries = readSolidProperties(simulation, inputs);
    Solid *solid = simulation->solid;
    giveWeight(simulation, inputs);
    if (inputs->foamCase)
        inputs->field = readConditionField(simulation);
    else
        simulation->dialect.isIncremental = false;
    solid->fieldPlace = inputs->field->place;
    simulation->dialect.hasOwnWalls = isExplicit(solid);
    solid->conditions =
        readConditions(&boundaryConditions, inputs->field, solid->mesh->poly, simulation->dialect);
    settleVolumes(simulation, (Settings){entries, solidKeywords});
    readJoints(simulation);
    prepareSolid(solid);
    if (simulation->explicitType)
        readExplicitModel(simulation, entries, inputs->controls);
    readInitialFields(simulation, inputs);
    if (simulation->clock.index == 0)
        checkShapesAtStart(solid);
    readPointInputs(solid, inputs->foamCase, simulation->clock.time);
    simulation->stepStart = simulation->dialect.isIncremental
                                ? duplicate(solid->u, (size_t)solid->d->nNodes, sizeof(Vector))
                                : NULL;
    simulation->results = newResults(solid);
    return entries;
}

// A second reading takes the mesh, the plugins and the start from the first.
static void readCase(Simulation *simulation, const Mesh *mesh)
{
    const Case foamCase = simulation->foamCase;
    Inputs inputs = {.foamCase = &simulation->foamCase,
                     .mesh = mesh,
                     .controls = readDictionary(joinPath(foamCase.folder, "system/controlDict"),
                                                foamCase.absolute)};
    simulation->clock = readClock(&foamCase, inputs.controls);
    int nTimes = 0;
    if (simulation->purpose == TO_POST_PROCESS)
        setClock(&simulation->clock, listTimes(&foamCase, &nTimes)[0]);
    refuseOtherTimeUnits(inputs.controls);
    if (!mesh) {
        refuseUnsupportedPhysics(&foamCase);
        inputs.mesh = readMesh(&foamCase, simulation->clock.time, simulation->purpose != TO_EMBED);
        loadPlugins(inputs.controls);
        simulation->startClock = simulation->clock;
    }
    simulation->startClock.written = simulation->clock.written;
    simulation->clock = simulation->startClock;
    simulation->firstOwn = memoryMark();
    inputs.schemes = optionalCaseDict(&foamCase, "system", "fvSchemes");
    inputs.solid = optionalCaseDict(&foamCase, "constant", "solidProperties");
    if (inputs.solid->nEntries == 0 &&
        fileExists(casePath(&foamCase, "constant", "solidProperties")))
        warnAt(inputs.solid->place,
               "this file is empty, so the defaults hold. Was it saved whole?");
    inputs.thermal = isEquilibriumSolverCase(inputs.controls)
                         ? newDict(NULL, "thermalProperties", inputs.controls->place)
                         : optionalCaseDict(&foamCase, "constant", "thermalProperties");
    inputs.mechanical = readMechanicalProperties(&foamCase, inputs.controls);
    if (holdsThermalProperties(inputs.mechanical) && inputs.thermal->nEntries == 0)
        inputs.thermal = inputs.mechanical;
    else if (holdsThermalProperties(inputs.mechanical) && hasHostThermalStress(inputs.mechanical))
        failAt(inputs.thermal->place, "%s has the thermal properties too. Keep them in one file",
               inputs.mechanical->place.file);
    Dict *entries = assemble(simulation, &inputs);
    simulation->observers = readFunctionObjects(
        inputs.controls, &simulation->foamCase, &simulation->clock, simulation->results,
        simulation->marcher, simulation->purpose == TO_POST_PROCESS);
    setAsideTuning(simulation, inputs.controls);
    Dict *const dicts[] = {inputs.controls,    entries,
                           inputs.mechanical,  inputs.field,
                           inputs.temperature, inputs.porePressure};
    for (int i = 0; i < COUNT(dicts); i++)
        if (dicts[i])
            warnUnread(dicts[i]);
}

// The first reading has given all warnings.
void readAgain(Simulation *simulation)
{
    const Simulation old = *simulation;
    const Mesh *mesh = old.solid->mesh;
    releaseSolvers(&simulation->model);
    releaseResultFields(simulation->results);
    releaseSince(old.firstOwn);
    *simulation = (Simulation){old.foamCase,
                               old.purpose,
                               .startClock = old.startClock,
                               .takesHybrid = old.takesHybrid,
                               .trial = old.trial,
                               .hasWarnedOfMistakes = old.hasWarnedOfMistakes,
                               .progress = old.progress,
                               .user = old.user,
                               .report = old.report};
    memcpy(simulation->reason, old.reason, sizeof old.reason);
    currentSession()->isMuted = true;
    readCase(simulation, mesh);
    currentSession()->isMuted = false;
}

Simulation *readSimulation(Case foamCase, Purpose purpose)
{
    Simulation *simulation = NEW(Simulation, 1);
    *simulation = (Simulation){foamCase, .purpose = purpose};
    readCase(simulation, NULL);
    if (simulation->takesHybrid)
        readAgain(simulation);
    return simulation;
}

Simulation *buildSimulation(PolyMesh *mesh, Dict *dictionary)
{
    Simulation *simulation = NEW(Simulation, 1);
    simulation->purpose = TO_EMBED;
    simulation->clock = (Clock){.name = "0",
                                .deltaT = 1,
                                .endTime = INFINITY,
                                .writeControl = WRITE_AT_END,
                                .timeStyle = 'g',
                                .timePrecision = 6};
    const Entry *start = findEntry(dictionary, "startTime");
    simulation->clock.time = simulation->clock.startTime = start ? numberOf(start, "s") : 0;
    splitBafflePoints(mesh, rankCount() > 1);
    Inputs inputs = {NULL,       newMesh(mesh), dictionary, dictionary,
                     dictionary, dictionary,    dictionary, .field = dictionary};
    loadPlugins(dictionary);
    warnUnread(assemble(simulation, &inputs));
    return simulation;
}
