#include "simulation/undoableStep.h"

#include "simulation/explicitRun.h"
#include "simulation/steps.h"
#include "solid/interfaces/interfaces.h"
#include "solidModels/explicit/energyBalance.h"
#include "solidModels/failures.h"
#include "solidModels/stepping.h"

void closeUndoableStep(Simulation *simulation)
{
    release(simulation->beforeStep);
    simulation->beforeStep = NULL;
}

void openUndoableStep(Simulation *simulation, double step)
{
    closeUndoableStep(simulation);
    if (!(step >= 0 && isfinite(step)))
        fail(SOLIDFOAM_BAD_INPUT, "a time step cannot be %g", step);
    const Interfaces *interfaces = simulation->solid->interfaces;
    if (interfaces && interfaces->whyNoUndo)
        failAt(simulation->solid->fieldPlace, "%s", interfaces->whyNoUndo);
    paceClock(simulation);
    simulation->beforeStep = rememberOldTime(simulation->solid);
    simulation->clockBeforeStep = simulation->clock;
    advanceClock(&simulation->clock, step);
}

Convergence solveUndoableStep(Simulation *simulation)
{
    simulation->resultsAreFresh = false;
    const Convergence convergence = solveClockStep(simulation);
    if (convergence.outcome != BALANCED)
        failToConverge(&simulation->model, simulation->clock.time, convergence, "");
    if (simulation->integrator) {
        settleIntegration(simulation->integrator);
        balanceEnergy(simulation->integrator);
    }
    return convergence;
}

void undoStep(Simulation *simulation)
{
    restoreOldTime(simulation->solid, simulation->beforeStep);
    simulation->clock = simulation->clockBeforeStep;
    simulation->resultsAreFresh = false;
    closeUndoableStep(simulation);
}

Results *freshResults(Simulation *simulation)
{
    if (simulation->resultsAreFresh)
        return simulation->results;
    simulation->solid->time.moment = (Moment){0};
    if (simulation->integrator)
        resumeIntegration(simulation->integrator);
    else
        recallOldTime(&simulation->model);
    updateResults(simulation->results);
    simulation->resultsAreFresh = true;
    return simulation->results;
}
