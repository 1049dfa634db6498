#include "materialLaws/hyperelastic.h"

static const Keyword keywords[] = {ELASTIC_KEYWORDS, {0}};

static void read(Law *law, Settings settings)
{
    const Moduli moduli = readElasticConstants(settings);
    law->bulkModulus = moduli.K;
    KEEP_PARAMETERS(law, moduli.mu);
}

static Tensor stress(const void *parameters, const LawPoint *point)
{
    return tensorScale(*(const double *)parameters, deviator(isochoricStretch(point->gradient)));
}

const LawType neoHookeanElastic = {{"neoHookeanElastic", "W = μ (I1 − 3)/2.", keywords},
                                   LAW_FINITE_STRAIN | LAW_ELASTIC,
                                   read,
                                   stress};
