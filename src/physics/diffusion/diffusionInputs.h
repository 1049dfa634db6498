// What every diffusing scalar reads alike: its field's file, the conditions in it, and its scheme
// in ddtSchemes.
#pragma once

#include "physics/diffusion/diffusion.h"
#include "solid/inputs.h"
#include "solid/solid.h"

// Collective. Gives the scalar, which is not yet in the table, its `dict` and its `conditions`.
// `otherKeys` are other programs' names for its rate, separated by spaces.
Diffusion *readDiffusion(const Solid *solid, const Inputs *inputs, const Registry *conditions,
                         const char *otherKeys, Scalar *scalar);
// Collective. Sets its values from that file.
void readStartValues(const Scalar *scalar, const Diffusion *diffusion, const Inputs *inputs);
