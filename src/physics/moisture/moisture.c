#include "physics/moisture/moisture.h"

#include "physics/diffusion/diffusionInputs.h"
#include "physics/diffusion/transport.h"
#include "physics/moisture/moistureConditions.h"
#include "physics/moisture/swelling.h"

// Of the content, which a diffusivity's mean between two nodes must not miss.
static const double resolution = 0.002;

static TransportMaterial readDiffusivity(const Wrapper *wrapper, const Inputs *inputs)
{
    const Settings settings = {wrapper->dict, swellingWrapper.info.keywords};
    const Argument content = {"M", "", wrapper->slot, resolution};
    return (TransportMaterial){
        propertyAgainst(settings, "diffusivity", inputs->fields, content),
        .capacity = {.load = {.width = 1, .uniform = {1}}, .argument = content}};
}

static void *read(Solid *solid, Inputs *inputs)
{
    const int count = solid->d->nMaterials;
    const bool *isIn = markWrapped(solid, &swellingWrapper);
    if (!isIn)
        return NULL;
    if (count > 1 && !solid->d->isCut)
        refuseFeature(&solid->d->method, solid->d->method.place, "moisture in several materials");
    Scalar scalar = {"moisture", "M", "", isIn, .isContinuous = true};
    Diffusion *diffusion = readDiffusion(solid, inputs, &moistureConditions, "", &scalar);
    Transport *t = newTransport(solid, addScalar(&solid->scalars, count, scalar, false), diffusion,
                                inputs->tolerance);
    for (int i = 0; i < count; i++) {
        Wrapper *wrapper = findWrapper(solid->materials[i].wrappers, &swellingWrapper);
        if (!wrapper)
            continue;
        wrapper->slot = t->scalar->slot;
        t->materials[i] = readDiffusivity(wrapper, inputs);
    }
    return t;
}

static const char *fieldToCheck(Inputs *inputs)
{
    return hasStartField(inputs, "M") ? "M" : NULL;
}

static void readStart(void *state, const Inputs *inputs)
{
    const Transport *t = state;
    readStartValues(t->scalar, t->diffusion, inputs);
    double wettest = 0;
    for (int c = 0; c < t->solid->d->nCells; c++)
        wettest = fmax(wettest, t->scalar->values[c]);
    // The wettest green wood holds about three times its dry mass.
    if (globalMax(wettest) > 4)
        warnAt(t->scalar->dict->place, "M is a share of the dry mass, and here it is over 4. If it "
                                       "is in per cent, divide it by 100");
}

static void checkDiffusion(void *state, double time, double step)
{
    checkTransportStep(state, time, step);
}

static const Scalar *solveStep(void *state, double time, double step)
{
    return solveTransport(state, time, step);
}

static void endStep(void *state, double step)
{
    endTransportStep(state, step);
}

static void addBlocks(void *state, StateBlocks *blocks)
{
    addTransportBlocks(state, blocks);
}

static void logInput(const void *state)
{
    logLine("Moisture:  M is solved for, %s",
            describeRateScheme(((const Transport *)state)->diffusion));
}

static void logFlows(const void *state, const Vector *areas)
{
    const Transport *t = state;
    (void)areas;
    logInflows(t->diffusion, t->scalar->values, "Moisture flows in, kg/s over the dry density:");
}

const PhysicsType moisturePhysics = {.feature = "moisture",
                                     .wrapper = &swellingWrapper,
                                     .fieldConditions = &moistureConditions,
                                     .read = read,
                                     .readStart = readStart,
                                     .findFieldToCheck = fieldToCheck,
                                     .checkStep = checkDiffusion,
                                     .solveStep = solveStep,
                                     .endStep = endStep,
                                     .addBlocks = addBlocks,
                                     .logInput = logInput,
                                     .logOutcome = logFlows};
