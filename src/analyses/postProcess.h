// -postProcess for the transient analysis: runs the function objects on the times that are written.
// Each time is taken from its checkpoint, or else from its displacement.
#pragma once

#include "simulation/simulation.h"

// Collective.
void postProcess(Simulation *simulation);
