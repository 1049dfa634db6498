// Rows of the Jacobian pass to other nodes as forces do in collectForces().
// The Jacobian's assembly takes each node's row from here if the variant acts on ghosts.
#pragma once

#include "solid/jacobian.h"

typedef struct SharedRows SharedRows;

// Collective.
SharedRows *shareRows(const Solid *solid, const Derivatives *derivatives);
// The solid's halo, and the nodes that other ranks' rows have added to it.
const Halo *haloOfRows(const SharedRows *shared);
// An owned node's whole row, with constrained columns in that halo.
void addSharedRow(SharedRows *shared, int node, BlockRow *row);
