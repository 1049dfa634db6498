// Finite volumes conserve linear momentum, but angular momentum only to second order. So after each
// step in finite strain, a body that nothing holds is given the rigid spin that makes up the
// difference: the least change of velocity that does. That waits while its surface is loaded, since
// the torque of such loads is itself known only to second order.
//
// The bodies are found when the supports change.
// Both are collective.
#pragma once

#include "solidModels/explicit/integrator.h"

void findFreeBodies(Integrator *integrator);
// Gives each free body the position and the angular momentum that its loads have left it.
void correctMomenta(Integrator *integrator, double step);
