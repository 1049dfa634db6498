// The mean stress p as an unknown that is linear in each cell, for a material that keeps its
// volume. With N = (1, x − centroid), its equations are ∫ N (J − J(p)) dV = 0. That leaves a cell
// no more constraints than it can meet, and lets Newton's method take long steps.
#pragma once

#include "solid/cells/cellMatrix.h"
#include "solid/stressForces.h"

// Gives the solid its `inCells`, if a material asks for them.
void prepareCellPressures(Solid *solid);
double meanStressAt(const Solid *solid, const Site *site);
// Of a batch of integration points, to the residual in `inCells`.
void addVolumeErrors(const Solid *solid, int first, const Workspace *work);
// Its rows and columns of a cell's matrix, given the gradient at each point.
void addPressureTerms(const CellMatrix *m, const Tensor *gradients);
