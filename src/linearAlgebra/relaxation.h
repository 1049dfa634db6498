// Products and Gauss-Seidel sweeps with a block matrix: where a large run spends its time.
// Multigrid smooths with them, once the matrix has its relaxers.
// All are collective, and refresh the ghosts of `x` as they need.
#pragma once

#include "linearAlgebra/blockMatrix.h"

void multiplyBlocks(const BlockMatrix *matrix, double *x, double *result);
// A forward sweep from x = 0, and the residual that it leaves.
void relaxFromZero(const BlockMatrix *matrix, const double *right, double *x, double *residual);
// Forward too: memory is read three times as slowly from back to front. Unless `product` is NULL it
// becomes A x, for which only the upper blocks are read again; `change` is then room over the halo.
void relaxAgain(const BlockMatrix *matrix, const double *right, double *x, double *change,
                double *product);
