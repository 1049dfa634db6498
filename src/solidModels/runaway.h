// A long step can land on a balance that the solid would never reach: one on another branch or,
// beyond the limit load, a false one at a vast strain. Newton's method asks here before it accepts.
#pragma once

#include "solid/solid.h"

// Collective. Whether the strain or the rotation is too large, and where it is nearest to that.
bool hasRunAway(const Solid *solid, Vector *worst);
