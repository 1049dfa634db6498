// Splits a whole mesh among the ranks with Scotch, as decomposePar would on disk.
#pragma once

#include "caseFiles/polyMesh.h"

// Collective. Returns this rank's piece, and releases the whole.
PolyMesh *takeShare(PolyMesh *whole);
