// Keeps the error estimate of a run's most strained state, and says what to do about a large one.
#include "run/simulation.h"

static const double largestQuietError = 0.1;

bool isNewPeak(const Simulation *simulation)
{
    return !simulation->marcher &&
           fabs(internalWork(simulation->solid)) > 2 * simulation->estimatedWork;
}

void recordError(Simulation *simulation, const Destination *destination)
{
    if (simulation->marcher)
        return;
    const Discretisation *d = simulation->solid->d;
    double *field = NEW(double, sampleCount(d));
    const ErrorEstimate estimate = estimateError(simulation->results, field);
    simulation->estimatedWork =
        fmax(simulation->estimatedWork, fabs(internalWork(simulation->solid)));
    if (estimate.energy >= simulation->estimate.energy) {
        simulation->estimate = estimate;
        simulation->estimatedTime = simulation->clock.time;
    }
    for (int node = d->nCells; node < sampleCount(d); node++)
        field[node] = field[cellOfNode(d, node)];
    if (destination)
        writeOnNodes(d, (Field){"errorEstimate", "", 1, field, NULL, NULL}, *destination);
    release(field);
}

static const char *adviceOn(const Simulation *simulation)
{
    const ErrorEstimate *estimate = &simulation->estimate;
    const char *refine = format("Refine the mesh where errorEstimate is high, first round %s",
                                vectorText(estimate->worst));
    if (hasCellPolynomials(simulation->solid->d))
        return refine;
    if (estimate->imbalance > 0.7 * estimate->error)
        refine = format("The cells' strain energy and the work done on them differ by %.0f%%, so "
                        "the displacement is in doubt too. Use more cells across each wall, and "
                        "more regular ones",
                        100 * estimate->imbalance);
    return simulation->hybridServes ? format("%s; or choose 'controlVolumes hybrid'", refine)
                                    : refine;
}

void logError(const Simulation *simulation)
{
    if (simulation->marcher)
        return;
    const double percent = 100 * simulation->estimate.error;
    logLine("Estimated error: %.*f%%%s", percent < 9.95 ? 1 : 0, percent,
            simulation->estimatedTime == simulation->clock.time
                ? ""
                : format(", at time %g, when the solid was most strained", simulation->estimatedTime));
    if (simulation->estimate.error > largestQuietError)
        warnAt((Place){simulation->solid->mesh->poly->folder, 0},
               "on this mesh the stress may be wrong by %.0f%% on average, and its peaks by more. %s",
               percent, adviceOn(simulation));
}
