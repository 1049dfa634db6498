// Dissipation beside that of the Riemann solver, or in its place.
// Each stage adds it to the points' drifts, after their velocities are solved.
// Both are collective.
#pragma once

#include "solidModels/explicit/godunov/godunov.h"

void addCentralDissipation(const Godunov *g);
void addFaceSmoothing(const Godunov *g);
// The gradient, extrapolated to a position. Its ghosts must be fresh.
Tensor gradientNear(const Godunov *g, int cell, Vector offset);
