#include "simulation/input/plugins.h"

#include "boundaryConditions/conditions.h"
#include "core/files.h"
#include "core/libraries.h"
#include "dictionary/macros.h"
#include "materialLaws/laws.h"
#include "solidFoam/plugin.h"

typedef struct {
    LawType type;
    const SolidFoamLaw *theirs;
} PluginLaw;

typedef struct {
    ConditionType type;
    const SolidFoamCondition *theirs;
} PluginCondition;

typedef struct {
    const void *theirs;
    const double *numbers;
} Parameters;

// After the state of a law that has one. Its stress may depend on the rate, which no later call
// could repeat.
typedef struct {
    Tensor stress, gradient;
    double isSet;
} Memory;

static TypeInfo describe(const char *name, const char *summary, const SolidFoamKeyword *theirs)
{
    Keyword *keywords = NULL;
    int count = 0;
    for (const SolidFoamKeyword *k = theirs; k && k->name; k++)
        APPEND(keywords, count,
               (Keyword){k->name, k->unit, k->fallback, k->meaning ? k->meaning : ""});
    APPEND(keywords, count, (Keyword){0});
    return (TypeInfo){name, summary ? summary : "", keywords};
}

static Parameters *readNumbers(const void *theirs, Settings settings)
{
    double *numbers = NEW(double, 0);
    int count = 0;
    for (const Keyword *k = settings.keywords; k->name; k++)
        APPEND(numbers, count, numberSetting(settings, k->name));
    return duplicate(&(Parameters){theirs, numbers}, 1, sizeof(Parameters));
}

static void readLaw(Law *law, Settings settings)
{
    const SolidFoamLaw *theirs = ((const PluginLaw *)law->type)->theirs;
    const Parameters *p = law->parameters = readNumbers(theirs, settings);
    enterUserCode(theirs->name);
    const char *problem = theirs->check ? theirs->check(p->numbers) : NULL;
    law->bulkModulus = theirs->bulkModulus && !problem ? theirs->bulkModulus(p->numbers) : 0;
    leaveUserCode();
    if (problem)
        failAt(settings.dict->place, "%s: %s", theirs->name, problem);
    law->memorySize = theirs->stateSize > 0 ? sizeof(Memory) / sizeof(double) : 0;
    law->stateSize = theirs->stateSize + law->memorySize;
    if (theirs->bulkModulus && !(law->bulkModulus > 0))
        failAt(settings.dict->place, "%s: the bulk modulus must be positive, not %g", theirs->name,
               law->bulkModulus);
}

static Tensor lawStress(const void *parameters, const LawPoint *point)
{
    const Parameters *p = parameters;
    const SolidFoamLaw *law = p->theirs;
    Memory memory = {0};
    if (law->stateSize > 0 && point->step <= NO_TIME)
        memcpy(&memory, point->state + law->stateSize, sizeof memory);
    if (memory.isSet > 0)
        return recalledStress(point, memory.stress, memory.gradient);
    SolidFoamMaterialPoint theirs = {.time = point->time,
                                     .step = point->step > NO_TIME ? point->step
                                                                   : point->law->probeStep,
                                     .state = point->state};
    memcpy(theirs.gradient, &point->gradient, sizeof theirs.gradient);
    Tensor stress = {0};
    enterUserCode(law->name);
    law->stress(p->numbers, &theirs, stress.c);
    leaveUserCode();
    if (law->stateSize > 0)
        memcpy(point->state + law->stateSize, &(Memory){stress, point->gradient, 1}, sizeof memory);
    return stress;
}

static void readPluginCondition(Condition *condition, Settings settings)
{
    condition->variesInTime = true;
    condition->parameters =
        readNumbers(((const PluginCondition *)condition->type)->theirs, settings);
}

