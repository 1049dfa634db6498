// What changes suddenly as a crack grows: faces break, and new ones are cut. All but the marking
// are collective, and the first two need a solid in balance.
#pragma once

#include "physics/fracture/cohesiveForces.h"

// Breaks the faces whose law drops suddenly, if they have opened that far.
bool breakSpentFaces(const Fracture *fracture);
// Cuts the internal face that is furthest beyond its strength, and any others in its plane that are
// beyond theirs. The loads must then be set again.
bool cutOverstressedFaces(Fracture *fracture);
// For a checkpoint: the loose faces, and those of a symmetry plane that have opened; and the
// reverse.
void markCrackedFaces(const Fracture *fracture, bool *isOpen);
void reopenCracks(Fracture *fracture, bool *isOpen);
