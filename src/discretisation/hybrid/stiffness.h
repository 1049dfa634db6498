// A hybrid cell's stiffness: the derivative of the forces.
// The solid reaches it through the table of cell operations.
#pragma once

#include "discretisation/discretisation.h"

Dense findHybridStiffness(const Discretisation *d, int cell, const double *tangents,
                          double modulus);
