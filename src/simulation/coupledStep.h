// The exchanges between the solid and a fluid in one step.
// Begin the step, guess the motion and exchange until the two agree, and then end it.
#pragma once

#include "simulation/simulation.h"

// All are collective, whoever runs the fluid. Their arrays
// are for the points and faces of the fluid that this rank supplied.
Dict *readCouplingFile(const Simulation *simulation);
// `motion` is the fluid's at the start.
void startCoupling(Simulation *simulation, CouplingSettings settings, const Surface *fluid,
                   const Vector *motion);
void logCoupling(const Simulation *simulation);
void beginCoupledStep(Simulation *simulation, double step);
void guessedMotion(const Simulation *simulation, Vector *motion);
// Takes the forces of the guess, and returns whether the solid agrees with it. If not, there is a
// new guess, or a failure.
bool exchangeWithFluid(Simulation *simulation, const Vector *forces);
// For a guess that the fluid could not take. Makes a milder one, or passes the failure on.
void retreatFrom(Simulation *simulation, const Failure *failure);
// Only solves the solid under those forces, and measures the gap.
void answerFluid(Simulation *simulation, const Vector *forces);
// Accepts the last answer.
void endCoupledStep(Simulation *simulation);
