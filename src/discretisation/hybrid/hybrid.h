// Hybrid finite volumes: a cell sees only its own faces. Each face has a node for each of its
// functions, and each cell one for its mean displacement. A face's balance makes its force and its
// moments the same from both sides. docs/hybrid.md has the theory.
//
// A surface face's mean is its usual node. All other nodes of faces are added ones, and the two
// surface nodes of an interface only copy their face's mean.
#pragma once

#include "discretisation/hybrid/cellPolynomials.h"

// The factors of the two stabilising energies, β μ/h Σ ∫ j·M̂ j dA and γ μ ∫ |G − ∇q|² dV. Halving
// β moves no result by over 3%. γ keeps G a gradient, which thin cells need when they turn far.
#define JUMP_FACTOR 20
#define CURL_FACTOR 30

typedef struct {
    int mean, firstMoment; // the moments are numbered in sequence
    int count;             // zero if the face has none, as in an empty patch
} FaceNodes;

typedef struct Hybrid {
    FaceNodes *faces;
    CellFrame *frames;
    int *start; // of each cell's nodes and shapes, which come face by face
    int *nodes;
    NodeShape *shapes;
    QuadraturePoint *quadrature; // room for one face's, and likewise
    SurfacePoint *surfacePoints;
    double *room; // for one cell's stiffness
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
