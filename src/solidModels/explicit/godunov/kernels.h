// The loops over all cells and all points.
// A stage sums the corner forces, solves the points, moves the cells and packs their fields.
#pragma once

#include "solidModels/explicit/godunov/godunov.h"

// Sets `forces`, and adds to `cornerForces` and `drifts`.
void sumCornerForces(const Godunov *g);
// Turns such sums into velocities.
void solvePoints(const Godunov *g, const Quad *sums, Quad *velocities);
// Takes a batch of cells through one stage.
void moveCells(const Godunov *g, int first, double step, bool isSecondStage);
void packFields(const Godunov *g, int first, const Workspace *work);
