// The stencils of the linear reconstruction: least squares over other cells of the same material,
// with weights 1/d².
//
// They are found once.
#pragma once

#include "solidModels/explicit/godunov/godunov.h"

void findNeighbours(Godunov *g);
