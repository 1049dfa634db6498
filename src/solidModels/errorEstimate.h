// The error that the mesh leaves in a solution, as a share of the solution, in the energy norm.
#pragma once

#include "solidModels/results.h"

typedef struct {
    double error;     // all of it
    double imbalance; // the part that the balance of energy shows
    double energy;    // twice the complementary energy of the stress, J
    Vector worst;     // the centre of the cell that adds most
} ErrorEstimate;

// Both are collective.
// `field` gets each cell's error in stress, over the root mean square stress of the whole solid.
ErrorEstimate estimateError(const Results *results, double *field);
// Of the last residual's stress forces on the displacement, J.
double internalWork(const Solid *solid);
