// An iteration of Newton's method for a body that only contact holds, which brings it on to its
// support without passing through.
#pragma once

#include "solid/lineSearch.h"
#include "solid/physics.h"

// Collective.
StepOutcome stepOntoSupport(Solid *solid, LineSearch *search);
