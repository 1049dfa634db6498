// A mode of another case, as a fault in the shape of this one. It moves the mesh's points as they
// are read, so the imperfect part has no stress.
#pragma once

#include "caseFiles/polyMesh.h"

extern const Keyword imperfectionKeywords[];

// Collective. It does nothing unless solidProperties asks.
void addImperfection(const Case *foamCase, PolyMesh *poly);
