#include "core/quad.h"
#include "materialLaws/elasticConstants.h"
#include "materialLaws/hyperelastic.h"

static const Keyword keywords[] = {ELASTIC_KEYWORDS, {0}};

static void read(Law *law, Settings settings)
{
    const Moduli moduli = readElasticConstants(settings);
    law->bulkModulus = moduli.K;
    KEEP_PARAMETERS(law, moduli.mu);
}

KERNEL static Tensor stress(const void *parameters, const LawPoint *point)
{
    const Tensor stretch =
        tensorScale(*(const double *)parameters, isochoricStretch(point->gradient));
    if (point->tangent) {
        const Tensor inverseF = inverse(deformation(point->gradient));
#pragma GCC unroll 9
        for (int k = 0; k < 9; k++)
            setColumn(point->tangent, k, deviator(stretchChange(stretch, inverseF, k)));
    }
    return deviator(stretch);
}

const LawType neoHookeanElastic = {{"neoHookeanElastic", "W = μ (I1 − 3)/2.", keywords},
                                   LAW_FINITE_STRAIN | LAW_ELASTIC | LAW_HAS_TANGENT,
                                   read,
                                   stress};
