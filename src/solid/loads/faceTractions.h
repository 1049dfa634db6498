// Tractions and pressures on faces that have slopes. In finite strain they follow the face's own
// deformed area, with a wedge's radius and a sheet's thickness.
#pragma once

#include "solid/cells/cellMatrix.h"

// Sets `forces.applied`, and the consistent loads' `onSurface` and `appliedMoments`. It looks only
// at the faces that those mark as loaded, and unmarks any that are not.
void integrateTractions(const Solid *solid);
// The derivative, for a face whose nodes start at the cell's `first`. In plane stress, `thinning`
// is the mean of ∂(normal strain)/∂gradient over the cell.
void addFollowerTerms(const CellMatrix *m, int first, Tensor thinning);
