// The unknowns of explicitGodunov, from initial fields or from another model's old time.
// It is called unless a checkpoint of this model holds them.
#pragma once

#include "solidModels/explicit/godunov/godunov.h"

// Collective. Finds F and the boundary nodes' motion from the cells' and the faces'.
void startFromDisplacement(const Godunov *g);
