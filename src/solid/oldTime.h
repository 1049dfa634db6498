// The solid's old time: accepting a step into it, and going back to it.
// A substep that converges is accepted, and one that fails returns to it.
#pragma once

#include "solid/solid.h"

// All are collective.

// Makes the present unknowns the old time, at the start of a run.
void startOldTime(Solid *solid, double time);
// Only copies the unknowns into it.
void copyPresent(Solid *solid);
// Makes the last residual's state the old time.
void acceptStep(Solid *solid);
// Sets the unknowns back to the old time's.
void returnToOldTime(Solid *solid);
// For a last step that is no guide to the next.
void forgetIncrements(Solid *solid);
// Copy the added loads from the old time, and to it.
void keepAddedLoads(Solid *solid);
void acceptAddedLoads(Solid *solid);

// Adds the last substep's change of the unknowns again, times a ratio.
void repeatLastStep(Solid *solid, double ratio);
