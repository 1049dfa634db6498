// Results at the mesh points: from the surface faces round a point if it has any, else the cells.
// They are found when first asked for, and kept until the results are updated.
#pragma once

#include "results/results.h"

// At each mesh point or, with `only`, at least at those that lie there.
const Sample *pointSamples(Results *results, const Vector *only);
