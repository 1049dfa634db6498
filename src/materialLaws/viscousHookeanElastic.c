#include "materialLaws/elasticConstants.h"
#include "materialLaws/prony.h"

static const Keyword keywords[] = {PRONY_KEYWORDS, {0}};

// The state is the last deviatoric strain, then each branch's stress.
static void read(Law *law, Settings settings)
{
    const Prony prony = readProny(settings);
    KEEP_PARAMETERS(law, prony);
    law->bulkModulus = prony.K;
    law->stateSize = 6 * (1 + prony.count);
}

// Exact for a strain that is linear in time over the step.
static Tensor stress(const void *parameters, const LawPoint *point)
{
    const Prony *p = parameters;
    const Tensor strain = deviator(smallStrain(point->gradient)),
                 change = tensorAddScaled(strain, -1, loadSymmetric(point->state));
    Tensor sum = tensorScale(2 * p->longMu, strain);
    double stepMu = p->longMu;
    storeSymmetric(point->state, strain);
    for (int i = 0; i < p->count; i++) {
        double *stored = point->state + 6 * (1 + i);
        const double x = point->step / p->times[i], mu = p->mu[i] * (x > 0 ? -expm1(-x) / x : 1);
        const Tensor branch =
            tensorAddScaled(tensorScale(exp(-x), loadSymmetric(stored)), 2 * mu, change);
        storeSymmetric(stored, branch);
        sum = tensorAddScaled(sum, 1, branch);
        stepMu += mu;
    }
    if (point->tangent)
        shearStress(stepMu, point);
    return sum;
}

const LawType viscousHookeanElastic = {
    {"viscousHookeanElastic", "Linear viscoelasticity in shear, as a Prony series.", keywords},
    LAW_HAS_TANGENT | LAW_VISCOELASTIC,
    read,
    stress};
