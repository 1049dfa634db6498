// The coarse matrix PᵀAP, a cluster's rows at a time: first PᵀA, and then its product with P.
// Multigrid calls it for each level in turn.
#pragma once

#include "linearAlgebra/multigrid.h"

BlockMatrix galerkinProduct(const BlockMatrix *matrix, const Prolongator *prolongator);
