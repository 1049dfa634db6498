#include "simulation/input/setup.h"

#include "boundaryConditions/conditions.h"
#include "core/files.h"
#include "dictionary/parser.h"
#include "mesh/baffles.h"
#include "physics/table.h"
#include "simulation/analysis.h"
#include "simulation/explicitRun.h"
#include "simulation/input/automaticChoice.h"
#include "simulation/input/hostModule.h"
#include "simulation/input/imperfection.h"
#include "simulation/input/initialFields.h"
#include "simulation/input/pathAndSpin.h"
#include "simulation/input/plugins.h"
#include "simulation/input/solidProperties.h"
#include "simulation/input/unsupported.h"
#include "solid/pointInputs.h"
#include "solidModels/condensedSystem.h"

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
    if (!inputs->isModuleCase)
        solid->loads.gravity = simulation->dialect.gravity;
    else if (value && !isZero(value))
        warnAt(value->place, "as in OpenFOAM's module, g weighs on liquids but not on the solid. "
                             "For its own weight, use bodyForce in solidProperties");
    const bool hasWeight = value && magnitude(solid->loads.gravity) > 0;
    if (hasWeight)
        solid->loads.bodyPlace = value->place;
    for (const Material *m = solid->materials; m < solid->materials + solid->d->nMaterials; m++)
        if (m->density == 0 && (hasWeight || isDynamic(solid) || solid->time.massDamping > 0))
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
    const Model *model = &simulation->model;
    simulation->hybridServes = !modelBeyondHybrid(simulation);
    if (hasCellPolynomials(solid->d) && needsFactors(solid) &&
        (model->choice == CHOOSE_MULTIGRID || choosesPreconditioner(model->petscOptions)))
        failAt(settings.dict->place,
               "hybrid volumes solve interfaces, and fields that are coupled to the motion, only "
               "by a direct solver. Remove 'linearSolver multigrid' and any -pc_type, or use "
               "cellCentred");
    if (solid->d->method.isProvisional)
        chooseVolumes(simulation, settings);
    if (featureOfHybrid(simulation) && !hasCellPolynomials(solid->d) && !simulation->takesHybrid)
        failAt(settings.dict->place,
               "%s needs hybrid volumes and blockCoupled. Remove the keywords that choose another "
               "method",
               featureOfHybrid(simulation));
}

static void assemble(Simulation *simulation, Inputs *inputs)
{
    simulation->dialect =
        (Dialect){.pressurePulls = inputs->isEquilibriumCase, .tuning = &simulation->tuning};
    inputs->clock = &simulation->clock;
    inputs->tuning = &simulation->tuning;
    readSolidProperties(simulation, inputs);
    const Settings settings = {inputs->solid, solidKeywords};
    Solid *solid = simulation->solid;
    giveWeight(simulation, inputs);
    if (inputs->foamCase)
        inputs->field = readConditionField(simulation);
    else
        simulation->dialect.isIncremental = false;
    solid->fieldPlace = inputs->field->place;
    simulation->dialect.takesObstacles = isExplicit(solid);
    solid->conditions =
        readConditions(&boundaryConditions, inputs->field, solid->mesh->poly, simulation->dialect);
    readPhysics(solid, inputs);
    if (simulation->analysis->read)
        simulation->analysis->read(simulation, settings, analysisEntry(settings)->place);
    readRotation(solid, settings);
    readArcLength(simulation, settings);
    settleVolumes(simulation, settings);
    prepareSolid(solid);
    if (simulation->explicitType)
        readExplicitModel(simulation, inputs->solid, inputs->controls);
    readInitialFields(simulation, inputs);
    FOR_EACH_PHYSICS (p, solid, checkStart)
        p->type->checkStart(p->state, inputs);
    readPointInputs(solid, inputs->foamCase, simulation->clock.time);
    simulation->stepStart = simulation->dialect.isIncremental
                                ? duplicate(solid->u, (size_t)solid->d->nNodes, sizeof(Vector))
                                : NULL;
    simulation->results = newResults(solid);
}

