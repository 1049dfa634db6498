// Rows of a matrix across interfaces: a follower's row and column pass to its twin.
// An assembly wraps its RowMaker in these, and takes each row from here.
#pragma once

#include "discretisation/blockRow.h"

// Adds an owned node's row, as if it had no twin.
typedef struct {
    void (*add)(const void *context, int node, BlockRow *row);
    const void *context;
} RowMaker;

typedef struct BondedRows BondedRows;

// Collective. The displacement and the scalar are bonded as in isBondedTo().
BondedRows *bondRows(const Discretisation *d, RowMaker maker, const bool *bondsScalar);
// The discretisation's halo, and the nodes that other ranks' rows have added to it.
const Halo *haloOfBonds(const BondedRows *bonds);
// With columns in that halo. What a follower passes on is left empty.
void addBondedRow(BondedRows *bonds, int node, BlockRow *row);
