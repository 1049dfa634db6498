// blockCoupled, where the Jacobian is a sum of matrices of cells. What belongs to one cell is
// condensed, and the rest is factorised, or solved by a Krylov method with multigrid.
//
// The reader of a case chooses it by the variant's traits.
#pragma once

#include "solidModels/model.h"

// Takes blockCoupled's place where the cells have polynomials.
extern const ModelType condensedBlockCoupled;
void releaseCondensedSystem(struct CondensedSystem *system);

// Multigrid takes the matrix's symmetric part, which for such a solid is no guide.
bool needsFactors(const Solid *solid);