static void observeLoadFactor(const Simulation *simulation)
{
    static const char text[] = "loadFactor { type loadFactor; }";
    const Observers *observers = simulation->observers;
    bool isNeeded = simulation->solid->loads.isScaled;
    for (int i = 0; i < observers->nObjects; i++)
        isNeeded &= !same(observers->objects[i]->type->info.names, "loadFactor");
    if (isNeeded)
        readFunctionObject(simulation->observers,
                           requireDict(parseDictionary((Text){format("%s", text), strlen(text)},
                                                       (Place){"arcLength", 1}, "."),
                                       "loadFactor"));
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
        PolyMesh *poly = readPolyMesh(&foamCase, simulation->clock.time);
        addImperfection(&foamCase, poly);
        inputs.mesh = shareMesh(&foamCase, poly, simulation->purpose != TO_EMBED);
        registerPhysics();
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
    inputs.isEquilibriumCase = isEquilibriumSolverCase(inputs.controls);
    inputs.isModuleCase = isModuleCase(&foamCase);
    inputs.mechanical = readMechanicalProperties(&foamCase, inputs.controls);
    assemble(simulation, &inputs);
    simulation->observers = readFunctionObjects(
        inputs.controls, &simulation->foamCase, &simulation->clock, simulation->results,
        simulation->integrator, simulation->purpose == TO_POST_PROCESS);
    observeLoadFactor(simulation);
    setAsideTuning(simulation, inputs.controls);
    Dict *const dicts[] = {inputs.controls, inputs.solid, inputs.mechanical, inputs.field};
    for (int i = 0; i < COUNT(dicts); i++)
        warnUnread(dicts[i]);
    FOR_EACH_SCALAR (s, &simulation->solid->scalars)
        if (s->dict)
            warnUnread(s->dict);
}

// All but the mesh, and the choice of volumes.
static void forgetReading(Simulation *simulation)
{
    const Simulation old = *simulation;
    releaseSolvers(&simulation->model);
    releaseResultFields(simulation->results);
    releaseSince(old.firstOwn);
    *simulation = (Simulation){old.foamCase,
                               old.purpose,
                               old.analyses,
                               .startClock = old.startClock,
                               .takesHybrid = old.takesHybrid,
                               .mayLeaveHybrid = old.mayLeaveHybrid,
                               .trial = old.trial,
                               .hasWarnedOfMistakes = old.hasWarnedOfMistakes,
                               .progress = old.progress,
                               .user = old.user,
                               .report = old.report,
                               .dictionary = old.dictionary};
    memcpy(simulation->reason, old.reason, sizeof old.reason);
}

// The first reading has given all warnings.
void readAgain(Simulation *simulation)
{
    const Mesh *mesh = simulation->solid->mesh;
    forgetReading(simulation);
    currentSession()->isMuted = true;
    readCase(simulation, mesh);
    currentSession()->isMuted = false;
}

Simulation *readSimulation(Case foamCase, Purpose purpose, const Registry *analyses)
{
    Simulation *simulation = NEW(Simulation, 1);
    *simulation = (Simulation){foamCase, purpose, .analyses = analyses};
    readCase(simulation, NULL);
    if (simulation->takesHybrid)
        readAgain(simulation);
    return simulation;
}

static void assembleFrom(Simulation *simulation, const Mesh *mesh)
{
    Dict *dictionary = simulation->dictionary;
    const Entry *start = findEntry(dictionary, "startTime");
    simulation->clock = (Clock){.name = "0",
                                .deltaT = 1,
                                .endTime = INFINITY,
                                .writeControl = WRITE_AT_END,
                                .timeStyle = 'g',
                                .timePrecision = 6};
    simulation->clock.time = simulation->clock.startTime = start ? numberOf(start, "s") : 0;
    simulation->firstOwn = memoryMark();
    Inputs inputs = {.mesh = mesh, dictionary, dictionary, dictionary, dictionary, dictionary};
    assemble(simulation, &inputs);
    warnUnread(inputs.solid);
}

void buildAgain(Simulation *simulation)
{
    const Mesh *mesh = simulation->solid->mesh;
    forgetReading(simulation);
    currentSession()->isMuted = true;
    assembleFrom(simulation, mesh);
    currentSession()->isMuted = false;
}

Simulation *buildSimulation(PolyMesh *poly, Dict *dictionary, const Registry *analyses)
{
    Simulation *simulation = NEW(Simulation, 1);
    *simulation = (Simulation){.purpose = TO_EMBED, .analyses = analyses, .dictionary = dictionary};
    splitBafflePoints(poly, rankCount() > 1);
    const Mesh *mesh = newMesh(poly);
    registerPhysics();
    loadPlugins(dictionary);
    assembleFrom(simulation, mesh);
    if (simulation->takesHybrid)
        buildAgain(simulation);
    return simulation;
}
