#include "materialLaws/elasticConstants.h"
#include "materialLaws/hyperelastic.h"

static const Keyword keywords[] = {{"c1", "Pa", NULL, "half of the shear modulus"},
                                   {"c2", "Pa", NULL, "see W"},
                                   {"c3", "Pa", NULL, "see W"},
                                   BULK_KEYWORDS,
                                   {0}};

static void read(Law *law, Settings settings)
{
    const double c[3] = {positiveSetting(settings, "c1"), numberSetting(settings, "c2"),
                         numberSetting(settings, "c3")};
    law->bulkModulus = readBulkModulus(settings, 2 * c[0]);
    KEEP_PARAMETERS(law, c);
}

static Tensor stress(const void *parameters, const LawPoint *point)
{
    const double *c = parameters;
    const Tensor b = isochoricStretch(point->gradient);
    const double x = trace(b) - 3;
    return invariantStress(b, c[0] + 2 * c[1] * x + 3 * c[2] * x * x, 0);
}

const LawType YeohElastic = {
    {"YeohElastic", "W = Σ ci (I1 − 3)^i. From nu, K = 2 c1/(1 − 2ν).", keywords},
    LAW_FINITE_STRAIN | LAW_ELASTIC,
    read,
    stress};
