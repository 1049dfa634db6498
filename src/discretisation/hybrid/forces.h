// The gradients and the forces of the hybrid volumes. A force is minus the derivative of the cells'
// energy, so each scatter is the transpose of its gradient.
//
// newDiscretisation() takes this table for hybrid volumes.
#pragma once

#include "discretisation/operations.h"

extern const Operations hybridOperations;

// For the table of cell operations.
void integrateHybridStress(const struct Discretisation *d, int index, const Tensor *stresses,
                           Vector *work);
