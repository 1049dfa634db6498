// What a support asks of the slopes of its faces.
//
// A condition that has a value anywhere is projected on the face's functions, with a normal that
// turns as the patch does. That normal, and a list of values, get slopes from the faces that share
// a point. On a curved roller or foundation, a body that slides tilts each flat facet, so only the
// slopes along which the patch is straight are held.
//
// The consistent loads call it for each patch.
#pragma once

#include "solid/solid.h"

// Collective. Holds the faces of a patch; returns as setConsistentLoads().
bool holdFaceSlopes(Solid *solid, int patch);
