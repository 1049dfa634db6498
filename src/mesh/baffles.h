// Cells that no face joins may still share points, as the two lips of a baffle do.
// Such points are split as the mesh is read, so that each lip has its own.
#pragma once

#include "caseFiles/polyMesh.h"

// Collective. Gives each side its own copy of such a point, after the points of the file.
// `isPiece` says that the ranks hold different parts of the mesh.
void splitBafflePoints(PolyMesh *mesh, bool isPiece);
