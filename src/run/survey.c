// The faults of a case besides its first. Each part that can be read alone is, by the code that a
// run uses. A part that needs a faulty one is left out, so that no fault is made up.
#include "boundaryConditions/scalarConditions.h"
#include "core/files.h"
#include "dictionary/parser.h"
#include "run/hostModule.h"
#include "run/simulation.h"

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
} Survey;

typedef void Check(Survey *survey);

typedef struct {
    Check *check;
    Survey *survey;
} Call;

static void makeCall(void *argument)
{
    const Call *call = argument;
    call->check(call->survey);
}

static Failure attempt(Survey *survey, Check *check)
{
    return sessionTry(currentSession(), makeCall, &(Call){check, survey});
}

static bool passes(Survey *survey, Check *check)
{
    const Failure failure = attempt(survey, check);
    bool isNew = failure.status == SOLIDFOAM_BAD_INPUT && survey->nFaults < MOST_FAULTS;
    for (int i = 0; i < survey->nFaults; i++)
        isNew &= !same(survey->faults[i], failure.message);
    if (isNew)
        survey->faults[survey->nFaults++] = format("%s", failure.message);
    if (isNew && thisRank() == 0)
        logToHost(survey->outer, SOLIDFOAM_ERROR, failure.message);
    return failure.status == SOLIDFOAM_OK;
}

static void parseFile(Survey *s)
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
static Dict *parsed(Survey *s, const char *section, const char *name)
{
    s->section = section;
    s->name = name;
    return passes(s, parseFile) ? s->dict : NULL;
}

static void checkClock(Survey *s)
{
    s->simulation.clock = readClock(s->inputs.foamCase, s->inputs.controls);
}

static void checkPlugins(Survey *s)
{
    loadPlugins(s->inputs.controls);
}

static void checkPhysics(Survey *s)
{
    refuseUnsupportedPhysics(s->inputs.foamCase);
}

static void checkGravity(Survey *s)
{
    readGravity(&s->inputs, &s->simulation.dialect.gravity);
}

static void checkTimeScheme(Survey *s)
{
    readTimeScheme(&s->inputs);
}

static void checkModel(Survey *s)
{
    s->settings = readModelChoice(&s->simulation, s->inputs.solid);
}

static void checkMethod(Survey *s)
{
    readModelMethod(&s->simulation, s->settings);
}

static void checkSolver(Survey *s)
{
    readSolver(&s->simulation, s->settings);
}

static void checkCoupling(Survey *s)
{
    if (fileExists(casePath(s->inputs.foamCase, "constant", "fsiProperties")))
        readCouplingSettings(readCouplingFile(&s->simulation));
}

static void checkMesh(Survey *s)
{
    s->inputs.mesh = readMesh(s->inputs.foamCase, s->simulation.clock.time, false);
}

static void checkDisplacement(Survey *s)
{
    s->dict = readConditionField(&s->simulation);
}

static void checkScalarField(Survey *s)
{
    s->dict = readScalarField(&s->simulation, &s->inputs, s->name, NULL);
}

static void checkPatch(Survey *s)
{
    const PolyMesh *poly = s->inputs.mesh->poly;
    Dialect dialect = s->simulation.dialect;
    dialect.foamCase = s->inputs.foamCase;
    dialect.fieldName = s->name;
    readCondition(s->registry, s->dict, poly,
                  &(Condition){.patch = &poly->patches[s->index], .dialect = dialect});
}

static void checkZoning(Survey *s)
{
    s->zoning = findZoning(s->inputs.mesh, s->inputs.mechanical);
}

static void makePlainSolid(Survey *s)
{
    const Settings none = {newDict(NULL, "", (Place){0}), solidKeywords};
    const Mesh *mesh = s->inputs.mesh;
    Method method = readMethod(none, CELL_CENTRED, false, NULL);
    method.isProvisional = true;
    s->simulation.solid = newSolid(
        mesh, method, s->zoning.count > 0 ? s->zoning.cellMaterials : NEW(int, mesh->poly->nCells),
        s->zoning.count > 0 ? s->zoning.count : 1, NULL);
    s->observers = (Observers){.foamCase = s->inputs.foamCase,
                               .clock = &s->simulation.clock,
                               .results = newResults(s->simulation.solid)};
}

