// One time step, cut into substeps where Newton's method needs that.
// An analysis calls takeStep() for each of its times.
// All are collective.
#pragma once

#include "solidModels/model.h"

// Sets the loads at the end of a whole step, and refuses supports that cannot carry them.
void beginStep(Model *model, double time, double step);
// Solves and accepts the step, in substeps if need be. If that fails, the solid is left at the end
// of the last substep that converged.
Convergence takeStep(Model *model, double time, double step);
// Gives the solid the loads and forces of its old time, for results to be taken from.
void recallOldTime(Model *model);
