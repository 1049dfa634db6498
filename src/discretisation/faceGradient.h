// The damped gradient at a flux point: G = Ḡ + (A j) ⊗ n, with the jump
// j = (u_right − u_left − ½(G_left + G_right)·d)/(n·d). See docs/method.md.
#pragma once

#include "discretisation/discretisation.h"

// A; `spread` is the face's faceSpread().
Tensor dampingTensor(const Space *space, const FluxPoint *point, Tensor spread, bool onSurface);

// For a surface face that is held in its normal direction alone. Both parts of its shear are then
// carried from the cell to the face in full, or stress would be first order beside a symmetry
// plane.
void makeRoller(FluxPoint *point);

// For every node that has a stencil. The ghosts of `u` must be fresh.
void findNodeGradients(const Discretisation *d, const Vector *u, Tensor *gradients);
// With the hoop strain, in a wedge.
Tensor gradientInCell(const Discretisation *d, int cell, const Vector *u, const Tensor *gradients);
Tensor gradientAtPoint(const Discretisation *d, int point, const Vector *u,
                       const Tensor *gradients);
Vector forceAtPoint(const Discretisation *d, int point, const Tensor *stress);

// ∂force/∂G: the change of force is Σ_l byColumn[l]·(column l of the change of G).
typedef struct {
    Tensor byColumn[3];
} ForceSlope;

// `tangent` holds ∂stress[i][j]/∂G[k][l] in row 3i + j and column 3k + l.
ForceSlope forceSlope(const Discretisation *d, int point, const double *tangent);

// A row of 3 × 3 blocks under assembly.
typedef struct {
    int *slot; // for each local node: its place in `nodes`, plus one; or 0
    int *nodes;
    Tensor *blocks;
    int count;
} BlockRow;

// Starts from zero if the node is new to the row. Valid until the next call.
Tensor *blockOf(BlockRow *row, int node);
// Adds factor · ∂force/∂u of a flux point to the row.
void addForceDerivatives(const Discretisation *d, int point, const ForceSlope *slope, double factor,
                         BlockRow *row);
