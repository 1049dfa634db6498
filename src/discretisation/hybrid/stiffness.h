// A hybrid cell's stiffness: the derivative of the forces; and its like for a scalar.
// The solid reaches it through the table of cell operations.
#pragma once

#include "discretisation/discretisation.h"

Dense findHybridStiffness(const Discretisation *d, int cell, const Vector *u,
                          const double *tangents, const Stabiliser *stabiliser);

void addHybridLaplacian(const Discretisation *d, int index, Dense matrix);
