// The supports of the faces, carried to their points.
// They are found when the supports change, and aimed at the start of each step.
// Both are collective.
#pragma once

#include "solidModels/explicit/godunov/godunov.h"

// After measureCells().
void supportBoundaryNodes(Godunov *g);
// Finds the velocity that takes the held directions to their conditions in `step`.
void aimBoundaryNodes(const Godunov *g, double step);
