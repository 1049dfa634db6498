#include "physics/heat/heat.h"

#include "core/files.h"
#include "physics/diffusion/diffusionInputs.h"
#include "physics/heat/contactHeat.h"
#include "physics/heat/heatConditions.h"
#include "physics/heat/storedTemperature.h"
#include "physics/heat/thermalProperties.h"
#include "physics/heat/thermalStrain.h"
#include "solid/interfaces/interfaces.h"

typedef enum { SOLVED, READ, GIVEN } Origin;

typedef struct {
    Solid *solid;
    const Scalar *temperature;
    Origin origin;
    Transport *conduction; // one of these three is set
    StoredTemperature stored;
    Load given;
    ContactHeat acrossContact; // its `conduction` is NULL if no heat crosses one
} Heat;

static const Keyword keywords[] = {
    {"temperature", "K", "",
     "`solved`, `read` or a load. By default it is solved if there is a "
     "`constant/thermalProperties` and no law has a `TcaseDirectory`, and else read"},
    {0}};

static void list(void)
{
    logLine("\n## Heat, in constant/solidProperties");
    listKeywords(keywords);
    logLine("\n## `thermal`, in constant/thermalProperties");
    listKeywords(thermalKeywords);
}

static const Wrapper *hostWrapper(Inputs *inputs)
{
    Dict *mechanical = inputs->mechanical;
    if (inputs->isModuleCase && switchOf(requireEntry(mechanical, "thermalStress")))
        requireEntry(mechanical, "alphav");
    if ((inputs->isModuleCase || areModuleProperties(mechanical)) &&
        !hasHostThermalStress(mechanical))
        setAside(mechanical, "Cv Cp kappa alphav", NULL);
    Dict *properties = findThermalProperties(inputs);
    if (!hasHostThermalStress(properties))
        return NULL;
    if (indexOfKey(mechanical, "mechanical") >= 0)
        failAt(findEntry(properties, "thermalStress")->place,
               "this is for OpenFOAM's own mechanicalProperties. With a list 'mechanical', use "
               "thermoMechanicalLaw");
    const Wrapper wrapper = hostThermalWrapper(properties, inputs->fields);
    return duplicate(&wrapper, 1, sizeof wrapper);
}

static bool presetSolvesHeat(const Inputs *inputs)
{
    return inputs->presetName &&
           isOneOf(inputs->presetName, "thermalLinearGeometry weakThermalLinearGeometry");
}

// NULL if there is none.
static const Material *findUser(const Solid *solid)
{
    const Material *user = NULL;
    for (const Material *m = solid->materials; m < solid->materials + solid->d->nMaterials; m++)
        user = findWrapper(m->wrappers, &thermalWrapper) || constantsUseTemperature(m->varying)
                   ? m
                   : user;
    return user;
}

// NULL if no material names one.
static const Entry *findTemperatureCase(const Solid *solid)
{
    const Entry *first = NULL;
    for (int i = 0; i < solid->d->nMaterials; i++) {
        const Wrapper *wrapper = findWrapper(solid->materials[i].wrappers, &thermalWrapper);
        const Entry *entry = wrapper ? findEntry(wrapper->dict, "TcaseDirectory") : NULL;
        if (first && entry && !same(wordOf(first), wordOf(entry)))
            failAt(entry->place,
                   "the materials share one temperature, so they must name one case for it");
        first = first ? first : entry;
    }
    return first;
}

static Origin chooseOrigin(Inputs *inputs, const Entry *choice, const Entry *otherCase)
{
    if (findEntry(inputs->solid, "temperatureSeries"))
        return GIVEN;
    if (choice)
        return choice->nItems != 1 || choice->items[0].kind != ITEM_WORD
                   ? GIVEN
                   : (Origin)choiceOf(choice, "solved read");
    if (inputs->presetName)
        return presetSolvesHeat(inputs) ? SOLVED : READ;
    Dict *properties = findThermalProperties(inputs);
    const bool hasProperties =
        inputs->foamCase ? fileExists(casePath(inputs->foamCase, "constant", "thermalProperties"))
                         : findEntry(properties, "thermal") != NULL;
    return areModuleProperties(properties) || (!otherCase && hasProperties) ? SOLVED : READ;
}

static void readConduction(Heat *heat, Inputs *inputs, Scalar scalar)
{
    Solid *solid = heat->solid;
    Diffusion *diffusion =
        readDiffusion(solid, inputs, &heatConditions, "ddt(rhoC,T) ddt(rho,e)", &scalar);
    heat->temperature = addScalar(&solid->scalars, solid->d->nMaterials, scalar, true);
    Transport *t = heat->conduction =
        newTransport(solid, heat->temperature, diffusion, inputs->tolerance);
    t->isPerMass = true;
    t->gainName = "heat";
    for (int i = 0; i < solid->d->nMaterials; i++)
        t->materials[i] = readThermalMaterial(inputs, &solid->materials[i], diffusion->order > 0);
    if (findThermalProperties(inputs) != inputs->mechanical)
        warnUnread(findThermalProperties(inputs));
}

static void readKnownTemperature(Heat *heat, const Inputs *inputs, Scalar scalar, Place place)
{
    Solid *solid = heat->solid;
    if (heat->origin == READ)
        heat->stored = openStoredTemperature(inputs, findTemperatureCase(solid), place);
    else
        heat->given = loadSetting((Settings){inputs->solid, keywords}, "temperature", 1,
                                  solid->mesh->poly->cellSites);
    if (heat->given.list)
        failAt(place, "put this list in a field T, and write 'temperature read'");
    scalar.isInput = heat->stored.isOwnCase;
    heat->temperature = addScalar(&solid->scalars, solid->d->nMaterials, scalar, true);
}

