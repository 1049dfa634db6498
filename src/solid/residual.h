// The force imbalance of every control volume.
// Newton's method brings it to zero. The Balance that comes with it says how near that is.
#pragma once

#include "solid/solid.h"

// Sums of magnitudes over all ranks, in N.
typedef struct {
    double imbalance; // not a number if a cell is inside out, or the law cannot go on
    double applied;   // tractions, pressures, body forces and inertia
    double carried;   // the same, and the reactions
    double roundOff;  // the imbalance that double precision cannot resolve
    double squares;   // of the residual
} Balance;

// Collective. Gives the net force on each node in its free directions, as unknownCount() numbers,
// and sets what the solid keeps from its last residual.
Balance findResidual(Solid *solid, double *residual);
// Collective. The same at the last accepted step, for the solid's sake alone: no time passes.
void recallForces(Solid *solid);
