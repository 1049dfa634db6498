// The boundary conditions of explicitGodunov: the Riemann problem at the points of the surface.
// Each stage loads them and then solves them, in the place of the nodal solver's own answer.
#pragma once

#include "solidModels/explicit/godunov/godunov.h"

// These are collective.
void findBoundaryNodes(Godunov *g);
// Leaves in `pointSums` the sum over all faces, on any rank, of a tensor of theirs.
void sumOverFaces(const Godunov *g, Tensor (*term)(const Godunov *, const SurfaceCorner *, int),
                  int option);
// These are not.
void loadBoundaryNodes(const Godunov *g);
// Of a point, without its obstacles and interfaces.
Vector freeVelocity(const Godunov *g, int i);
// Replaces the velocities of its points, and moves them.
void solveBoundaryNodes(const Godunov *g, double step, bool isSecondStage);
void settleBoundaryNodes(const Godunov *g);
