// A Prony series for the shear modulus: μ(t) = μ∞ + Σ μi exp(−t/τi), at a constant bulk modulus.
// The viscoelastic laws share its reader and its update over a step.
#pragma once

#include "dictionary/values.h"

typedef struct {
    double longMu, K;
    int count;
    double *mu;
    const double *times;
} Prony;

// clang-format off
#define PRONY_KEYWORDS                                                      \
    {"EInfinity", "Pa", NULL, "the long-term Young's modulus"},             \
    {"nu", "", NULL, "Poisson's ratio. K is constant, from EInfinity"},     \
    {"E", "Pa", NULL, "a list: the Young's modulus of each Maxwell branch"}, \
    {"relaxationTimes", "s", NULL, "a list: the time of each"}
// clang-format on

Prony readProny(Settings settings);
