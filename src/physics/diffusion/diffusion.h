// The diffusion of a scalar φ, which heat, moisture and pore flow share. It has a value in each
// cell and on each surface face. The flow across a face is k [|S|/(n·d) (φ_N − φ_P) + (S −
// |S|/(n·d) d)·∇φ]. Cells with polynomials have cellDiffusion.h instead.
#pragma once

#include "discretisation/bondedRows.h"
#include "linearAlgebra/sparseMatrix.h"
#include "physics/diffusion/scalarConditions.h"

typedef struct {
    const Discretisation *d; // the default's flux points, or cells with polynomials
    const bool *conducts;    // each material
    const Condition *conditions;
    int order; // in time; 0 for a steady state
    Incidence incidence;
    int *region, nRegions; // of each cell that conducts: the pieces that nothing flows between
    double *conductivity;  // at each flux point, or in each such cell; for the caller to set
    double *atEnds;        // or NULL: where that is a mean over φ, k at the point's two nodes
    Vector *slopes;
    struct CellDiffusion *cells; // or NULL

    // The step being solved: content changes at `rate` times its gain, less `memory` times the
    // last.
    double rate, memory;
    ScalarLoad *loads; // on each surface face
} Diffusion;

// Sums of sizes on this rank.
typedef struct {
    double carried, roundOff;
} Flows;

// `conducts` is NULL if all materials do.
Diffusion *newDiffusion(const Discretisation *d, const Condition *conditions, int order,
                        const bool *conducts);
// `stepBefore` may be 0. Returns whether the rate has changed.
bool beginDiffusionStep(Diffusion *diffusion, double time, double step, double stepBefore);
bool conductsAt(const Diffusion *diffusion, int node);
// Its value is neither fixed nor its twin's.
bool isFreeValue(const Diffusion *diffusion, int node);

// Into a surface face. Sets `derivative` to minus its derivative.
double flowFromOutside(const Diffusion *diffusion, int k, double value, double *derivative);

// The rest are collective but for addInflowDerivatives(), and their arrays are over the local
// nodes.
void holdFixedValues(const Diffusion *diffusion, double *values);
// Sets the flow into each node, from its neighbours and from outside.
Flows findInflows(const Diffusion *diffusion, const double *values, double *inflows);
// Passes the followers' imbalances to their twins, and clears those of nodes that are not free.
void keepFreeImbalances(const Diffusion *diffusion, double *imbalances);
// Adds factor · −∂inflow/∂φ to the row's scalar part.
void addInflowDerivatives(const Diffusion *diffusion, const double *values, int node, double factor,
                          BlockRow *row);
// Of the scalar part of those rows.
SparseMatrix scalarMatrix(const Diffusion *diffusion, RowMaker maker);
// Finds a cell in a region whose level nothing decides: no patch, and no node of `stores`, which
// may be NULL. Its value is infinite if there is none.
Least findUnanchored(const Diffusion *diffusion, const bool *stores);
// Under a title, the flow in through each patch that is not closed.
void logInflows(const Diffusion *diffusion, const double *values, const char *title);
// Such as "transient (Euler)".
const char *describeRateScheme(const Diffusion *diffusion);
