#include "materialLaws/elasticConstants.h"
#include "materialLaws/hardening.h"

enum { EQUIVALENT, PLASTIC_STRAIN };

// Radial return.
static Tensor stress(const void *parameters, const LawPoint *point)
{
    const Mises *p = parameters;
    const Tensor plastic = loadSymmetric(point->state + PLASTIC_STRAIN);
    const Tensor trial = tensorAddScaled(shearStress(p->mu, point), -2 * p->mu, plastic);
    const double size = sqrt(1.5 * doubleDot(trial, trial));
    double slope = 0;
    const double increment =
        plasticIncrement(p->hardening, point->state[EQUIVALENT], size, 3 * p->mu, &slope);
    if (increment == 0)
        return trial;
    const double lost = 3 * p->mu * increment / size;
    point->state[EQUIVALENT] += increment;
    storeSymmetric(point->state + PLASTIC_STRAIN,
                   tensorAddScaled(plastic, 1.5 * increment / size, trial));
    if (point->tangent) {
        shearStress(p->mu * (1 - lost), point);
        addToTangent(point->tangent,
                     3 * p->mu * (lost - 3 * p->mu / (3 * p->mu + slope)) / (size * size), trial,
                     trial);
    }
    return tensorScale(1 - lost, trial);
}

const LawType linearElasticMisesPlastic = {
    {"linearElasticMisesPlastic",
     "Small-strain von Mises plasticity with isotropic hardening. Writes epsilonPEq.",
     misesKeywords},
    LAW_HAS_TANGENT | LAW_FLOWS,
    readMises,
    stress};
