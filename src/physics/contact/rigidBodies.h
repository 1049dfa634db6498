// A rigid master of contact is often meshed one cell thick, which flux points cannot hold in shape.
// It feels no force, so if its clamp only translates, all of it does. Its free faces are then given
// that motion too.
#pragma once

#include "solid/solid.h"

// Collective. After the faces' loads; returns whether their supports have changed.
bool holdRigidBodies(Solid *solid);
