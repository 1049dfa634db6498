// Newton's method for one substep, on the solid's residual. The model solves each linear system,
// and a physics may take an iteration over. Both functions are collective.
#pragma once

#include "solidModels/model.h"

// Balances the forces under the present loads, starting from the old time or else from the present.
Convergence balanceForces(Model *model, bool isFromOldTime);
// Of the present unknowns, as a share of the forces at work.
double measureImbalance(Solid *solid);
