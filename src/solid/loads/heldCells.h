// cellDisplacements: cells that are held where they are asked to be.
// The residual takes the force of each one's spring, and the Jacobian its stiffness.
#pragma once

#include "solid/solid.h"

// N/m; zero unless the node is such a cell.
double heldCellStiffness(const Solid *solid, int node);
// Of its spring, in N; zero on other ranks.
Vector heldCellForce(const Solid *solid, const HeldCell *held);