static SolidFoamFaceLoad theirLoad(const Parameters *p, const FacePoint *point, double time)
{
    SolidFoamFace face = {.time = time};
    memcpy(face.position, &point->position, sizeof face.position);
    memcpy(face.normal, &point->normal, sizeof face.normal);
    SolidFoamFaceLoad load = {0};
    const SolidFoamCondition *condition = p->theirs;
    enterUserCode(condition->name);
    condition->load(p->numbers, &face, &load);
    leaveUserCode();
    return load;
}

static void evaluateCondition(const void *parameters, const FacePoint *point, FaceLoad *load)
{
    const double rampLeft = point->moment.rampLeft;
    const SolidFoamFaceLoad now = theirLoad(parameters, point, point->moment.time),
                            initial = rampLeft != 0
                                          ? theirLoad(parameters, point, point->moment.start)
                                          : now;
    memcpy(&load->fixed, now.fixed, sizeof now.fixed);
    load->displacement =
        addScaled(loadVector(now.displacement), -rampLeft, loadVector(initial.displacement));
    load->traction = addScaled(loadVector(now.traction), -rampLeft, loadVector(initial.traction));
    load->pressure = now.pressure - rampLeft * initial.pressure;
}

static void registerType(const Registry *registry, const TypeInfo *type, bool isWhole, Place place)
{
    if (!type->names || !isWhole)
        failAt(place, "a %s in this library lacks its name or its function", registry->kind);
    if (findType(registry, type->names))
        failAt(place, "this library adds the %s '%s', but there is one of that name already",
               registry->kind, type->names);
    addType(registry, type);
}

static void registerPlugin(const SolidFoamPlugin *plugin, Place place)
{
    if (plugin->version != SOLIDFOAM_PLUGIN_VERSION)
        failAt(
            place,
            "this library is for version %d of the plugin interface, and solidFoam has version %d",
            plugin->version, SOLIDFOAM_PLUGIN_VERSION);
    for (const SolidFoamLaw *const *law = plugin->laws; law && *law; law++) {
        const unsigned traits = ((*law)->finiteStrain ? LAW_FINITE_STRAIN : 0U) |
                                ((*law)->stateSize == 0 ? LAW_ELASTIC : 0U);
        const PluginLaw type = {
            {describe((*law)->name, (*law)->summary, (*law)->keywords), traits, readLaw, lawStress},
            *law};
        registerType(&materialLaws, duplicate(&type, 1, sizeof type),
                     (*law)->stress && (*law)->stateSize >= 0, place);
    }
    for (const SolidFoamCondition *const *condition = plugin->conditions; condition && *condition;
         condition++) {
        const PluginCondition type = {
            {describe((*condition)->name, (*condition)->summary, (*condition)->keywords),
             readPluginCondition, .evaluate = evaluateCondition},
            *condition};
        registerType(&boundaryConditions, duplicate(&type, 1, sizeof type),
                     (*condition)->load != NULL, place);
    }
}

// The case folder comes before the system's search path. OpenFOAM lets "lib" and ".so" be left out.
static const char *libraryPath(Dict *controls, const char *name, Place place)
{
    if (!strchr(name, '/') && !strchr(name, '$') && !strstr(name, ".so"))
        name = format("%s%s.so", startsWith(name, "lib") ? "" : "lib", name);
    const char *inCase = expandPath(controls, name, controls->caseFolder, place);
    return strchr(name, '/') || strchr(name, '$') || fileExists(inCase) ? inCase : name;
}

void loadPlugins(Dict *controls)
{
    const Entry *entry = findEntry(controls, "libs");
    for (const char **name = entry ? wordsOf(entry) : NULL; name && *name; name++) {
        const char *problem = NULL;
        void *library = loadLibrary(libraryPath(controls, *name, entry->place), &problem);
        const SolidFoamPlugin *plugin = library ? librarySymbol(library, "solidFoamPlugin") : NULL;
        if (!library)
            warnAt(entry->place, "the library \"%s\" is not loaded: %s", *name, problem);
        if (plugin)
            registerPlugin(plugin, entry->place);
    }
}
