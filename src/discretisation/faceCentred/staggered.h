// Each face has the displacement normal to it, and a control volume from one cell's centre to the
// next. So normal strains are differences across a cell, and shear strains across an edge. A
// surface face has the other components too, with no mass. The cells are tied to their faces.
//
// buildVariant() calls the builder, which is collective.
#pragma once

#include "discretisation/variant.h"

void buildStaggered(Variant *v);
