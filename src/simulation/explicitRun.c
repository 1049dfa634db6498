#include "simulation/explicitRun.h"

#include "simulation/input/modelChoice.h"
#include "solidModels/explicit/energyBalance.h"
#include "solidModels/explicit/waves.h"

enum { STEPS_BETWEEN_LINES = 10000 };

const Keyword stepKeywords[] = {
    {"adjustTimeStep", NULL, "yes", "with `no` the step is deltaT, which must be stable"},
    {"maxCo", "", "",
     "the step over the longest stable one, up to 1. The default is 0.9, or 0.7 for "
     "explicitGodunov"},
    {"maxDeltaT", "s", "", "the longest step"},
    {0}};

void readExplicitModel(Simulation *simulation, Dict *entries, Dict *controls)
{
    const ExplicitType *type = simulation->explicitType;
    if (simulation->dialect.isIncremental)
        failAt(simulation->solid->fieldPlace, "%s needs its conditions in the field D, not DD",
               simulation->modelName);
    Integrator *integrator = simulation->integrator =
        newIntegrator(type, simulation->solid, (Settings){entries, type->info.keywords});
    const Settings settings = {controls, stepKeywords};
    const Entry *step = findEntry(controls, "deltaT");
    integrator->stepPlace = step ? step->place : controls->place;
    // solids4foam's explicit models always choose the step.
    integrator->isAdjusted = switchOf(setting(settings, "adjustTimeStep")) ||
                             findType(&modelPresets, simulation->modelName);
    if (isSet(settings, "maxCo"))
        integrator->maxCo = positiveSetting(settings, "maxCo");
    if (isSet(settings, "maxDeltaT"))
        integrator->longestStep = positiveSetting(settings, "maxDeltaT");
    if (integrator->maxCo > 1 && integrator->isAdjusted)
        failAt(setting(settings, "maxCo")->place, "an explicit step is not stable above 'maxCo 1'");
}

void paceClock(Simulation *simulation)
{
    Integrator *integrator = simulation->integrator;
    Clock *clock = &simulation->clock;
    if (!integrator)
        return;
    // The function object setTimeStep fixes the step too.
    integrator->isAdjusted &= !clock->steps;
    const double step = allowedStep(integrator);
    // A coupled step is the fluid's, and holds as many explicit ones as it needs.
    if (!integrator->isAdjusted || simulation->coupling)
        return;
    const bool isFirst = !clock->isLimited;
    limitSteps(clock, step);
    if (isFirst && isfinite(clock->endTime) && clock->stopControl == STOP_AT_END &&
        (clock->endTime - clock->time) / step > 2e9 - clock->index)
        failAt(integrator->stepPlace,
               "reaching endTime takes over 2e9 stable steps of %g s. Use an implicit model", step);
}

void logStepLimit(const Simulation *simulation)
{
    const Integrator *integrator = simulation->integrator;
    logLine("Step:      %.6g s, %s; the cell at %s limits it to %.6g s", simulation->clock.step,
            integrator->isAdjusted
                ? format("%sfor maxCo %g", simulation->coupling ? "in substeps " : "",
                         integrator->maxCo)
                : "fixed",
            vectorText(limitingPosition(integrator)), integrator->limit);
}

void logExplicitStep(Simulation *simulation)
{
    Integrator *integrator = simulation->integrator;
    const Clock *clock = &simulation->clock;
    if (!clock->writeNow && !clock->finished && clock->index % STEPS_BETWEEN_LINES != 0)
        return;
    settleIntegration(integrator);
    balanceEnergy(integrator);
    const Energies *e = &integrator->energies;
    logLine("Time = %s: step %d of %.4g s; kinetic %.6g, strain %.6g, plastic %.6g, numerical "
            "%.4g, damped %.6g, external %.6g J",
            clock->name, clock->index, clock->step, e->kinetic, e->strain, e->plastic, e->numerical,
            e->damped, e->external);
}
