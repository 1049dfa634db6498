// Whether a mesh is one on which cellCentred volumes are known to be accurate.
// The automatic choice of volumes asks here.
#pragma once

#include "discretisation/discretisation.h"

// Collective. NULL if all cells are hexahedra that are nearly orthogonal and change slowly, and
// every row of them from surface to surface has `fewestAcross`. Otherwise, it says what is wrong.
const char *findIrregularity(const Discretisation *d, int fewestAcross);
