// Results at the mesh points: from the surface faces round a point if it has any, else the cells.
// They are found when first asked for, and kept until the results are updated.
#pragma once

#include "results/results.h"

// At each mesh point or, with `only`, at least at those that lie there.
const Sample *pointSamples(Results *results, const Vector *only);

// Collective. The displacement of some points of the surface, for a fluid. It leaves out a face's
// bulge, so that the corners move with the mean on which the fluid's force works. A bulge that the
// fluid pushed but did not feel would act as a negative mass, and grow.
void findSurfaceMotion(Results *results, const int *points, int count, Vector *motion);
