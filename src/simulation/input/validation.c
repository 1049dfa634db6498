#include "simulation/input/validation.h"

#include "boundaryConditions/conditions.h"
#include "core/files.h"
#include "dictionary/parser.h"
#include "physics/table.h"
#include "simulation/coupledStep.h"
#include "simulation/input/hostModule.h"
#include "simulation/input/materials.h"
#include "simulation/input/modelChoice.h"
#include "simulation/input/plugins.h"
#include "simulation/input/setup.h"
#include "simulation/input/solidProperties.h"
#include "simulation/input/unsupported.h"

enum { MOST_FAULTS = 50 };

typedef struct {
    const Session *outer; // has the log
    const char *faults[MOST_FAULTS];
    int nFaults;
    Simulation simulation;
    Inputs inputs;
    Settings settings;
    Zoning zoning;
    Observers observers;
    // What the next check is about.
    const char *section, *name;
    Dict *dict;
    int index;
    const Registry *registry;
    const PhysicsType *physics;
} Validation;

typedef void Check(Validation *validation);

typedef struct {
    Check *check;
    Validation *validation;
} Call;

static void makeCall(void *argument)
{
    const Call *call = argument;
    call->check(call->validation);
}

static Failure attempt(Validation *validation, Check *check)
{
    return sessionTry(currentSession(), makeCall, &(Call){check, validation});
}

static bool passes(Validation *validation, Check *check)
{
    const Failure failure = attempt(validation, check);
    bool isNew = failure.status == SOLIDFOAM_BAD_INPUT && validation->nFaults < MOST_FAULTS;
    for (int i = 0; i < validation->nFaults; i++)
        isNew &= !same(validation->faults[i], failure.message);
    if (isNew)
        validation->faults[validation->nFaults++] = format("%s", failure.message);
    if (isNew && thisRank() == 0)
        logToHost(validation->outer, SOLIDFOAM_ERROR, failure.message);
    return failure.status == SOLIDFOAM_OK;
}

static void parseFile(Validation *s)
{
    const Case *foamCase = s->inputs.foamCase;
    s->dict =
        same(s->name, "controlDict")
            ? readDictionary(joinPath(foamCase->folder, "system/controlDict"), foamCase->absolute)
        : same(s->name, "mechanicalProperties")
            ? readMechanicalProperties(foamCase, s->inputs.controls)
            : optionalCaseDict(foamCase, s->section, s->name);
}

// NULL if it is faulty.
static Dict *parsed(Validation *s, const char *section, const char *name)
{
    s->section = section;
    s->name = name;
    return passes(s, parseFile) ? s->dict : NULL;
}

static void checkClock(Validation *s)
{
    s->simulation.clock = readClock(s->inputs.foamCase, s->inputs.controls);
}

static void checkPlugins(Validation *s)
{
    registerPhysics();
    loadPlugins(s->inputs.controls);
}

static void checkPhysics(Validation *s)
{
    refuseUnsupportedPhysics(s->inputs.foamCase);
}

static void checkGravity(Validation *s)
{
    readGravity(&s->inputs, &s->simulation.dialect.gravity);
}

static void checkTimeScheme(Validation *s)
{
    readTimeScheme(&s->inputs);
}

static void checkModel(Validation *s)
{
    s->settings = readModelChoice(&s->simulation, s->inputs.solid);
}

static void checkMethod(Validation *s)
{
    readModelMethod(&s->simulation, s->settings);
}

static void checkSolver(Validation *s)
{
    readSolver(&s->simulation, s->settings);
}

static void checkCoupling(Validation *s)
{
    if (fileExists(casePath(s->inputs.foamCase, "constant", "fsiProperties")))
        readCouplingSettings(readCouplingFile(&s->simulation));
}

static void checkMesh(Validation *s)
{
    s->inputs.mesh = readMesh(s->inputs.foamCase, s->simulation.clock.time, false);
}

static void checkDisplacement(Validation *s)
{
    s->dict = readConditionField(&s->simulation);
}

static void checkScalarField(Validation *s)
{
    s->dict = readStartField(&s->inputs, s->name, NULL);
}

static void checkPatch(Validation *s)
{
    const PolyMesh *poly = s->inputs.mesh->poly;
    Dialect dialect = s->simulation.dialect;
    dialect.foamCase = s->inputs.foamCase;
    dialect.fieldName = s->name;
    readCondition(s->registry, s->dict, poly,
                  &(Condition){.patch = &poly->patches[s->index], .dialect = dialect});
}

static void checkZoning(Validation *s)
{
    s->zoning = findZoning(s->inputs.mesh, s->inputs.mechanical);
}

