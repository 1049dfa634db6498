#include "core/quad.h"
#include "materialLaws/hardening.h"
#include "materialLaws/hyperelastic.h"

enum { EQUIVALENT, PLASTIC_STRETCH }; // Cp⁻¹, less its first value

// The stretch of unit determinant with a given deviator d: x³ − (d:d/2) x + det d = 1.
static Tensor withUnitVolume(Tensor d)
{
    const double square = doubleDot(d, d) / 2, cube = determinant(d);
    double x = 1 + square / 3, step = 1;
    for (int i = 0; i < 20 && fabs(step) > 1e-9; i++) {
        step = (x * x * x - square * x + cube - 1) / (3 * x * x - square);
        x -= step;
    }
    return tensorAddScaled(d, x, spherical(1));
}

// τ = μ θ dev b̄, with θ = 1 − I Δ/s, I = tr b̄, s = √(3/2) |dev b̄|, and the plastic increment
// Δ = (m s − Y)/(m I + H) for m = μ/J.
static void findTangent(double mu, const LawPoint *point, Tensor stretch, double increment,
                        double hardening)
{
    const Tensor F = deformation(point->gradient), inverseF = inverse(F), trial = deviator(stretch);
    const double m = mu / determinant(F), sum = trace(stretch),
                 size = increment > 0 ? sqrt(1.5 * doubleDot(trial, trial)) : 1,
                 lost = sum * increment / size;
#pragma GCC unroll 9
    for (int k = 0; k < 9; k++) {
        const Tensor change = stretchChange(stretch, inverseF, k);
        const double bySum = trace(change), bySize = 1.5 * doubleDot(trial, change) / size,
                     byVolume = inverseF.c[k % 3][k / 3],
                     byIncrement =
                         (increment > 0) * m *
                         (bySize - increment * bySum - byVolume * (size - increment * sum)) /
                         (m * sum + hardening),
                     byLost = (bySum * increment + sum * byIncrement - lost * bySize) / size;
        setColumn(
            point->tangent, k,
            tensorAddScaled(tensorScale(mu * (1 - lost), deviator(change)), -mu * byLost, trial));
    }
}

// Radial return on the elastic stretch b̄e = F̄ Cp⁻¹ F̄ᵀ.
KERNEL static Tensor stress(const void *parameters, const LawPoint *point)
{
    const Mises *p = parameters;
    const Tensor F = isochoricPart(point->gradient);
    // An initial stress is that of an elastic stretch at rest.
    const Tensor first =
        point->law->initialStress < 0
            ? spherical(1)
            : withUnitVolume(tensorScale(1 / p->mu, deviator(initialStressAt(point))));
    const Tensor stretch = pushForward(
                     F, tensorAddScaled(first, 1, loadSymmetric(point->state + PLASTIC_STRETCH))),
                 trial = deviator(stretch);
    const double cauchyMu = p->mu / determinant(deformation(point->gradient)),
                 size = sqrt(1.5 * doubleDot(trial, trial));
    double slope = 0;
    const double increment = plasticIncrement(p->hardening, point->state[EQUIVALENT],
                                              cauchyMu * size, cauchyMu * trace(stretch), &slope);
    if (point->tangent)
        findTangent(p->mu, point, stretch, increment, slope);
    if (increment == 0)
        return tensorScale(p->mu, trial);
    const Tensor kept = tensorScale(1 - trace(stretch) * increment / size, trial);
    point->state[EQUIVALENT] += increment;
    storeSymmetric(point->state + PLASTIC_STRETCH,
                   tensorAddScaled(pushForward(inverse(F), withUnitVolume(kept)), -1, first));
    return tensorScale(p->mu, kept);
}

const LawType neoHookeanElasticMisesPlastic = {
    {"neoHookeanElasticMisesPlastic",
     "Finite-strain von Mises plasticity on F = Fe Fp, with isotropic hardening in Cauchy stress. "
     "Writes epsilonPEq.",
     misesKeywords},
    LAW_FINITE_STRAIN | LAW_FLOWS | LAW_HAS_TANGENT | LAW_TAKES_INITIAL_STRESS,
    readMises,
    stress};
