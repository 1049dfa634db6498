// A long step can land on a balance that the solid would never reach: one on another branch or,
// beyond the limit load, a false one at a vast strain. Newton's method asks here before it accepts.
#pragma once

#include "solid/solid.h"

// Collective. Whether the strain or the rotation is too large, and where it is nearest to that.
// Supports that move can open a crack or a slip line step by step, and `isDisplaced` allows that.
bool hasRunAway(const Solid *solid, bool isDisplaced, Vector *worst);
