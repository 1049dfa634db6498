#include "simulation/errorReport.h"

// Under hybrid volumes the deflection's error is about the square of this: one per cent.
static const double largestQuietError = 0.1;

bool isNewPeak(const Simulation *simulation)
{
    return !simulation->integrator &&
           fabs(internalWork(simulation->solid)) > 2 * simulation->estimatedWork;
}

void writeErrorField(const Discretisation *d, const double *inCells, Destination destination)
{
    double *values = NEW(double, sampleCount(d));
    for (int node = 0; node < sampleCount(d); node++)
        values[node] = inCells[cellOfNode(d, node)];
    writeOnNodes(d, (Field){"errorEstimate", "", 1, values, NULL, NULL}, destination);
    release(values);
}

void recordError(Simulation *simulation, const Destination *destination)
{
    if (simulation->integrator)
        return;
    const ErrorEstimate *estimate = estimateError(simulation->results);
    simulation->estimatedWork =
        fmax(simulation->estimatedWork, fabs(internalWork(simulation->solid)));
    // A steady load should give the latest time, whatever the solver's tolerance leaves.
    if (estimate->energy >= 0.999 * simulation->estimate.energy) {
        simulation->estimate = *estimate;
        simulation->estimatedTime = simulation->clock.time;
    }
    if (destination)
        writeErrorField(simulation->solid->d, estimate->field, *destination);
}

static const char *adviceOn(const Simulation *simulation)
{
    const ErrorEstimate *estimate = &simulation->estimate;
    const char *refine = format("Refine the mesh where errorEstimate is high, first round %s",
                                vectorText(estimate->worst));
    if (hasCellPolynomials(simulation->solid->d))
        return refine;
    if (estimate->imbalance > 0.7 * estimate->error)
        refine = "The cells' stress does not match the forces on them, so the displacement is in "
                 "doubt too. Use more cells across each wall, and more regular ones";
    return simulation->hybridServes ? format("%s; or choose 'controlVolumes hybrid'", refine)
                                    : refine;
}

void logError(const Simulation *simulation)
{
    if (simulation->integrator)
        return;
    const double percent = 100 * simulation->estimate.error;
    logLine(
        "Estimated error: %.*f%%%s", percent < 9.95 ? 1 : 0, percent,
        simulation->estimatedTime == simulation->clock.time
            ? ""
            : format(", at time %g, when the solid was most strained", simulation->estimatedTime));
    if (simulation->estimate.error > largestQuietError)
        warnAt(
            (Place){simulation->solid->mesh->poly->folder, 0},
            "on this mesh the stress may be wrong by %.0f%% on average, and its peaks by more. %s",
            percent, adviceOn(simulation));
}
