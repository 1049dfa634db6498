// Interfaces under explicitGodunov: the Riemann problem between two surfaces. A face gets the force
// that, through the impedances of both sides, closes its gap within the step.
//
// Each stage calls it before it solves the boundary nodes.
#pragma once

#include "solidModels/explicit/godunov/godunov.h"

// Collective. Sets the interface forces of the faces and of the boundary nodes.
void solveInterfaces(const Godunov *g, double step);
