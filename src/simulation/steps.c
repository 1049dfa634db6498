#include "simulation/steps.h"

#include "simulation/explicitRun.h"
#include "solidModels/segregated.h"
#include "solidModels/stepping.h"

void logClockStep(Simulation *simulation, Convergence convergence)
{
    if (simulation->integrator) {
        logExplicitStep(simulation);
        return;
    }
    const char *kind = simulation->model.type == &segregated ? "Anderson"
                       : simulation->model.isDirect          ? "direct"
                                                             : "multigrid";
    char *parts = format(", in %d substeps", convergence.nSubsteps);
    if (simulation->solid->loads.isScaled)
        logLine("Time = %s: load factor %.6g, after %d Newton iterations%s", simulation->clock.name,
                simulation->solid->loads.factor, convergence.nNewton,
                convergence.nSubsteps > 1 ? parts : "");
    else if (convergence.nNewton > 0)
        logLine("Time = %s: force imbalance %.1e after %d Newton and %d %s iterations%s",
                simulation->clock.name, convergence.imbalance, convergence.nNewton,
                convergence.nLinear, kind, convergence.nSubsteps > 1 ? parts : "");
    else if (simulation->clock.writeNow)
        logLine("Time = %s: already in balance", simulation->clock.name);
    release(parts);
}

Convergence solveClockStep(Simulation *simulation)
{
    if (simulation->integrator) {
        integrate(simulation->integrator, simulation->clock.time, simulation->clock.step);
        return (Convergence){.outcome = BALANCED};
    }
    if (simulation->stepStart)
        memcpy(simulation->stepStart, simulation->solid->old.u,
               (size_t)(simulation->solid->d->nCells + simulation->solid->d->firstInterface) *
                   sizeof(Vector));
    return takeStep(&simulation->model, simulation->clock.time, simulation->clock.step);
}

bool isAskedToStop(const Simulation *simulation, double done)
{
    return simulation->progress &&
           onAnyRank(!hostGoesOn(simulation->progress, simulation->user, done));
}
