// A run that starts the fluid's solver by itself. The first rank does that, in a serial session.
// The transient analysis connects it, and then takes each step through here. All are collective.
#pragma once

#include "simulation/simulation.h"

// Does nothing without constant/fsiProperties.
void connectFluid(Simulation *simulation, bool dryRun);
void logFluid(const Simulation *simulation);
// Advances the clock too. If the step fails, both sides are left at the time before it.
Failure stepWithFluid(Simulation *simulation);
void writeFluid(Simulation *simulation);
void removeFluidTime(Simulation *simulation, const char *timeName);