static void checkMaterial(Survey *s)
{
    readZoneMaterial(s->simulation.solid, s->inputs.mechanical, s->zoning.dicts[s->index], s->index,
                     plainContext(&s->simulation));
}

static void checkFunctionObject(Survey *s)
{
    const Entry *type = findEntry(s->dict, "type");
    // What these may ask for depends on the model.
    if (!type || !isOneOf(wordOf(type), "errorNorms energyBalance"))
        readFunctionObject(&s->observers, s->dict);
}

static void checkFunctionObjects(Survey *s)
{
    for (Dict **dict = listFunctionObjects(s->inputs.controls, s->inputs.foamCase); *dict; dict++) {
        s->dict = *dict;
        passes(s, checkFunctionObject);
    }
}

static void surveyField(Survey *s, const char *name, const Registry *registry, Check *checkFile)
{
    s->name = name;
    s->registry = registry;
    if (passes(s, checkFile) && s->inputs.mesh)
        for (s->index = 0; s->index < s->inputs.mesh->poly->nCommonPatches; s->index++)
            passes(s, checkPatch);
}

static void surveyFields(Survey *s)
{
    const char *time = s->simulation.clock.name;
    surveyField(s, "D", &boundaryConditions, checkDisplacement);
    const bool isModule = s->inputs.mechanical && holdsThermalProperties(s->inputs.mechanical);
    if ((isModule ? hasHostThermalStress(s->inputs.mechanical)
                  : findEntry(s->inputs.thermal, "thermal") != NULL) &&
        fileExists(dataPath(s->inputs.foamCase, time, "T")))
        surveyField(s, "T", &heatConditions, checkScalarField);
    if (fileExists(dataPath(s->inputs.foamCase, time, "p")))
        surveyField(s, "p", &poreConditions, checkScalarField);
}

static void surveyModel(Survey *s)
{
    if (!s->inputs.solid || !passes(s, checkModel))
        return;
    passes(s, checkMethod);
    s->simulation.dialect.hasOwnWalls = s->simulation.explicitType != NULL;
    if (s->simulation.explicitType)
        return;
    passes(s, checkSolver);
    if (s->inputs.schemes)
        passes(s, checkTimeScheme);
}

static void surveySolid(Survey *s)
{
    if (s->inputs.mechanical)
        passes(s, checkZoning);
    if (attempt(s, makePlainSolid).status != SOLIDFOAM_OK)
        return;
    for (s->index = 0; s->index < s->zoning.count; s->index++)
        passes(s, checkMaterial);
    passes(s, checkFunctionObjects);
}

static void surveyCase(void *argument)
{
    Survey *s = argument;
    s->inputs.controls = parsed(s, "system", "controlDict");
    s->inputs.schemes = parsed(s, "system", "fvSchemes");
    s->inputs.solid = parsed(s, "constant", "solidProperties");
    s->inputs.mechanical = parsed(s, "constant", "mechanicalProperties");
    s->inputs.thermal = parsed(s, "constant", "thermalProperties");
    parsed(s, "system", "fvSolution");
    int nTimes = 0;
    const Instant *times = listTimes(s->inputs.foamCase, &nTimes);
    if (!s->inputs.controls || !passes(s, checkClock))
        setClock(&s->simulation.clock, nTimes > 0 ? times[0] : (Instant){"0", 0});
    passes(s, checkPhysics);
    passes(s, checkGravity);
    passes(s, checkCoupling);
    surveyModel(s);
    passes(s, checkMesh);
    // A library that is missing may hold any type.
    if (!passes(s, checkPlugins))
        return;
    surveyFields(s);
    if (s->inputs.mesh)
        surveySolid(s);
}

void logOtherFaults(const Case *foamCase, const Failure *first)
{
    Survey *s = NEW(Survey, 1);
    *s = (Survey){.outer = currentSession(),
                  .faults = {first->message},
                  .nFaults = 1,
                  .simulation = {.foamCase = *foamCase, .modelName = ""}};
    // If the model is unknown, a case that has DD keeps its conditions there.
    s->simulation.dialect = (Dialect){.isIncremental = true, .tuning = &s->simulation.tuning};
    s->inputs.foamCase = &s->simulation.foamCase;
    // It has no log, since the warnings would be repeats.
    Session session;
    sessionOpen(&session, s->outer->comm, NULL, NULL);
    sessionRun(&session, surveyCase, s);
    sessionClose(&session);
}
