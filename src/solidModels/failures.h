// What the log says of a step that struggles, or that fails.
// Each attempt at a substep is logged, and the caller of a step that has failed ends the run here.
#pragma once

#include "solidModels/model.h"

// Of a substep, which ends at that time.
void logAttempt(Model *model, double time, Convergence substep);
// Says why and where, with SOLIDFOAM_NOT_CONVERGED.
_Noreturn void failToConverge(const Model *model, double time, Convergence convergence,
                              const char *sequel);
