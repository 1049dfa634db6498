// The exact derivative of the residual, assembled row by row.
// A solid model asks for it after a residual, in the form that its solver takes.
#pragma once

#include "linearAlgebra/blockMatrix.h"
#include "solid/solid.h"

typedef struct Derivatives Derivatives;
// −∂(the force that this rank puts on a local node)/∂u, before any is passed on.
void addNodeRow(const Solid *solid, const Derivatives *derivatives, int node, BlockRow *row);
// Fixed directions leave the equations, as columns here and as rows later.
void constrainColumns(const Solid *solid, BlockRow *row);

// −∂residual/∂unknowns at the last residual, with a stiffness on the diagonal for each fixed
// direction and each pin.
SparseMatrix findJacobian(const Solid *solid);
BlockMatrix findJacobianBlocks(const Solid *solid);
