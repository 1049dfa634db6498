// Point constraints where the mesh points have no unknowns of their own. A surface face whose
// points are all held is held as a whole, and any other point by anchors.
//
// The consistent loads place them once, move them with the loads, and add their forces.
#pragma once

#include "solid/loads/consistentLoads.h"

void placeAnchors(const Solid *solid, ConsistentLoads *loads);
void addFaceConstraints(const Solid *solid, int surfaceFace, Vector position, FaceLoad *load);
void moveAnchors(Solid *solid);
// Adds to `forces.onNodes`; returns as findConsistentForces().
double addAnchorForces(Solid *solid);
