// One attempt at a step of the fluid: its files, its solver, and its answer.
// A coupled run calls it for each exchange, and then accepts or discards the attempt.
#pragma once

#include "coupling/fluid.h"

// Writes where the surface is to be at the end of the next attempt.
void moveFluid(const Fluid *fluid, const Vector *motion);
// Solves one step, and gives the force on each face of the surface.
void attemptFluidStep(Fluid *fluid, double step, const Vector *motion, Vector *forces);
// Its last lines, or its fatal error.
const char *endOfFluidLog(const Fluid *fluid);
