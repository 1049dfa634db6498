// Ogden's strain energy in the principal stretches, for the law of that name and for the
// viscoelastic law that builds on it.
#pragma once

#include "materialLaws/hyperelastic.h"

Tensor ogdenStress(const Ogden *ogden, Tensor b);
// ½ Σ μα; fails unless it is positive.
double ogdenShearModulus(const Ogden *ogden, Place place);
