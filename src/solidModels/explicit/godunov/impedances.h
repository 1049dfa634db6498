// The impedance of each corner: ρ A (c_p nn + c_s (I − nn)) on a face, and its like at a point.
// They are measured when the supports change, and follow the waves after that.
#pragma once

#include "solidModels/explicit/godunov/godunov.h"

void measureCells(const Godunov *g);
// Collective. Follows the cells whose waves are new, and the supports.
void updateImpedances(const Godunov *g);
