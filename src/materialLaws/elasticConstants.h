// The constants of an isotropic elastic solid.
#pragma once

#include "materialLaws/law.h"

typedef struct {
    double mu, lambda; // Pa
} Lame;

// clang-format off
#define ELASTIC_KEYWORDS                                                        \
    {"E", "Pa", "", "Young's modulus. Give any two of E, nu, mu, K and lambda"}, \
    {"nu", "", "", "Poisson's ratio"},                                          \
    {"mu", "Pa", "", "shear modulus"},                                          \
    {"K", "Pa", "", "bulk modulus"},                                            \
    {"lambda", "Pa", "", "Lamé's first constant"}
// clang-format on

Lame readElasticConstants(Settings settings);
// σ = μ(G + Gᵀ) + λ tr(G) I
Tensor hookeStress(Lame lame, Tensor gradient);
Tangent hookeTangent(Lame lame);
