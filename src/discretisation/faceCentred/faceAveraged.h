// Finite-volume direct averaging. In a cell, u is a constant and, along each of its directions ξ,
// W1 ξ + W2 (3ξ² − 1)/2. The cell's node has the constant and each face's its own mean, so that
// 2 W1 = u₊ − u₋ and 2 W2 = u₊ + u₋ − 2 u_cell. A face's balance makes the traction continuous.
//
// buildVariant() calls the builder, which is collective.
#pragma once

#include "discretisation/variant.h"

void buildFaceAveraged(Variant *v);
