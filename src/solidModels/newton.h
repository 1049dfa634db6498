// Newton's method for one substep, on the solid's residual. The model solves each linear system,
// and a physics may take an iteration over. Both functions are collective.
#pragma once

#include "solid/residual.h"
#include "solidModels/model.h"

// Balances the forces under the present loads, starting from the old time or else from the present.
Convergence balanceForces(Model *model, bool isFromOldTime);
// Of the present unknowns, as a share of the forces at work.
double measureImbalance(Solid *solid);

// N: what an imbalance is measured against.
double forcesAtWork(Balance balance);
// Collective. Moves the held nodes by a share of the way to where their conditions want them.
void applyDirichletResidual(Solid *solid, double share);
