// Solves (K − s M) u = (K − s₀ M) z at any complex s, with the factors of the one matrix at s₀.
// Then u = z + (s − s₀)(K − s₀ M)⁻¹ M u, and all those systems share one Krylov space: that of
// B (K − s₀ M)⁻¹ Bᵀ, with M = BᵀB. All are collective.
#pragma once

#include <complex.h>

#include "analyses/smallMotions.h"
#include "linearAlgebra/arnoldi.h"

typedef struct {
    const SmallMotions *motions;
    const double *start; // z
    double **images;     // (K − s₀ M)⁻¹ Bᵀ of each vector of the space
    Arnoldi space;
    RitzPairs pairs;
} FrequencyResponse;

// It keeps `start`, which may move the supports.
FrequencyResponse *newFrequencyResponse(const SmallMotions *motions, const double *start);
// By some vectors.
void widenResponse(FrequencyResponse *r);
// `distance` is s − s₀. The first is the residual, over the size of the solution.
double errorOfResponse(const FrequencyResponse *r, double complex distance);
void addResponse(const FrequencyResponse *r, double complex distance, double complex factor,
                 double *real, double *imaginary);
// How much of the response the mode of a Ritz pair would carry at its own resonance; zero if it is
// no mode yet.
double shareOfMode(const FrequencyResponse *r, int pair);
