// Reads the fluid's case, and says what to change in one that cannot be coupled.
// A coupled run calls this once, on the first rank, before it makes the work folder.
#pragma once

#include "caseFiles/timeFolders.h"
#include "coupling/fluid.h"
#include "coupling/settings.h"

// Checks all that it can, and writes nothing.
Fluid *readFluid(const CouplingSettings *settings, double time, double step);
// The last time that the user's case has.
Instant latestFluidTime(const Fluid *fluid);
