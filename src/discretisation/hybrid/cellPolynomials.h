// A hybrid cell's two polynomials, as forms in its nodes. With ξ its principal coordinates, scaled
// to a mean square of one, and ψ = (1, ξ):
//     G = Σ ψ_m G_m,    G_m = (1/V) Σ_F ∫ ψ_m u_F ⊗ n dA − ū ⊗ ∇ψ_m
// q is the quadratic of mean ū whose gradient is nearest to G. Its monomials are ξ_i, and then
// ξ_i ξ_j − δ_ij.
#pragma once

#include "discretisation/discretisation.h"
#include "discretisation/hybrid/faceFunctions.h"

enum { MOST_MODES = 4, MOST_MONOMIALS = 9 };

// What one of a cell's nodes adds to its polynomials.
typedef struct {
    double mean; // its value when u is 1: one, or zero for a moment
    double area; // of its face, m²; zero for the cell's own
    Vector gradient[MOST_MODES];
    double hoop[3];                     // in a wedge: each mode of G_θθ, for a unit of u_r
    double coefficient[MOST_MONOMIALS]; // in q
    double trace[MOST_MONOMIALS];       // its value when u is that monomial
} NodeShape;

typedef struct {
    Vector centroid;
    Tensor axes; // row i is ∇ξ_i, or zero beyond the solved directions
    double volume;
    Tensor jumpWeight; // M̂/h, in 1/m
} CellFrame;

// One of a cell's faces, with only the functions that have nodes.
typedef struct {
    FaceRule rule;
    double sign; // −1 if it looks into the cell
} CellSide;

static inline int monomialCount(const Space *space)
{
    return space->nDimensions * (space->nDimensions + 3) / 2;
}

static inline Vector principalCoordinates(const CellFrame *frame, Vector position)
{
    return apply(frame->axes, subtract(position, frame->centroid));
}

void evaluateMonomials(const Space *space, Vector xi, double *values);

// Fills a shape for each function of each side, and then one for the cell's mean. Refuses a cell
// that is inside out.
CellFrame shapeCell(const Mesh *mesh, int cell, const CellSide *sides, int nSides,
                    NodeShape *shapes);
// In a wedge, the hoop strain is the linear field nearest to q_r/r. Any more would lock.
void fitHoopStrain(const Space *space, const CellFrame *frame, const Site *sites, int nSites,
                   NodeShape *shapes, int nShapes);
// The share of a node in q, where the monomials have those values.
double shapeValue(const Space *space, const NodeShape *shape, const double *monomials);
