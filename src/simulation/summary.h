// The opening and the end of the log.
// An analysis logs what was understood once the loads are set, and the outcome from fresh results.
// Both are collective.
#pragma once

#include "simulation/simulation.h"

void logUnderstanding(const Simulation *simulation);
void logOutcome(const Simulation *simulation);
