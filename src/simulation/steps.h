// One step of the clock, by the implicit model or the explicit one. An analysis advances the clock,
// solves the step and logs it.
// All are collective.
#pragma once

#include "simulation/simulation.h"

// Tells the caller how much is done.
bool isAskedToStop(const Simulation *simulation, double done);
// Solves the step that the clock has just taken.
Convergence solveClockStep(Simulation *simulation);
void logClockStep(Simulation *simulation, Convergence convergence);
