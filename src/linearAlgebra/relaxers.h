// The inverses of the diagonal blocks, under-relaxed as far as Gauss-Seidel needs to be stable.
// Multigrid finds them for each level before its first sweep.
#pragma once

#include "linearAlgebra/blockMatrix.h"

// Collective. With `hasConstraint`, a block's last unknown is a pressure. A matrix
// that `isTrusted` is nearly symmetric and positive, and needs no trial.
void findRelaxers(BlockMatrix *matrix, bool hasConstraint, bool isTrusted);
