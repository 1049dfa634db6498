// One row of the Jacobian, and what each flux point adds to it.
// Add to a node's blocks in any order, hand the row to a matrix, and clear it.
#pragma once

#include "discretisation/faceGradient.h"

// Derivatives of a node's force (u) and scalar equation (p), by a node's displacement and scalar.
typedef struct {
    Tensor uu;
    Vector up, pu;
    double pp;
} Block;

// A row of blocks under assembly.
typedef struct {
    int *slot; // for each local node: its place in `nodes`, plus one; or 0
    int *nodes;
    Block *blocks;
    int count, room;
} BlockRow;

void growRow(BlockRow *row);
void clearRow(BlockRow *row);

// Starts from zero if the node is new to the row. Valid until the next call.
static inline Block *blockOf(BlockRow *row, int node)
{
    if (row->slot[node] == 0) {
        if (row->count == row->room)
            growRow(row);
        row->nodes[row->count] = node;
        row->blocks[row->count] = (Block){0};
        row->slot[node] = ++row->count;
    }
    return &row->blocks[row->slot[node] - 1];
}

static inline void addToRow(BlockRow *row, int node, double factor, Tensor uu)
{
    Block *sum = blockOf(row, node);
    sum->uu = tensorAddScaled(sum->uu, factor, uu);
}

// Each adds factor · ∂force/∂u to the row: for a flux point, and for a node's own gradient.
void addForceDerivatives(const Discretisation *d, int point, const PointTangent *tangents,
                         double factor, BlockRow *row);
void addGradientDerivatives(const Discretisation *d, int node, const ForceTangent *tangent,
                            double factor, BlockRow *row);
void addStabiliserDerivatives(const Discretisation *d, int point, double factor, BlockRow *row);

// Add to the scalar's equation the derivatives of tangent:(a cell's gradient), and of
// reach·(a node's slope of the scalar).
void addDilationDerivatives(const Discretisation *d, int cell, Tensor tangent, BlockRow *row);
void addSlopeDerivatives(const Discretisation *d, int node, Vector reach, BlockRow *row);
