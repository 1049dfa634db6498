// What an explicit model changes in a run: the step, and the log.
// The transient analysis paces the clock before each step.
#pragma once

#include "simulation/simulation.h"

extern const Keyword stepKeywords[];
// Makes the integrator, from the solid's entries and controlDict.
void readExplicitModel(Simulation *simulation, Dict *entries, Dict *controls);
// Gives the clock the step that is now stable.
void paceClock(Simulation *simulation);
void logStepLimit(const Simulation *simulation);
void logExplicitStep(Simulation *simulation);
