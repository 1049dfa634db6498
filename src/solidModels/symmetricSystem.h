// blockCoupled, where the Jacobian is a sum of symmetric matrices of cells. What belongs to one
// cell is condensed, and the rest is solved by Cholesky, or by conjugate gradients with multigrid.
//
// The reader of a case chooses it by the variant's traits.
#pragma once

#include "solidModels/model.h"

// Takes blockCoupled's place where the cells have polynomials.
extern const ModelType symmetricBlockCoupled;
void releaseSymmetricSystem(struct SymmetricSystem *system);
