#include "analyses/postProcess.h"

#include "simulation/errorReport.h"
#include "simulation/input/initialFields.h"
#include "simulation/peaks.h"
#include "simulation/steps.h"
#include "simulation/summary.h"
#include "simulation/writing.h"
#include "solidModels/failures.h"
#include "solidModels/newton.h"
#include "solidModels/stepping.h"

// A field lacks the unknowns of the faces. But the case is linear and static, so they can be found
// again, and must then agree with it.
static void solveAgain(Simulation *simulation)
{
    const Solid *solid = simulation->solid;
    const int first = solid->d->nCells;
    Vector *stored = duplicate(solid->u + first, (size_t)solid->d->firstInterface, sizeof(Vector));
    const Convergence convergence = solveClockStep(simulation);
    if (convergence.outcome != BALANCED)
        failToConverge(&simulation->model, simulation->clock.time, convergence, "");
    double largest[2] = {0};
    for (int k = 0; k < solid->d->firstInterface; k++) {
        largest[0] = fmax(largest[0], magnitude(subtract(solid->u[first + k], stored[k])));
        largest[1] = fmax(largest[1], magnitude(stored[k]));
    }
    maxOverRanks(largest, 2);
    release(stored);
    if (largest[0] > 1e-3 * largest[1])
        warnAt((Place){dataPath(&simulation->foamCase, simulation->clock.name, "D"), 0},
               "this displacement does not balance the loads, so the results are those of a new "
               "solution. Has the case changed?");
}

static void recallImplicitForces(Simulation *simulation)
{
    Solid *solid = simulation->solid;
    beginStep(&simulation->model, simulation->clock.time, simulation->clock.step);
    // Without a checkpoint, stress is only as good as the digits of the displacement.
    if (!simulation->isResumed && !isDynamic(solid) && measureImbalance(solid) > 1e-3)
        warnAt((Place){dataPath(&simulation->foamCase, simulation->clock.name, "D"), 0},
               "this displacement does not balance the loads, so stresses and forces from it are "
               "rough. Has the case changed? If not, write it in binary");
    recallForces(solid);
}

static void postProcessTime(Simulation *simulation)
{
    logLine("Time = %s", simulation->clock.name);
    if (simulation->integrator)
        resumeIntegration(simulation->integrator);
    else if (hasCellPolynomials(simulation->solid->d) && !simulation->isResumed)
        solveAgain(simulation);
    else
        recallImplicitForces(simulation);
    updateResults(simulation->results);
    if (simulation->report) {
        resumePeaks(simulation);
        recordPeaks(simulation);
        recordError(simulation, NULL);
    }
    observeStep(simulation->observers);
    writeFolder(simulation, false);
}

void postProcess(Simulation *simulation)
{
    Clock *clock = &simulation->clock;
    int nTimes = 0;
    const Instant *times = listTimes(&simulation->foamCase, &nTimes);
    if (nTimes < 2)
        failAt((Place){simulation->foamCase.absolute, 0},
               "there are no results to post-process. Run solidFoam first");
    for (int i = 1; i < nTimes; i++) {
        setClock(clock, times[i]);
        clock->step = times[i].value - times[i - 1].value;
        clock->writeNow = clock->finished = true;
        if (readStoredFields(simulation))
            postProcessTime(simulation);
    }
    if (!simulation->report || !simulation->results->stress.values)
        return;
    logUnderstanding(simulation);
    logOutcome(simulation);
}
