#include "materialLaws/hardening.h"

enum { EQUIVALENT, PLASTIC_STRAIN };

// Radial return.
static Tensor stress(const void *parameters, const LawPoint *point)
{
    const Mises *p = parameters;
    const Tensor trial = trialShearStress(p->mu, point, point->state + PLASTIC_STRAIN);
    const double size = sqrt(1.5 * doubleDot(trial, trial));
    double slope = 0;
    const double increment =
        plasticIncrement(p->hardening, point->state[EQUIVALENT], size, 3 * p->mu, &slope);
    return increment == 0 ? trial : returnRadially(p->mu, point, trial, increment, slope);
}

const LawType linearElasticMisesPlastic = {
    {"linearElasticMisesPlastic",
     "Small-strain von Mises plasticity with isotropic hardening. Writes epsilonPEq.",
     misesKeywords},
    LAW_HAS_TANGENT | LAW_FLOWS | LAW_TAKES_INITIAL_STRESS,
    readMises,
    stress};
