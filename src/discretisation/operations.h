// What the solid asks of any discretisation. Each family fills one table: fluxPoints.h has those
// whose law is evaluated on the faces of control volumes, and hybrid/ has the hybrid volumes.
//
// An integration point has a linear form that gives its gradient from the nodes' displacements, and
// one that scatters its stress to the nodes' forces. Arrays of those are over the local nodes.
#pragma once

#include "core/parallel.h"
#include "core/quad.h"
#include "linearAlgebra/dense.h"

struct Discretisation;

// The most nodes that one face has: its mean, two slopes, and its warp.
enum { MOST_FACE_NODES = 4 };

// The displacement at a surface point is Σ shape[i] u[nodes[i]], and a force there is shared out
// likewise.
typedef struct {
    Vector position, area;
    double shape[MOST_FACE_NODES];
} SurfacePoint;

typedef struct {
    int nodes[MOST_FACE_NODES], nNodes; // the face's mean first
    const SurfacePoint *points;         // valid until the next operation
    int nPoints;
    Vector slopes[MOST_FACE_NODES]; // of the shapes
} SurfaceRule;

// The gradient along a surface face is Σ u[nodes[i]] ⊗ weights[i].
typedef struct {
    int count, nodes[2];
    Vector weights[2];
} FaceSlopes;

// How a cell resists the part of its nodes' motion that its polynomial does not follow. Beside a
// material that flows, that resistance yields too, and its nodes then slip.
typedef struct {
    double modulus, strength; // Pa
    double hardening;         // the share of the modulus that is left beyond the strength
    const Vector *oldSlips;   // for each of the cell's nodes; NULL if it cannot yield
} Stabiliser;

// For a discretisation that has a polynomial in each cell, and whose stiffness is the sum of a
// matrix for each. A cell's integration points are numbered in sequence.
typedef struct {
    // Returns how many nodes the cell has. Its own is the last.
    int (*listNodes)(const struct Discretisation *d, int cell, const int **nodes);
    // The displacement at a position is Σ shape[i] u[nodes[i]].
    void (*findShape)(const struct Discretisation *d, int cell, Vector position, double *shape);
    // Its mean gradient is Σ u[nodes[i]] ⊗ slopes[i].
    void (*findSlopes)(const struct Discretisation *d, int cell, Vector *slopes);
    // The same of a scalar that has values on all those nodes.
    Vector (*slopeOfScalar)(const struct Discretisation *d, int cell, const double *values);
    // Adds to a matrix over those nodes that of −∇², with its stabilisation.
    void (*addLaplacian)(const struct Discretisation *d, int cell, Dense matrix);
    // Adds the stabiliser's forces. If it can yield, sets `slips`, and returns the stress that it
    // has reached.
    double (*stabilise)(const struct Discretisation *d, int cell, const Vector *u,
                        const Stabiliser *stabiliser, Vector *slips, Vector *forces);
    // Over those nodes' components in the space's basis. `tangents` has 81 numbers for each point:
    // ∂stress[i][j]/∂G[k][l] in row 3i + j and column 3k + l. The matrix lasts until the next.
    Dense (*findStiffness)(const struct Discretisation *d, int cell, const Vector *u,
                           const double *tangents, const Stabiliser *stabiliser);
    // Sets ∂/∂u of ∫ stress:G dV for each of those nodes, given a stress at each point.
    void (*integrateStress)(const struct Discretisation *d, int cell, const Tensor *stresses,
                            Vector *work);
    // Collective. Gives more points to the cells that span a wall, in the materials that are
    // chosen.
    void (*refinePoints)(struct Discretisation *d, const bool *isChosen);
    SurfaceRule (*findSurfaceRule)(const struct Discretisation *d, int surfaceFace);
    FaceSlopes (*slopesOfFace)(const struct Discretisation *d, int surfaceFace);
    // The node that is the mean of a cell's side of one of its faces.
    int (*meanOfSide)(const struct Discretisation *d, int cell, int face);
    // A face's nodes besides its mean, and if it is loose its twin's; else -1. Returns how many.
    int (*pairSlopes)(const struct Discretisation *d, int surfaceFace, int *own, int *twins);
    // From a cell or a surface face. `held` projects on the directions that a support holds.
    Vector (*displacementNear)(const struct Discretisation *d, const Vector *u, int node,
                               Vector position, Tensor held);
    // The linear fit to `width` numbers at each of the cell's points: at its centre, and its
    // slopes.
    void (*fitCell)(const struct Discretisation *d, int cell, int width, const double *atPoints,
                    double *value, Vector *slopes);
    // Collective. For each local node, its value in terms of the displacements of the mesh points,
    // in a continuous field. Those points are numbered by `ids`. A cell's own nodes have none.
    struct Forms (*interpolateFromPoints)(const struct Discretisation *d, const GlobalId *ids);
} CellOperations;

typedef struct {
    // Collective. The first comes before the halo is made, and gives the second its `draft`.
    void *(*addNodes)(struct Discretisation *d);
    void (*build)(struct Discretisation *d, void *draft, const GlobalId *offsets);

    // Collective. Gives the ghosts, and the nodes that follow others, their values.
    void (*spreadValues)(const struct Discretisation *d, Vector *values);
    // Whatever gradientsAtPoints() needs at the nodes. The ghosts of `u` must be fresh.
    void (*findNodeGradients)(const struct Discretisation *d, const Vector *u, Tensor *gradients);
    // At `count` integration points. Only flux points have `jumps`.
    void (*gradientsAtPoints)(const struct Discretisation *d, int first, int count, const Vector *u,
                              const Tensor *gradients, Tensor *results, Quad *jumps);
    // Adds the stabilisation that goes with those points, to their stresses or to the forces.
    // `moduli` are in Pa, for each local node. NULL if the cells have their own.
    void (*stabilise)(const struct Discretisation *d, int first, int count, const Vector *u,
                      const double *moduli, Tensor *stresses, Vector *forces);
    // Adds the forces of those stresses, and returns the sum of their sizes.
    double (*scatterStresses)(const struct Discretisation *d, int first, int count,
                              const Tensor *stresses, Vector *forces);
    // Adds a scale of each node's stiffness, in N/m, given a modulus for each material.
    void (*measureStiffness)(const struct Discretisation *d, const double *moduli,
                             double *stiffness);

    const CellOperations *cells; // or NULL
} Operations;
