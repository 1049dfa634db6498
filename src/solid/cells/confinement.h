// In finite strain, a uniform pressure should add no stiffness inside a solid, since its terms
// cancel between neighbours. Between cells with polynomials they do not quite. So a pressure that
// is far above the shear stress, and near the shear modulus, lets the cells buckle against one
// another. Other volumes still find the right balance, but their matrix may call it unstable.
#pragma once

#include "solid/solid.h"

// Collective. Whether any cell is near that, at the last residual.
bool isConfined(const Solid *solid);
