// Carries a law for small strain to finite strain, as Miehe, Apel and Lambrecht do. The law is
// given Hencky's strain E = ½ ln FᵀF, and its stress is taken as the one that does work on E. All
// its history stays in the undeformed frame, so a rotation changes nothing.
#pragma once

#include "materialLaws/law.h"

// clang-format off
#define FINITE_STRAIN_KEYWORD \
    {"finiteStrain", NULL, "no", "`yes` applies the law to the logarithmic strain"}
// clang-format on

// For the reader of a law that has a tangent, and that keyword.
void readStrainMeasure(Law *law, Settings settings);
// Kirchhoff's. It fills the point's tangent, if there is one.
Tensor stressByLogarithmicStrain(const Law *law, const LawPoint *point);
