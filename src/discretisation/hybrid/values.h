// Values anywhere in a hybrid cell or on its faces: for loads, supports, results and multigrid.
// The solid reaches them through this table.
#pragma once

#include "discretisation/operations.h"

extern const CellOperations hybridCellOperations;
