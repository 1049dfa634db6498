// Block Gauss-Seidel for an element matrix: it solves in turn for all the nodes of each element.
// Ranks sweep their own nodes at the same time.
#pragma once

#include "linearAlgebra/elementMatrix.h"

typedef struct PatchSmoother PatchSmoother;

// Both are collective. It keeps the pointer.
PatchSmoother *newPatchSmoother(const ElementMatrix *matrix);
// Adds to `x`, and keeps `residual` up to date. Both have room for ghosts.
void sweepPatches(PatchSmoother *smoother, bool isForward, double *x, double *residual);
