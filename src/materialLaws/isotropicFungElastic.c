#include "materialLaws/elasticConstants.h"
#include "materialLaws/hyperelastic.h"

static const Keyword keywords[] = {{"c1", "Pa", NULL, "the shear modulus"},
                                   {"c2", "", NULL, "the rate of stiffening"},
                                   BULK_KEYWORDS,
                                   {0}};

static void read(Law *law, Settings settings)
{
    const double c[2] = {positiveSetting(settings, "c1"), nonNegativeSetting(settings, "c2")};
    law->bulkModulus = readBulkModulus(settings, c[0]);
    KEEP_PARAMETERS(law, c);
}

static Tensor stress(const void *parameters, const LawPoint *point)
{
    const double *c = parameters;
    const Tensor b = isochoricStretch(point->gradient);
    return invariantStress(b, c[0] / 2 * exp(c[1] * (trace(b) - 3) / 2), 0);
}

const LawType isotropicFungElastic = {
    {"isotropicFungElastic", "W = (c1/c2) (exp(c2 (I1 − 3)/2) − 1). From nu, K = c1/(1 − 2ν).",
     keywords},
    LAW_FINITE_STRAIN | LAW_ELASTIC,
    read,
    stress};
