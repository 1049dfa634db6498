// The position, the scalars and the state at which a material is asked for its answer. The laws get
// one for each integration point, and properties are evaluated at them.
#pragma once

#include "solid/solid.h"

MaterialPoint materialPointOfNode(const Solid *solid, int node);
// `d` is the solid's, or its `plain`.
MaterialPoint materialPointAt(const Solid *solid, const Discretisation *d, int point);
// Moves a material point's scalars by an offset, along their slopes in a cell.
void carryScalars(const Solid *solid, int cell, Vector offset, double *scalars);
// Of the cell's law at rest, with the properties at a node.
Tangent tangentNear(const Solid *solid, int node);

// A solved scalar's value in a cell with polynomials is its mean. This carries it to the mesh's
// centre, which is not quite the centroid in a warped cell or a wedge.
void centreScalars(const Solid *solid, int cell, double *scalars);
