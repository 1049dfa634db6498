// The faults of a case besides its first. Each part that can be read alone is, by the code that a
// run uses. A part that needs a faulty one is left out, so that no fault is made up.
//
// A dry run calls it after its first fault.
#pragma once

#include "caseFiles/case.h"

// Collective. Logs the faults of a case besides the `first`, from those parts of it
// that can be read alone.
void logOtherFaults(const Case *foamCase, const Failure *first);
