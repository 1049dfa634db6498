// A node on every face between two cells, for the variants on quadrilaterals and hexahedra.
// They are added before the halo is made, and named after it. All but the pairing are collective.
#pragma once

#include "discretisation/variant.h"

// For each face between two cells, its key in the mesh's files if this rank is to have its nodes,
// or TWIN_HAS_NODES. Any other face is NOT_INNER.
enum { TWIN_HAS_NODES = -1, NOT_INNER = -2 };

int *claimInnerFaces(const Mesh *mesh);
void addFaceNodes(Variant *v);
void nameFaceNodes(Variant *v);
// Opposite faces of a quadrilateral or hexahedral cell. False for any other.
bool pairFaces(const Variant *v, int cell, int pairs[3][2]);
