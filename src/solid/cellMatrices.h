// The Jacobian where the cells have polynomials: a symmetric matrix for each cell, with its
// supports.
#pragma once

#include "linearAlgebra/condensation.h"
#include "solid/solid.h"

// At the solid's last residual. As in findJacobian(), a fixed direction or a pin is a stiffness on
// the diagonal.
ElementSource cellMatrices(const Solid *solid);
