// The gradients and the forces of the hybrid volumes. A force is minus the derivative of the cells'
// energy, so each scatter is the transpose of its gradient.
//
// newDiscretisation() takes this table for hybrid volumes.
#pragma once

#include "discretisation/operations.h"

extern const Operations hybridOperations;
