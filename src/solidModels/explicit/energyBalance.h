// The energy balance. What it leaves over is the scheme's own loss; a gain means instability.
// The integrator opens it at the start, and strikes it now and then.
// Both are collective, and need a settled solid.
#pragma once

#include "solidModels/explicit/integrator.h"

void openEnergyBalance(Integrator *integrator);
// Sets `energies`, and fails if the run has made energy.
void balanceEnergy(Integrator *integrator);
