// Finds a zone by its name.
// A keyword that names a zone of cells, faces or points goes through here.
#pragma once

#include "caseFiles/polyMesh.h"

// Fails, suggesting the nearest name.
const Zone *requireZone(const PolyMesh *mesh, ZoneKind kind, const char *name, Place place);
