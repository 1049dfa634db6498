// Nodes that follow others.
// A tied node takes the value of its form, and a bonded one its twin's. Forces pass the other way.
// All are collective, and work on arrays over the local nodes.
#pragma once

#include "discretisation/discretisation.h"

// Gives the tied and the bonded nodes, and the ghosts, their values.
void followNodes(const Discretisation *d, Vector *values);
// The same, in an array over the owned nodes.
void followTies(const Discretisation *d, Vector *values);
// Passes the forces on tied nodes and on ghosts to the nodes that bear them.
void collectForces(const Discretisation *d, Vector *forces);
// Shares out what each cell has, as a force on it would be.
void passToNodes(const Discretisation *d, const double *inCells, double *onNodes);
// Twins are bonded if `isBonded` is true for both their materials. NULL means their displacement,
// which is bonded unless they are loose.
bool isBondedTo(const Discretisation *d, const bool *isBonded, int node);
// Gives the followers and the ghosts their values.
void followBonds(const Discretisation *d, const bool *isBonded, double *values, int width);
// The same for a scalar that is solved for, whose copies also follow their faces.
void spreadScalar(const Discretisation *d, const bool *isBonded, double *values);
// Passes the followers' values to their twins, and adds them there. The ghosts must start at zero.
void sumOverBonds(const Discretisation *d, const bool *isBonded, double *values, int width);
