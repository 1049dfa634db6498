// The mean stress p as an unknown: in each cell, dilation − p/K + smoothing = 0.
//
// The smoothing is a flux of the jump in p, as Rhie and Chow's, which stops chequerboards and
// vanishes where p is linear. On a surface face it is the whole equation, and extrapolates p.
#pragma once

#include "solid/solid.h"

// To the table of scalars, if any material needs it.
void addMeanStress(Solid *solid);
// NULL if none does. Its values are in Pa, with tension positive.
const Scalar *meanStressScalar(const Solid *solid);
