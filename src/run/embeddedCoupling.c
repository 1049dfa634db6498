// The public functions that let a fluid solver couple itself to a solid.
#include "run/embedding.h"
#include "simulation/coupledStep.h"
#include "simulation/undoableStep.h"
#include "simulation/writing.h"

static void couple(void *argument)
{
    const Call *call = argument;
    Simulation *simulation = call->handle->simulation;
    if (!simulation->observers || simulation->coupling)
        fail(SOLIDFOAM_BAD_INPUT,
             "only a solid that was opened from a case can be coupled, and once");
    const Surface fluid = surfaceFromArrays(call->surface);
    closeUndoableStep(simulation);
    startCoupling(simulation, readCouplingSettings(readCouplingFile(simulation)), &fluid,
                  call->vectors ? (const Vector *)call->vectors : NEW(Vector, fluid.nPoints));
    logCoupling(simulation);
}

SolidFoamStatus solidFoamCouple(SolidFoam *solid, const SolidFoamSurface *fluid,
                                const double *displacement)
{
    return perform(couple, &(Call){.handle = solid, .surface = fluid, .vectors = displacement});
}

static Simulation *coupledSolid(const Call *call, bool isInStep)
{
    Simulation *simulation = call->handle->simulation;
    if (!simulation->coupling || (simulation->beforeStep != NULL) != isInStep)
        fail(SOLIDFOAM_BAD_INPUT, "the order of calls is solidFoamCouple, and then for each step "
                                  "solidFoamBeginStep, solidFoamExchange and solidFoamEndStep");
    return simulation;
}

static void requireArray(const void *array, int count, const char *name)
{
    if (!array && count > 0)
        fail(SOLIDFOAM_BAD_INPUT, "'%s' cannot be NULL", name);
}

static void begin(void *argument)
{
    Call *call = argument;
    Simulation *simulation = coupledSolid(call, false);
    requireArray(call->motion, simulation->coupling->interface->nFluidPoints, "displacement");
    beginCoupledStep(simulation, call->step);
    guessedMotion(simulation, (Vector *)call->motion);
    call->flag = !iterates(&simulation->coupling->settings);
}

static SolidFoamStatus askForMotion(void (*work)(void *), Call call, bool *isFinal)
{
    const SolidFoamStatus status = performInStep(work, &call);
    if (isFinal)
        *isFinal = status == SOLIDFOAM_OK && call.flag;
    return status;
}

SolidFoamStatus solidFoamBeginStep(SolidFoam *solid, double deltaT, double *displacement,
                                   bool *isFinal)
{
    return askForMotion(begin, (Call){.handle = solid, .step = deltaT, .motion = displacement},
                        isFinal);
}

static void exchange(void *argument)
{
    Call *call = argument;
    Simulation *simulation = coupledSolid(call, true);
    requireArray(call->motion, simulation->coupling->interface->nFluidPoints, "displacement");
    requireArray(call->vectors, simulation->coupling->interface->nFluidFaces, "forces");
    call->flag = exchangeWithFluid(simulation, (const Vector *)call->vectors);
    guessedMotion(simulation, (Vector *)call->motion);
}

SolidFoamStatus solidFoamExchange(SolidFoam *solid, const double *forces, double *displacement,
                                  bool *isFinal)
{
    return askForMotion(
        exchange, (Call){.handle = solid, .vectors = forces, .motion = displacement}, isFinal);
}

static void end(void *argument)
{
    const Call *call = argument;
    Simulation *simulation = coupledSolid(call, true);
    const Coupling *c = simulation->coupling;
    requireArray(call->vectors, c->interface->nFluidFaces, "forces");
    if (iterates(&c->settings) && (c->nFluidCalls == 0 || c->gap > c->settings.tolerance))
        fail(SOLIDFOAM_BAD_INPUT, "a step cannot end before an exchange has said that it is final");
    answerFluid(simulation, (const Vector *)call->vectors);
    endCoupledStep(simulation);
    simulation->clock.writeNow = call->flag;
    observeStep(simulation->observers);
    if (call->flag)
        writeTime(simulation);
}

SolidFoamStatus solidFoamEndStep(SolidFoam *solid, const double *forces, bool writes)
{
    return performInStep(end, &(Call){.handle = solid, .vectors = forces, .flag = writes});
}
