// The displacement, the velocity and the history that a run starts from.
// They come from the time's fields, and then from its checkpoint if it has one. Both are
// collective.
#pragma once

#include "simulation/simulation.h"
#include "solid/inputs.h"

// Sets the unknowns and the old time from the clock's time. `field` is its D or DD.
void readInitialFields(Simulation *simulation, const Inputs *inputs);
// The same from a later time, with no conditions. False if it has no displacement.
bool readStoredFields(Simulation *simulation);