static void makePlainSolid(Validation *s)
{
    const Settings none = {newDict(NULL, "", (Place){0}), solidKeywords};
    const Mesh *mesh = s->inputs.mesh;
    Method method = readMethod(none, (MethodUse){0});
    method.isProvisional = true;
    s->simulation.solid = newSolid(
        mesh, method, s->zoning.count > 0 ? s->zoning.cellMaterials : NEW(int, mesh->poly->nCells),
        s->zoning.count > 0 ? s->zoning.count : 1, NULL);
    s->observers = (Observers){.foamCase = s->inputs.foamCase,
                               .clock = &s->simulation.clock,
                               .results = newResults(s->simulation.solid)};
}

static void checkMaterial(Validation *s)
{
    readZoneMaterial(s->simulation.solid, s->inputs.mechanical, s->zoning.dicts[s->index], s->index,
                     plainContext(&s->simulation));
}

static void checkFunctionObject(Validation *s)
{
    const Entry *type = findEntry(s->dict, "type");
    // What these may ask for depends on the model.
    if (!type || !isOneOf(wordOf(type), "errorNorms energyBalance"))
        readFunctionObject(&s->observers, s->dict);
}

static void checkFunctionObjects(Validation *s)
{
    for (Dict **dict = listFunctionObjects(s->inputs.controls, s->inputs.foamCase); *dict; dict++) {
        s->dict = *dict;
        passes(s, checkFunctionObject);
    }
}

static void validateField(Validation *s, const char *name, const Registry *registry,
                          Check *checkFile)
{
    s->name = name;
    s->registry = registry;
    if (passes(s, checkFile) && s->inputs.mesh)
        for (s->index = 0; s->index < s->inputs.mesh->poly->nCommonPatches; s->index++)
            passes(s, checkPatch);
}

static void findPhysicsField(Validation *s)
{
    s->name = s->physics->findFieldToCheck(&s->inputs);
}

static void validateFields(Validation *s)
{
    validateField(s, "D", &boundaryConditions, checkDisplacement);
    for (const PhysicsType *const *type = physicsTypes; *type; type++) {
        s->physics = *type;
        if ((*type)->findFieldToCheck && passes(s, findPhysicsField) && s->name)
            validateField(s, s->name, (*type)->fieldConditions, checkScalarField);
    }
}

static void validateModel(Validation *s)
{
    if (!s->inputs.solid || !passes(s, checkModel))
        return;
    passes(s, checkMethod);
    s->simulation.dialect.takesObstacles = s->simulation.explicitType != NULL;
    if (s->simulation.explicitType)
        return;
    passes(s, checkSolver);
    if (s->inputs.schemes)
        passes(s, checkTimeScheme);
}

static void validateSolid(Validation *s)
{
    if (s->inputs.mechanical)
        passes(s, checkZoning);
    if (attempt(s, makePlainSolid).status != SOLIDFOAM_OK)
        return;
    for (s->index = 0; s->index < s->zoning.count; s->index++)
        passes(s, checkMaterial);
    passes(s, checkFunctionObjects);
}

static void validateCase(void *argument)
{
    Validation *s = argument;
    s->inputs.controls = parsed(s, "system", "controlDict");
    s->inputs.schemes = parsed(s, "system", "fvSchemes");
    s->inputs.solid = parsed(s, "constant", "solidProperties");
    s->inputs.mechanical = parsed(s, "constant", "mechanicalProperties");
    s->inputs.isEquilibriumCase = s->inputs.controls && isEquilibriumSolverCase(s->inputs.controls);
    parsed(s, "system", "fvSolution");
    int nTimes = 0;
    const Instant *times = listTimes(s->inputs.foamCase, &nTimes);
    if (!s->inputs.controls || !passes(s, checkClock))
        setClock(&s->simulation.clock, nTimes > 0 ? times[0] : (Instant){"0", 0});
    passes(s, checkPhysics);
    passes(s, checkGravity);
    passes(s, checkCoupling);
    validateModel(s);
    passes(s, checkMesh);
    // A library that is missing may hold any type.
    if (!passes(s, checkPlugins))
        return;
    validateFields(s);
    if (s->inputs.mesh)
        validateSolid(s);
}

void logOtherFaults(const Case *foamCase, const Failure *first)
{
    Validation *s = NEW(Validation, 1);
    *s = (Validation){.outer = currentSession(),
                      .faults = {first->message},
                      .nFaults = 1,
                      .simulation = {.foamCase = *foamCase, .modelName = ""}};
    // If the model is unknown, a case that has DD keeps its conditions there.
    s->simulation.dialect = (Dialect){.isIncremental = true, .tuning = &s->simulation.tuning};
    s->inputs.foamCase = &s->simulation.foamCase;
    s->inputs.clock = &s->simulation.clock;
    // It has no log, since the warnings would be repeats.
    Session session;
    sessionOpen(&session, s->outer->comm, NULL, NULL);
    sessionRun(&session, validateCase, s);
    sessionClose(&session);
}
