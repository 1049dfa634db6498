#include "simulation/peaks.h"

// Finding the stress takes as long as several explicit steps, so only some of those are looked at.
enum { FEWEST_STEPS_BETWEEN = 50, MOST_SAMPLES = 500 };

bool mayHavePeaks(const Simulation *simulation, Convergence convergence)
{
    const Clock *clock = &simulation->clock;
    if (!simulation->integrator)
        return convergence.nNewton > 0 || !simulation->solid->isLinear ||
               isDynamic(simulation->solid) || firstNamedScalar(&simulation->solid->scalars);
    const double nSteps = (clock->endTime - clock->startTime) / clock->step;
    return clock->index % (FEWEST_STEPS_BETWEEN *
                           (1 + (int)fmin(nSteps / (FEWEST_STEPS_BETWEEN * MOST_SAMPLES), 100))) ==
           0;
}

// Round-off must not move a steady peak to a later time.
static void keepPeak(Peak *peak, Least least, double time)
{
    least = leastOfAll(least);
    if (peak->value == 0 || -least.value > (1 + 1e-9) * peak->value)
        *peak = (Peak){fabs(least.value), time, least.position};
}

void recordPeaks(Simulation *simulation)
{
    const Discretisation *d = simulation->solid->d;
    Least largest[2] = {NONE_YET, NONE_YET};
    for (int node = 0; node < sampleCount(d); node++) {
        const Sample sample = sampleAtNode(simulation->results, node);
        keepLeast(&largest[0], -magnitude(sample.displacement), nodePosition(d, node));
        keepLeast(&largest[1], -vonMises(sample.stress), nodePosition(d, node));
    }
    for (int i = 0; i < 2; i++)
        keepPeak(&simulation->peaks[i], largest[i], simulation->clock.time);
}

CheckpointBlock peaksBlock(const Simulation *simulation)
{
    static const int onlyKey[] = {0};
    return (CheckpointBlock){"peaks in all", 1, 2 * sizeof(Peak) / sizeof(double), onlyKey,
                             (double *)simulation->peaks};
}

void resumePeaks(Simulation *simulation)
{
    const MemoryMark mark = memoryMark();
    const CheckpointBlock block = peaksBlock(simulation);
    if (simulation->isResumed)
        readBlock(openCheckpoint(&simulation->foamCase, simulation->clock.name), &block);
    releaseSince(mark);
}

void logPeaks(const Simulation *simulation)
{
    static const char *const labels[] = {"displacement", "von Mises stress"}, *const units[] = {
                                                                                  "m", "Pa"};
    for (int i = 0; i < 2; i++)
        logLine("Largest %s: %.6g %s at %s, at time %g", labels[i], simulation->peaks[i].value,
                units[i], vectorText(simulation->peaks[i].position), simulation->peaks[i].time);
    if (simulation->integrator)
        logLine("Those are over the written times, and every %dth step or so. A brief peak may be "
                "higher.",
                FEWEST_STEPS_BETWEEN);
}
