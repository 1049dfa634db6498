// OpenFOAM.com's decomposePar knows no units, and silently drops those of the entries that it
// reads.
#pragma once

#include "caseFiles/case.h"

// Fails if it wrote `piece` without units that the whole case's field has.
void refuseDroppedUnits(const Case *foamCase, const char *timeName, const char *name, Dict *piece);
