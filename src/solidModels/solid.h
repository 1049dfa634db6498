// A solid, its loads and its present displacement.
#pragma once

#include "boundaryConditions/condition.h"
#include "discretisation/faceGradient.h"
#include "materialLaws/material.h"

// A rigid motion that no support resists: u = translation + rotation × (x − centre).
typedef struct {
    int body;
    Vector translation, rotation, centre;
    int pinnedCell, pinnedComponent; // held in the matrix; the cell is -1 on other ranks
} FreeMotion;

typedef struct {
    const Mesh *mesh;
    Discretisation *d;
    Material material;
    Condition *conditions; // for each common patch
    Vector gravity;
    Load bodyLoad; // N/m³
    Place bodyLoadPlace, fieldPlace;

    double time, step;
    FaceLoad *loads;   // on each surface face
    Vector *bodyForce; // N, on each cell
    Tensor *mobility;  // for each local node after the cells: the projector on its free directions
    bool supportsChanged;

    int *body; // of each cell
    int nBodies;
    FreeMotion *freeMotions; // orthonormal over the volume, and in order of body
    int *freeMotionStart;    // for each body, and then their number

    Vector *u, *uOld;     // on local nodes
    Tensor *gradients;    // from the last residual
    Vector *surfaceForce; // likewise: N, on each surface face
    double *stiffness;    // N/m: a scale for each owned node
} Solid;

// At rest. The caller sets the material, the conditions and the body loads, and then calls
// prepareSolid().
Solid *newSolid(const Mesh *mesh);
void prepareSolid(Solid *solid);

// Solvers see each owned node's displacement as `blockSize` components in the space's basis.
static inline int blockSize(const Solid *solid)
{
    return solid->mesh->space.nDimensions;
}

static inline int unknownCount(const Solid *solid)
{
    return solid->d->nNodes * blockSize(solid);
}

static inline Vector keepFree(const Solid *solid, int node, Vector a)
{
    return node < solid->d->nCells ? a : apply(solid->mobility[node - solid->d->nCells], a);
}

static inline int bodyOfNode(const Solid *solid, int node)
{
    return solid->body[cellOfNode(solid->d, node)];
}

Vector unpackNode(const Solid *solid, const double *unknowns, int node);
void packNode(const Solid *solid, Vector value, double *unknowns, int node);
// u = start + factor · step, in the free directions. Collective.
void moveSolid(Solid *solid, const Vector *start, double factor, const double *step);

// In loads.c. Collective: evaluates the loads, and moves fixed faces to where they belong.
void setLoads(Solid *solid, double time, double step);
FaceLoad loadAtPosition(const Solid *solid, int patch, int surfaceFace, Vector position);
// The force that the traction and pressure put on a surface face.
Vector appliedForce(const Solid *solid, int surfaceFace);
// Of its spring and dashpot together, in N/m.
Tensor supportStiffness(const Solid *solid, int surfaceFace);
