// The largest displacement and stress of a run, over all of its times.
// An analysis records them as it goes, and a checkpoint carries them across a restart.
// All are collective.
#pragma once

#include "simulation/simulation.h"

// Whether the step just taken should be looked at, though it is not written.
bool mayHavePeaks(const Simulation *simulation, Convergence convergence);
// From fresh results.
void recordPeaks(Simulation *simulation);
CheckpointBlock peaksBlock(const Simulation *simulation);
void resumePeaks(Simulation *simulation);
void logPeaks(const Simulation *simulation);
