// The whole surface force is implicit: the exact Jacobian, solved directly or by multigrid.
// It is the default model.
#pragma once

#include "solidModels/model.h"

extern const ModelType blockCoupled;
