// The force imbalance of every control volume, and its derivative.
#pragma once

#include "linearAlgebra/blockMatrix.h"
#include "linearAlgebra/sparseMatrix.h"
#include "solidModels/solid.h"

// Sums of magnitudes over all ranks, in N.
typedef struct {
    double imbalance; // not a number if a cell is inside out, or the law cannot go on
    double applied;   // tractions, pressures, body forces and inertia
    double carried;   // the same, and the reactions
    double roundOff;  // the imbalance that double precision cannot resolve
    double squares;   // of the residual
} Balance;

// Collective. Gives the net force on each node in its free directions, as unknownCount() numbers,
// and sets what the solid keeps from its last residual.
Balance findResidual(Solid *solid, double *residual);
// Collective. The same at the last accepted step, for the solid's sake alone: no time passes.
void recallForces(Solid *solid);

// In stressForces.c, down to surfaceDeformation().
// Sets `stressForce`, `pointState` and the follower loads from the present gradients. In an
// implicit model, returns the sum of the sizes of the flux points' forces.
double findStressForces(Solid *solid, double step);

// A batch of flux points or of cells, with room for its answers.
typedef struct {
    LawBatch batch;
    Tensor gradients[BATCH_SIZE], stresses[BATCH_SIZE], thinning[BATCH_SIZE];
    double meanStresses[BATCH_SIZE];
    Locality localities[BATCH_SIZE];
    Surroundings surroundings[BATCH_SIZE];
    Quad jumps[BATCH_SIZE]; // at flux points
} Workspace;

// At a flux point. A surface needs it too, where it slides under pressure.
static inline bool resistsHourglassing(const Solid *solid, int point)
{
    const Discretisation *d = solid->d;
    return point < d->firstSurface ||
           (point < d->firstHoop && (solid->loads[point - d->firstSurface].canTouch ||
                                     (isExplicit(solid) && d->flux[point].isRoller)));
}

// The law at up to BATCH_SIZE integration points from `first`, over a step. `tangents` may be NULL.
void respondAtPoints(const Solid *solid, int first, double step, double *newState,
                     Tangent *tangents, Workspace *work);
// The same, but before `end`.
void respondBetween(const Solid *solid, int first, int end, double step, double *newState,
                    Tangent *tangents, Workspace *work);
// The same on surface faces alone, with their own mean stress. Sets their follower loads.
void respondOnSurface(Solid *solid, int firstFace, double step, Workspace *work);
// The same in cells.
void respondInCells(const Solid *solid, int first, double step, double *newState, Workspace *work);
// F of a surface face: its own along the surface, and the flux point's in unsolved directions.
Tensor surfaceDeformation(const Solid *solid, int surfaceFace, Tensor pointGradient);

// −∂residual/∂unknowns at the last residual, with a stiffness on the diagonal for each fixed
// direction and each pin. In jacobian.c.
SparseMatrix findJacobian(const Solid *solid);
BlockMatrix findJacobianBlocks(const Solid *solid);

// The equation for the mean stress, in pressure.c.
// Sets its part of `residual`, and returns the round-off in it.
double addPressureResidual(Solid *solid, double *residual);
// Its part of −∂residual for a node, from the node's own terms and from one flux point.
void addVolumeDerivatives(const Solid *solid, int cell, BlockRow *row);
void addSmoothingDerivatives(const Solid *solid, int point, double factor, BlockRow *row);
// Add the derivatives of slope:(a cell's gradient), and of reach·(a node's slope of pressure).
void addDilationDerivatives(const Solid *solid, int cell, Tensor slope, BlockRow *row);
void addSlopeDerivatives(const Discretisation *d, int node, Vector reach, BlockRow *row);
// An estimate of a node's diagonal in the Schur complement.
double pressureDiagonal(const Solid *solid, int node);
