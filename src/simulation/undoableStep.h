// Steps that can be undone.
// A calling program or a coupling opens one, solves it as often as it needs, and then closes or
// undoes it. All are collective.
#pragma once

#include "simulation/simulation.h"

// Advances the clock, by the case's own step if `step` is 0.
void openUndoableStep(Simulation *simulation, double step);
// Solves the open step. Fails if it does not converge.
Convergence solveUndoableStep(Simulation *simulation);
void undoStep(Simulation *simulation);
void closeUndoableStep(Simulation *simulation);
Results *freshResults(Simulation *simulation);
