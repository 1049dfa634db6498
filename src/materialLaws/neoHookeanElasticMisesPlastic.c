#include "materialLaws/elasticConstants.h"
#include "materialLaws/hardening.h"

enum { EQUIVALENT, PLASTIC_STRETCH }; // Cp⁻¹ − I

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

// Radial return on the elastic stretch b̄e = F̄ Cp⁻¹ F̄ᵀ.
static Tensor stress(const void *parameters, const LawPoint *point)
{
    const Mises *p = parameters;
    const Tensor F = isochoricPart(point->gradient);
    const Tensor stretch =
                     pushForward(F, deformation(loadSymmetric(point->state + PLASTIC_STRETCH))),
                 trial = deviator(stretch);
    const double cauchyMu = p->mu / determinant(deformation(point->gradient)),
                 size = sqrt(1.5 * doubleDot(trial, trial));
    double slope = 0;
    const double increment = plasticIncrement(p->hardening, point->state[EQUIVALENT],
                                              cauchyMu * size, cauchyMu * trace(stretch), &slope);
    if (increment == 0)
        return tensorScale(p->mu, trial);
    const Tensor kept = tensorScale(1 - trace(stretch) * increment / size, trial);
    point->state[EQUIVALENT] += increment;
    storeSymmetric(
        point->state + PLASTIC_STRETCH,
        tensorAddScaled(pushForward(inverse(F), withUnitVolume(kept)), -1, spherical(1)));
    return tensorScale(p->mu, kept);
}

const LawType neoHookeanElasticMisesPlastic = {
    {"neoHookeanElasticMisesPlastic",
     "Finite-strain von Mises plasticity on F = Fe Fp, with isotropic hardening in Cauchy stress. "
     "Writes epsilonPEq.",
     misesKeywords},
    LAW_FINITE_STRAIN | LAW_FLOWS,
    readMises,
    stress};
