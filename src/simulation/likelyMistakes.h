// Cases that can be solved, but that are seldom what their user meant.
// An analysis asks once, before its first step.
// Both are collective.
#pragma once

#include "solid/solid.h"

void logSize(const Solid *solid);
// Once the loads are set.
void warnOfLikelyMistakes(const Solid *solid);
