// The error that the mesh leaves in a solution, as a share of the solution, in the energy norm.
// It is found from fresh results when first asked for. See docs/errorEstimate.md.
#pragma once

#include "results/results.h"

typedef struct ErrorEstimate {
    double error;     // all of it
    double imbalance; // the part that the balances of energy and moment show
    double energy;    // twice the complementary energy of the stress, J
    Vector worst;     // the centre of the cell that adds most
    double *field;    // each cell's error in stress, over the root mean square stress of the solid
} ErrorEstimate;

// Both are collective.
// It lasts until the results are updated.
const ErrorEstimate *estimateError(Results *results);
// Of the last residual's stress forces on the displacement, J.
double internalWork(const Solid *solid);
