// Strain energies W of the isochoric stretch b̄ = J^(-2/3) F Fᵀ.
// A law gives the derivatives of its W, and takes the stress from here.
#pragma once

#include "materialLaws/law.h"

static inline Tensor isochoricStretch(Tensor gradient)
{
    return pushForward(isochoricPart(gradient), spherical(1));
}

// Of b = F̄ C F̄ᵀ for a fixed C, as component k of the gradient changes.
static inline Tensor stretchChange(Tensor b, Tensor inverseF, int k)
{
    const Vector row = rowOf(inverseF, k % 3), pulled = apply(b, row), axis = axisVector(k / 3);
    return addOuter(addOuter(tensorScale(-2.0 / 3 * row.c[k / 3], b), axis, pulled), pulled, axis);
}

static inline void setColumn(Tangent *tangent, int k, Tensor change)
{
    for (int i = 0; i < 9; i++)
        tangent->c[i][k] = change.c[i / 3][i % 3];
}

static inline double secondInvariant(Tensor b)
{
    return (trace(b) * trace(b) - doubleDot(b, b)) / 2;
}

// τ = 2 dev(b̄ ∂W/∂b̄), from the derivatives of W by the invariants I1 and I2.
static inline Tensor invariantStress(Tensor b, double byFirst, double bySecond)
{
    return deviator(tensorAddScaled(tensorScale(2 * (byFirst + trace(b) * bySecond), b),
                                    -2 * bySecond, product(b, b)));
}

enum { OGDEN_TERMS = 3 };

// W = Σ μ/α (λ̄1^α + λ̄2^α + λ̄3^α − 3)
typedef struct {
    double mu[OGDEN_TERMS], alpha[OGDEN_TERMS];
} Ogden;
