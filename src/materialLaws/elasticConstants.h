// The constants of an isotropic elastic solid.
// A law's reader takes them from any of the usual pairs.
#pragma once

#include "materialLaws/law.h"

typedef struct {
    double mu, K; // Pa; K is infinite if ν = ½
} Moduli;

// clang-format off
#define ELASTIC_KEYWORDS                                                         \
    {"E", "Pa", "", "Young's modulus. Give any two of E, nu, mu, K and lambda"}, \
    {"nu", "", "", "Poisson's ratio"},                                           \
    {"mu", "Pa", "", "shear modulus"},                                           \
    {"K", "Pa", "", "bulk modulus"},                                             \
    {"lambda", "Pa", "", "Lamé's first constant"}

#define BULK_KEYWORDS                                \
    {"K", "Pa", "", "bulk modulus. Give it or nu"},  \
    {"nu", "", "", "Poisson's ratio, up to 0.5"}
// clang-format on

Moduli readElasticConstants(Settings settings);
// For a law that cannot hand its mean stress to the solver, so that ν must be below ½.
Moduli readCompressibleConstants(Settings settings);
double readPoissonRatio(Settings settings);
// K, or `scale`/(1 − 2ν).
double readBulkModulus(Settings settings, double scale);
// σ = μ(G + Gᵀ) + λ tr(G) I
Tensor hookeStress(double mu, double lambda, Tensor gradient);

// The same with no mean stress; fills the point's tangent too.
Tensor shearStress(double mu, const LawPoint *point);
