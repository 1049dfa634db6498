// poroMechanicalLaw, the wrapper that takes any law for the effective stress, and adds the pores'
// share.
#pragma once

#include "materialLaws/material.h"

extern const WrapperType poreWrapper;

// Zero for a material that is not porous.
double biotCoefficient(const Material *material);
