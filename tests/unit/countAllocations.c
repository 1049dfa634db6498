// Prints how many allocations twenty explicit steps make, after the first.
// Usage: countAllocations -case DIR [-parallel]
#include "caseProgram.h"
#include "simulation/explicitRun.h"
#include "simulation/steps.h"

static void count(Simulation *simulation)
{
    size_t before = 0;
    for (int step = 0; step <= 20; step++) {
        before = step == 1 ? currentSession()->nAllocations : before;
        paceClock(simulation);
        advanceClock(&simulation->clock, 0);
        solveClockStep(simulation);
    }
    logLine("allocations %g", globalSum((double)(currentSession()->nAllocations - before)));
}

int main(int argc, char **argv)
{
    return runOnCase(argc, argv, TO_EMBED, count);
}
