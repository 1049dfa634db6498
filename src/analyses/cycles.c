#include "analyses/cycles.h"

#include "analyses/shapeFolders.h"
#include "results/functionObjects/outputTable.h"

Cycle newCycle(const SmallMotions *motions)
{
    const int nUnknowns = unknownCount(motions->solid), nSamples = sampleCount(motions->solid->d);
    return (Cycle){motions,
                   {NEW(double, nUnknowns), NEW(double, nUnknowns)},
                   .samples = {NEW(Sample, nSamples), NEW(Sample, nSamples)}};
}

// Of |a cos θ − b sin θ| over θ, from the products of a and b.
static double peakOf(double aa, double ab, double bb)
{
    return sqrt((aa + bb) / 2 + hypot((aa - bb) / 2, ab));
}

static double peakStress(const Cycle *cycle, int node)
{
    const Tensor a = deviator(fullTensor(cycle->samples[0][node].stress)),
                 b = deviator(fullTensor(cycle->samples[1][node].stress));
    return sqrt(1.5) * peakOf(doubleDot(a, a), doubleDot(a, b), doubleDot(b, b));
}

void measureCycle(Cycle *cycle, bool isObserved)
{
    Simulation *simulation = cycle->motions->simulation;
    const Discretisation *d = simulation->solid->d;
    for (int part = 0; part < 2; part++) {
        showMotion(cycle->motions, cycle->parts[part], 1);
        for (int node = 0; node < sampleCount(d); node++)
            cycle->samples[part][node] = sampleAtNode(simulation->results, node);
        simulation->observers->part = part == 0 ? REAL_PARTS : IMAGINARY_PARTS;
        if (isObserved)
            observeStep(simulation->observers);
    }
    simulation->observers->part = WHOLE_VALUES;
    double stress = 0, farthest[2] = {0};
    for (int node = 0; node < sampleCount(d); node++) {
        const Vector a = cycle->samples[0][node].displacement,
                     b = cycle->samples[1][node].displacement;
        const double record[] = {-peakOf(dot(a, a), dot(a, b), dot(b, b)),
                                 atan2(-2 * dot(a, b), dot(a, a) - dot(b, b)) / 2};
        if (sortsBefore(record, farthest, 2))
            memcpy(farthest, record, sizeof farthest);
        stress = fmax(stress, peakStress(cycle, node));
    }
    leastOverRanks(farthest, 2);
    cycle->displacement = -farthest[0];
    cycle->angle = farthest[1];
    cycle->stress = globalMax(stress);
}

void showCycle(const Cycle *cycle)
{
    const int count = unknownCount(cycle->motions->solid);
    double *motion = NEW(double, count);
    for (int i = 0; i < count; i++)
        motion[i] = cos(cycle->angle) * cycle->parts[0][i] - sin(cycle->angle) * cycle->parts[1][i];
    showMotion(cycle->motions, motion, 1);
    release(motion);
}

void writeCycle(const Cycle *cycle)
{
    Simulation *simulation = cycle->motions->simulation;
    const int count = sampleCount(simulation->solid->d);
    double *amplitudes = NEW(double, 7 * count), *phases = amplitudes + 3 * count,
           *stresses = phases + 3 * count;
    for (int node = 0; node < count; node++) {
        const Vector a = cycle->samples[0][node].displacement,
                     b = cycle->samples[1][node].displacement;
        FOR_EACH_AXIS (i) {
            amplitudes[3 * node + i] = hypot(a.c[i], b.c[i]);
            phases[3 * node + i] = phaseOf(a.c[i], b.c[i]);
        }
        stresses[node] = peakStress(cycle, node);
    }
    showCycle(cycle);
    const Field fields[] = {{"DAmplitude", "m", 3, .values = amplitudes},
                            {"DPhase", "", 3, .values = phases},
                            {"sigmaEqPeak", "Pa", 1, .values = stresses}};
    writeShape(simulation,
               format("the motion at %s Hz, at a phase of %.4g degrees", simulation->clock.name,
                      cycle->angle * 180 / PI),
               fields, COUNT(fields));
    release(amplitudes);
}