static void checkModel(const Solid *solid, const Inputs *inputs, Place place)
{
    if (!solid->laws.needPoints && !solid->laws.seeSurroundings)
        warnAt(place, "no material feels the temperature. For thermal strain, wrap a law in "
                      "thermoMechanicalLaw");
    if (inputs->isExplicit || (solid->d->nMaterials > 1 && !solid->d->isCut))
        failAt(place, "%s has no temperature. Use blockCoupled, with cellCentred",
               inputs->isExplicit ? "an explicit model"
                                  : format("%s with several materials", solid->d->method.name));
}

static void *read(Solid *solid, Inputs *inputs)
{
    const Entry *choice = setting((Settings){inputs->solid, keywords}, "temperature"),
                *otherCase = findTemperatureCase(solid);
    const Material *user = findUser(solid);
    if (!user && !choice && !findEntry(inputs->solid, "temperatureSeries") &&
        !presetSolvesHeat(inputs)) {
        const Entry *idle =
            inputs->presetName ? NULL : findEntry(findThermalProperties(inputs), "thermal");
        if (idle)
            warnAt(idle->place, "no material feels the temperature, so it is not solved. For "
                                "thermal strain, wrap a law in thermoMechanicalLaw");
        return NULL;
    }
    Heat *heat = NEW(Heat, 1);
    *heat = (Heat){solid, .origin = chooseOrigin(inputs, choice, otherCase)};
    const Place place = choice ? choice->place : user ? user->dict->place : inputs->solid->place;
    checkModel(solid, inputs, place);
    if (otherCase && heat->origin != READ && !same(wordOf(otherCase), "."))
        warnAt(otherCase->place,
               "T is not read from there, since the solid model finds it otherwise");
    const Scalar scalar = {"temperature", "T", "K", .isContinuous = true};
    if (heat->origin == SOLVED)
        readConduction(heat, inputs, scalar);
    else
        readKnownTemperature(heat, inputs, scalar, place);
    return heat;
}

static const char *fieldToCheck(Inputs *inputs)
{
    Dict *properties = inputs->mechanical ? findThermalProperties(inputs)
                                          : constantDict(inputs, "thermalProperties");
    const bool isSolved = areModuleProperties(properties)
                              ? hasHostThermalStress(properties)
                              : findEntry(properties, "thermal") != NULL;
    return isSolved && hasStartField(inputs, "T") ? "T" : NULL;
}

static void prepare(void *state)
{
    Heat *heat = state;
    if (heat->solid->interfaces && heat->solid->interfaces->conductance)
        heat->acrossContact.conduction = heat->conduction;
}

static void checkConduction(void *state, double time, double step)
{
    Heat *heat = state;
    if (heat->acrossContact.conduction)
        beginContactHeat(&heat->acrossContact);
    if (heat->conduction)
        checkTransportStep(heat->conduction, time, step);
}

static Event followContact(void *state)
{
    Heat *heat = state;
    return heat->acrossContact.conduction ? takeTurn(&heat->acrossContact) : NO_EVENT;
}

static const Scalar *solveStep(void *state, double time, double step)
{
    Heat *heat = state;
    const Discretisation *d = heat->solid->d;
    double *values = heat->temperature->values;
    if (heat->acrossContact.conduction) {
        checkConduction(heat, time, step);
        return NULL;
    }
    if (heat->conduction)
        return solveTransport(heat->conduction, time, step);
    if (heat->origin == READ) {
        readStoredTemperature(&heat->stored, d, time, step, values);
        return NULL;
    }
    for (int node = 0; node < d->nNodes; node++)
        loadAt(&heat->given, cellOfNode(d, node), nodePosition(d, node), time, &values[node]);
    updateGhosts(d->halo, values, sizeof *values);
    return NULL;
}

static void readStart(void *state, const Inputs *inputs)
{
    Heat *heat = state;
    if (heat->conduction)
        readStartValues(heat->temperature, heat->conduction->diffusion, inputs);
    else
        solveStep(heat, inputs->clock->time, 0);
}

static void endStep(void *state, double step)
{
    const Heat *heat = state;
    if (heat->conduction)
        endTransportStep(heat->conduction, step);
}

static void addBlocks(void *state, StateBlocks *blocks)
{
    const Heat *heat = state;
    if (heat->conduction)
        addTransportBlocks(heat->conduction, blocks);
}

static void logInput(const void *state)
{
    const Heat *heat = state;
    logLine("Heat:      %s",
            heat->conduction
                ? format("conduction, %s", describeRateScheme(heat->conduction->diffusion))
            : heat->origin == READ ? format("T is read from %s", heat->stored.from.absolute)
                                   : "T is given");
}

static void logFlows(const void *state, const Vector *areas)
{
    const Heat *heat = state;
    (void)areas;
    if (heat->conduction)
        logInflows(heat->conduction->diffusion, heat->temperature->values, "Heat flows in, W:");
}

const PhysicsType heatPhysics = {.feature = "heat",
                                 .wrapper = &thermalWrapper,
                                 .fieldConditions = &heatConditions,
                                 .listKeywords = list,
                                 .findHostWrapper = hostWrapper,
                                 .read = read,
                                 .prepare = prepare,
                                 .readStart = readStart,
                                 .findFieldToCheck = fieldToCheck,
                                 .checkStep = checkConduction,
                                 .solveStep = solveStep,
                                 .endStep = endStep,
                                 .afterBalance = followContact,
                                 .addBlocks = addBlocks,
                                 .logInput = logInput,
                                 .logOutcome = logFlows};
