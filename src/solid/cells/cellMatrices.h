// The Jacobian of a solid whose cells have polynomials, as one small matrix for each cell.
// The model condenses them as it asks for them.
#pragma once

#include "linearAlgebra/condensation.h"
#include "solid/solid.h"

typedef struct {
    ElementSource source;
    const Halo *halo;        // of their nodes
    const bool *isSymmetric; // all on this rank that have been asked for, once they are condensed
} CellMatrices;

// Collective. At the solid's last residual. It allocates, so call it after a memory mark.
CellMatrices cellMatrices(const Solid *solid);
