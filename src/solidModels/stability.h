// Newton's method finds an unstable balance as readily as a stable one: a column that stays
// straight beyond Euler's load, or even leans against its side load. Stepping asks here before it
// accepts.
#pragma once

#include "solidModels/model.h"

// Collective. Of the balance just found: UNSTABLE if a shorter substep should be tried, CONFINED if
// other volumes should, else BALANCED. It warns of an unstable balance that it accepts.
Outcome judgeStability(Model *model, bool canCut);
