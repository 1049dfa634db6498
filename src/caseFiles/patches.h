// polyMesh/boundary.
// The mesh's reader calls readPatches(), and all other readers look a patch up by its name.
#pragma once

#include "caseFiles/polyMesh.h"

// -1 if there is none.
int findPatch(const PolyMesh *mesh, const char *name);
// Fails, suggesting the nearest name.
int requirePatch(const PolyMesh *mesh, const char *name, Place place);
// The face that face i of a cyclic patch is joined to.
int cyclicPartnerFace(const PolyMesh *mesh, const Patch *patch, int i);
void readPatches(PolyMesh *mesh, Source *source, bool decomposed);
