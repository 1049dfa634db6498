// Riks's method. A factor on all loads is one more unknown, and a substep has a given length along
// the path of balances instead. So the load may fall, and the displacement too.
//
// With U the displacement that a factor of one would cause at the first stiffness, a length is
// √((|Δu|²/|U|² + Δλ²)/2). It is the clock's step, so the factor at first rises as the time does.
#pragma once

#include "solidModels/model.h"

// Collective. In the place of balanceForces(). Unless the substep is `isShort`, it fails where the
// path turns far within it.
Convergence followArc(Model *model, bool isShort);
