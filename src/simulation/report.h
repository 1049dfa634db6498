// -report: what a run keeps for its page, and the order of that page.
// Open it before the case is read, and write it at the end, even after a failure.
// All are collective.
#pragma once

#include "simulation/simulation.h"

// Ends the part of the log that says what was understood, or starts that of the outcome.
typedef enum { LOG_OF_INPUT, LOG_OF_STEPS, LOG_OF_OUTCOME } LogPart;

// From now on, the log is kept for the report.
struct Report *openReport(void);
void enterLogPart(struct Report *report, LogPart part);
void recordStep(Simulation *simulation, Convergence convergence);
void writeReport(Simulation *simulation, const Failure *failure);
