// Splits a whole mesh among the ranks with Scotch, as decomposePar would on disk.
// readMesh() calls it when several ranks share a case with no processor folders.
#pragma once

#include "caseFiles/polyMesh.h"

// Collective. Returns this rank's piece, and releases the whole. The piece may be renumbered,
// for speed; its sites say where each item is in the files.
PolyMesh *takeShare(PolyMesh *whole, bool renumbers);
// Whether neighbouring cells are far apart in its files, as Gmsh leaves them.
bool isScattered(const PolyMesh *mesh);
