// Cracks as fields and in the log. Both are collective.
// They take the states of the last residual.
#pragma once

#include "discretisation/nodeFields.h"
#include "physics/fracture/cohesiveForces.h"

void writeCracks(const Fracture *fracture, Destination destination);
void logCracks(const Fracture *fracture);
