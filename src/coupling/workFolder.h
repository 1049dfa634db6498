// The folder in which the fluid's solver runs, and what passes from it into the user's case.
// Each attempt at a step is accepted or discarded here, and only write times are published.
#pragma once

#include "coupling/fluid.h"

// The work folder goes when the session closes.
void openWorkFolder(Fluid *fluid);
// The work folder's name for the accepted time.
const char *workTimeName(const Fluid *fluid);
void discardAttempt(const Fluid *fluid);
// Adds the attempt's log to the one in the user's case, and returns the path of that.
const char *keepFluidLog(const Fluid *fluid);
void acceptAttempt(Fluid *fluid, double time, double step);
// Copies the accepted time into the user's case.
void publishFluid(const Fluid *fluid, const char *timeName);
