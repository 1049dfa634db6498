// What a solid keeps besides its nodes' values, where each cell has a polynomial: see
// CellOperations. This folder has the forces and the matrices of such cells.
#pragma once

#include "solid/solid.h"

// Of a cell's linear part, at the old time.
typedef struct {
    Tensor increment, velocity, velocityIncrement, acceleration;
} SlopeMotion;

typedef struct Cells {
    int *nodeStart;          // of each cell, in a list of all their nodes; and then its length
    int mostNodes, mostRows; // of a cell: on this rank, and with its points on any

    // The stabilisers', if a material can yield; else NULL.
    Vector *slips, *oldSlips;         // for each in that list
    double *strengths, *oldStrengths; // Pa; zero until the cell has flowed

    // With inertia or damping; else NULL.
    Tensor *oldSlopes;
    SlopeMotion *motions;
    double rotaryInertia; // N: the sum of the sizes of those slopes' forces, on this rank

    Tensor *thinning; // in finite plane stress: the mean gradient out of the plane; else NULL
} Cells;

// All are collective. The first comes before the integration points get their state.
void prepareCells(Solid *solid);
// As findStressForces().
double findCellForces(Solid *solid, double step);
// Makes the last residual's state that of the old time.
void acceptCellStates(Solid *solid);

// To the same solid, once more of its faces are loose.
void carryCellStates(const Solid *former, const Solid *solid);

// The force that a cell's stress needs from one of its faces. `room` is over the local nodes.
Vector forceThroughFace(const Solid *solid, int cell, int face, Vector *room);
// For a checkpoint, of rows that belong to the cells in turn. `start` has each cell's first.
int *keysInCells(const Solid *solid, const int *start);
