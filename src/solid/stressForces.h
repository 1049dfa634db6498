// The law at integration points and in cells, and the forces that follow: the heart of every
// residual.
//
// The laws answer in batches, in a Workspace that the caller keeps on its stack.
#pragma once

#include "solid/solid.h"

// A batch of flux points or of cells, with room for its answers.
typedef struct {
    LawBatch batch;
    Tensor gradients[BATCH_SIZE], stresses[BATCH_SIZE], thinning[BATCH_SIZE];
    double meanStresses[BATCH_SIZE];
    MaterialPoint points[BATCH_SIZE];
    Surroundings surroundings[BATCH_SIZE];
    Quad jumps[BATCH_SIZE]; // at flux points
} Workspace;

// At a flux point. A surface needs it too, where it slides under pressure.
static inline bool resistsHourglassing(const Solid *solid, int point)
{
    const Discretisation *d = solid->d;
    return point < d->firstSurface ||
           (point < d->nFacePoints && (solid->loads.faces[point - d->firstSurface].canTouch ||
                                       (isExplicit(solid) && d->flux[point].isRoller)));
}

// Sets `forces.stress`, `pointState` and the follower loads from the present gradients. In an
// implicit model, returns the sum of the sizes of the flux points' forces.
double findStressForces(Solid *solid, double step);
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
