// Where cells or surface faces are tied, their loads and supports pass to the nodes that they
// follow, and those nodes' reactions pass back to the faces.
//
// Holding the nodes and finding the reactions are collective.
#pragma once

#include "solid/solid.h"

// After the faces' loads. Returns whether the supports have changed on this rank.
bool holdTiedNodes(Solid *solid);
// Whether a constraint holds one of its points, so that its traction is not its load alone.
bool touchesConstraint(const Solid *solid, int surfaceFace);
// The sum of all constraints' forces on the solid.
Vector constraintReaction(const Solid *solid);
// What it asks now.
Prescription constraintAt(const Solid *solid, const PointConstraint *c, Vector position);
// All that holds a point, as one projector and one displacement.
Prescription prescriptionOf(const Hold *hold);
void addPrescription(Prescription *sum, Prescription prescription);
// Fails unless a point that has those prescriptions on it can obey the constraint.
void checkConstraintIsMet(const Solid *solid, const PointConstraint *c, int point,
                          const Hold *hold);
// After the stress forces: sets `forces.onNodes`, `forces.reaction` and `forces.onFaces`.
void findReactions(Solid *solid);
