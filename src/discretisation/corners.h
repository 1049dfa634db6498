// A corner is the part of a cell's surface that belongs to one nodal solver: each face is shared
// among its points by their linear shape functions N.
#pragma once

#include "discretisation/nodalSolvers.h"

// For the force of a linear stress: ∫ N P·n dA = P·area + Σ moment[k][j] ∂P_ij/∂x_k.
typedef struct {
    Vector area, offset; // the point's, from the cell's centre
    Tensor moment;
} CornerShape;

typedef struct {
    int point, face; // the latter among the surface faces
    double share;    // of the face's area
    Vector position;
} SurfaceCorner;

// Those of cell c run from start[c] to start[c + 1].
typedef struct {
    NodalSolvers points;
    int *start, *point;
    CornerShape *shape;
    Quad *weights;   // of the point's value: in the cell's gradient, and then in its centre's value
    Tensor *normals; // ∫ N n ⊗ n dA
    SurfaceCorner *onSurface;
    int nOnSurface;
} Corners;

// Collective.
Corners findCorners(const Discretisation *d);
