// Inertia and mass damping act on the linear part of a cell's polynomial: its mean, which is the
// cell's own node, and its slope. The time scheme is applied to those alone, so the motions of the
// faces that have no mass cannot ring.
#pragma once

#include "solid/cells/cellMatrix.h"

// Each does nothing in a solid with neither. The ghosts of the displacement must be fresh.
// Adds to `forces`, which are over the local nodes.
void addInertiaForces(const Solid *solid, Vector *forces);
void addMassTerms(const CellMatrix *m);
// Takes the old time's slopes from the present displacement.
void recallCellMotions(const Solid *solid);
// Collective. Takes their velocity from the nodes', at the start of a run.
void startCellMotions(const Solid *solid);
// Keeps only the acceleration of the step just solved.
void keepCellAccelerations(const Solid *solid);
void acceptCellMotions(const Solid *solid);
// Of this rank's cells, at the old time.
double kineticEnergyOfCells(const Solid *solid);

// The centrifugal force of the displacement itself, in finite strain.
void addSpinForces(const Solid *solid, Vector *forces);

// The mass matrix is BᵀB, where B gives the linear part of a motion at each integration point,
// times the root of that point's mass. These are that root, B, and Bᵀ. Their nodes are the local
// ones.
double rootOfMass(const Solid *solid, int point);
void weighMotion(const Solid *solid, const Vector *u, Vector *atPoints);
void addWeighedForces(const Solid *solid, const Vector *atPoints, Vector *forces);
