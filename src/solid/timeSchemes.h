// Velocity and acceleration in terms of the displacement.
// Each substep sets the rates, and the residual and the Jacobian then take the inertia from them.
#pragma once

#include "solid/solid.h"

// Of second order if there is a step before, else Euler's.
Rate backwardDifference(double step, double stepBefore);
void setRates(Solid *solid, TimeScheme scheme, double step);
Vector rateAt(const Solid *solid, const Rate *rate, int node);
// Of this rank's nodes, at the last accepted step.
double kineticEnergy(const Solid *solid);
// ∂(inertia and damping force)/∂u of a node, in N/m.
double massStiffness(const Solid *solid, int node);
