// Keeps the error estimate of a run's most strained state, and says what to do about a large one.
// An analysis records the error as it goes, and the summary logs it.
// All are collective, and do nothing for an explicit model.
#pragma once

#include "simulation/simulation.h"

// After a step: whether the solid works so much harder than before that its error is worth finding.
bool isNewPeak(const Simulation *simulation);
// From fresh results. It writes the field too, unless `destination` is NULL.
void recordError(Simulation *simulation, const Destination *destination);
void logError(const Simulation *simulation);

void writeErrorField(const Discretisation *d, const double *inCells, Destination destination);
