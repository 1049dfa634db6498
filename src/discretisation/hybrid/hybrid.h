// Hybrid finite volumes: a cell sees only its own faces. Each face has a node for each of its
// functions, and each cell one for its mean displacement. A face's balance makes its force and its
// moments the same from both sides. docs/hybrid.md has the theory.
//
// A surface face's mean is its usual node. All other nodes of faces are added ones, and the two
// surface nodes of a bonded interface only copy their face's mean. Each side of a loose face has
// nodes of its own, with the same functions.
#pragma once

#include "discretisation/hybrid/cellPolynomials.h"

typedef struct {
    int mean, firstMoment; // the moments are numbered in sequence
    int count;             // zero if the face has none, as in an empty patch
} FaceNodes;

typedef struct Hybrid {
    FaceNodes *faces;
    FaceNodes *farSides;   // of loose faces, for their neighbours; NULL if there are none
    GlobalId *twinMoments; // of the loose faces that are coupled: the first of the twin's
    CellFrame *frames;
    int *start; // of each cell's nodes and shapes, which come face by face
    int *nodes;
    NodeShape *shapes;
    QuadraturePoint *quadrature; // room for one face's, and likewise
    SurfacePoint *surfacePoints;
    FaceSlopes *faceSlopes; // of each surface face
    double *room;           // for one cell's stiffness
    Vector *spare;          // three for each node of one cell
} Hybrid;

// One cell's part of those.
typedef struct {
    const CellFrame *frame;
    const int *nodes;
    const NodeShape *shapes;
    int count;
} HybridCell;

static inline HybridCell hybridCell(const Discretisation *d, int cell)
{
    const Hybrid *h = d->data;
    return (HybridCell){&h->frames[cell], h->nodes + h->start[cell], h->shapes + h->start[cell],
                        h->start[cell + 1] - h->start[cell]};
}

// Those that a cell has on one of its faces.
static inline FaceNodes nodesOfSide(const Discretisation *d, int cell, int face)
{
    const Hybrid *h = d->data;
    return h->farSides && h->farSides[face].count > 0 && d->mesh->poly->owner[face] != cell
               ? h->farSides[face]
               : h->faces[face];
}

static inline FaceNodes nodesOfSurfaceFace(const Discretisation *d, int surfaceFace)
{
    return nodesOfSide(d, d->surfaceCell[surfaceFace], d->surfaceFace[surfaceFace]);
}

static inline int nodeOfFunction(FaceNodes face, int function)
{
    return function == 0 ? face.mean : face.firstMoment + function - 1;
}

// Less the cell's mean, so that a large translation costs no digits.
static inline Vector relativeValue(HybridCell cell, const Vector *u, int i)
{
    return addScaled(u[cell.nodes[i]], -cell.shapes[i].mean, u[cell.nodes[cell.count - 1]]);
}

// Of q − ū, for each monomial.
static inline void findCoefficients(HybridCell cell, const Vector *u, Vector *coefficients)
{
    memset(coefficients, 0, MOST_MONOMIALS * sizeof *coefficients);
    for (int i = 0; i < cell.count; i++) {
        const Vector value = relativeValue(cell, u, i);
        for (int k = 0; k < MOST_MONOMIALS; k++)
            coefficients[k] = addScaled(coefficients[k], cell.shapes[i].coefficient[k], value);
    }
}

// A node's value, less that which the first `count` monomials of q would give it.
static inline Vector jumpOf(HybridCell cell, const Vector *u, const Vector *coefficients, int count,
                            int i)
{
    Vector jump = relativeValue(cell, u, i);
    for (int k = 0; k < count; k++)
        jump = addScaled(jump, -cell.shapes[i].trace[k], coefficients[k]);
    return jump;
}

// G_0, without the hoop strain.
static inline Tensor meanGradientOf(HybridCell cell, const Vector *u)
{
    Tensor sum = {0};
    for (int i = 0; i < cell.count; i++)
        sum = addOuter(sum, relativeValue(cell, u, i), cell.shapes[i].gradient[0]);
    return sum;
}

// ∂/∂u of Σ modes[m]:G_m, for one node.
static inline Vector workConjugate(const Tensor *modes, const NodeShape *shape)
{
    Vector sum = {0};
    for (int m = 0; m < MOST_MODES; m++)
        sum = add(sum, apply(modes[m], shape->gradient[m]));
    return sum;
}
