// Diffusion in cells with polynomials. The scalar has a value on each of a cell's nodes, as a
// component of the displacement has. Storage and sources act on the cell's mean, and a condition on
// a face's. Where k depends on the scalar, the flow follows Kirchhoff's potential ∫ k dφ, so steady
// flow is still a linear problem with one solution.
#pragma once

#include "linearAlgebra/condensedFactors.h"
#include "physics/diffusion/diffusion.h"

// At one node of a cell. A slope has those of its face's mean.
typedef struct {
    double secant;          // the mean of k from the cell's value to the node's; a slope's is k
    double own, derivative; // k and ∂k/∂φ
} NodeConductivity;

typedef struct CellDiffusion {
    Lists nodes;               // of each cell. Across a loose face, both sides have the same mean
    Dense *laplacians;         // over those, in m; empty if the cell does not conduct
    double *nConducting;       // cells, at each local node
    NodeConductivity *varying; // beside `nodes`, for the caller to set; or NULL
    struct InterfaceLinks *links; // across interfaces; or NULL
} CellDiffusion;

// All are collective but addCellDerivatives().
CellDiffusion *newCellDiffusion(const Diffusion *diffusion);
// Sets the flow into each node from its cells.
Flows findCellFlows(const Diffusion *diffusion, const double *values, double *inflows);
// Adds factor · −∂inflow/∂φ to every `size`-th row and column of a cell's matrix, from `size` − 1.
// A node that is not free gets a one on the diagonal instead.
void addCellDerivatives(const Diffusion *diffusion, const double *values, int cell, double factor,
                        int size, Dense matrix);
// Gives the faces between cells their values, from those of the cells and the surface.
void extendToFaces(const Diffusion *diffusion, double *values);
// Of those derivatives, with `storage` more for each cell's mean.
CondensedFactors *factoriseDiffusion(const Diffusion *diffusion, const double *values,
                                     const double *storage, bool isLinear);
