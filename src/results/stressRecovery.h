// After Zienkiewicz and Zhu: each cell has a linear stress, and the mean of those at a mesh point
// is nearer the truth than any one. So is the mean of their slopes.
#pragma once

#include "results/results.h"

typedef struct {
    SymmTensor value;
    Vector slopes[6];
} LinearStress;

// The compliance of an isotropic solid. A soft bulk modulus keeps errors in pressure in sight.
typedef struct {
    double ofSquare, ofTrace;
} Norm;

static inline Norm normOf(const Material *material)
{
    const double mu = material->shearModulus, given = material->law->bulkModulus,
                 bulk = given > 0 ? fmin(given, 5 * mu) : 2 * mu;
    return (Norm){1 / (2 * mu), 1 / (9 * bulk) - 1 / (6 * mu)};
}

// σ:C⁻¹σ, of the components xx xy xz yy yz zz.
static inline double squareOf(Norm norm, const double *s)
{
    const double trace = s[0] + s[3] + s[5];
    return norm.ofSquare * (s[0] * s[0] + s[3] * s[3] + s[5] * s[5] +
                            2 * (s[1] * s[1] + s[2] * s[2] + s[4] * s[4])) +
           norm.ofTrace * trace * trace;
}

// ε:Cε
static inline double squareOfStrain(Norm norm, Tensor strain)
{
    const double ofTrace = -norm.ofTrace / (norm.ofSquare + 3 * norm.ofTrace);
    return (doubleDot(strain, strain) + ofTrace * trace(strain) * trace(strain)) / norm.ofSquare;
}

// Collective. `stresses` are at the cells' centres. Gives each cell the mean square of its error.
void findRecoveryErrors(const Results *results, const LinearStress *stresses, double *squares);
