// Carries cell values to other positions.
// Fill a CellField's values, share it, and extrapolate from any cell.
#pragma once

#include "discretisation/discretisation.h"

// `width` numbers for each local node, of which the cells' are given. Their slopes are found from
// the neighbours as needed, unless the cells have their own.
typedef struct {
    const Discretisation *d;
    int width;
    double *values;
    struct LastSlopes *last;
    Vector *slopes; // `width` for each owned cell; or NULL
} CellField;

// A cell's slope is Σ slopeWeight() times the difference to each cell in its stencil. It is zero in
// a direction in which there are no other cells.
Tensor slopeSolver(const Discretisation *d, int cell);

static inline Vector slopeWeight(Tensor solver, const StencilEntry *entry)
{
    return apply(solver, scale(1 / dot(entry->offset, entry->offset), entry->offset));
}

CellField newCellField(const Discretisation *d, int width);
void addOwnSlopes(CellField *field);
void releaseCellField(const CellField *field);
// Collective. Once the cells have their values.
void shareCellField(const CellField *field);
// By the node's own stencil, for a field that has values on the surface too.
Vector scalarSlope(const Discretisation *d, const double *values, int node);
// Of a surface node, by its own stencil or its slopes; right only along the face.
// The ghosts of `u` must be fresh.
Tensor surfaceGradient(const Discretisation *d, int node, const Vector *u);
// Of each of a cell's numbers.
void findCellSlopes(const CellField *field, int cell, Vector *slopes);
// The value of `node`, moved by `offset` along the slopes of `cell`.
void extrapolate(const CellField *field, int node, int cell, Vector offset, double *result);

// Where a symmetry plane meets a true surface, the stress on that surface is the accurate one.
static inline double samplingWeight(const Discretisation *d, int node)
{
    return node >= d->nCells && d->flux[d->firstSurface + node - d->nCells].isRoller ? 1e-6 : 1;
}

// A position, and this rank's nodes to sample it from: the cells that it lies in or is just
// outside, or their surface faces where it lies on those.
typedef struct {
    Vector position;
    int *nodes;
    int nNodes;
    bool isInside;
} Probe;

// Collective.
Probe *locateProbes(const Discretisation *d, const Vector *positions, int count);
// Collective. This rank's index of the mesh point nearest to a position; -1 on all other ranks.
int nearestPoint(const Mesh *mesh, Vector position, Vector *found);
