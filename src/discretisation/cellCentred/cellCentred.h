// The cell-centred variants: two cell gradients, the face gradients, and three stabilisations.
// buildVariant() calls the builder, which is collective.
#pragma once

#include "discretisation/variant.h"

void buildCellCentred(Variant *v);
// The interpolated gradient at a default flux point, with the jump that makes it compact.
void addCompactGradient(Variant *v, int point);
