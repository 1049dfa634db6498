// Artificial viscosity at the flux points, from the change in their gradient over one step.
// An explicit model makes it, and the stress forces then pass through here.
#pragma once

#include "discretisation/discretisation.h"

typedef struct ViscousPoint {
    Quad last;                 // the jump as last seen, and in the spare lane tr G or J
    double jumpDrag, bulkDrag; // N s/m and Pa s
} ViscousPoint;

// For each flux point. `impedance` is ρc, and the others are coefficients.
ViscousPoint *newViscosity(const Discretisation *d, double impedance, double bulk, double jump);

// Some flux points in sequence.
typedef struct {
    int first, count;
    const Tensor *gradients, *stresses;
    const Quad *jumps;
} PointBatch;

// Adds the stresses' forces and the viscous ones, in one pass over the points. `rate` is 1/Δt.
void addViscousForces(const Discretisation *given, ViscousPoint *viscosity, double rate,
                      PointBatch batch, Vector *forces);
