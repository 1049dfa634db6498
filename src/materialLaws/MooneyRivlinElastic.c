#include "materialLaws/elasticConstants.h"
#include "materialLaws/hyperelastic.h"

typedef struct {
    double c10, c01, c11;
} Parameters;

static const Keyword keywords[] = {{"c10", "Pa", NULL, "see W"},
                                   {"c01", "Pa", NULL, "see W"},
                                   {"c11", "Pa", "0", "see W"},
                                   BULK_KEYWORDS,
                                   {0}};

static void read(Law *law, Settings settings)
{
    const Parameters p = {numberSetting(settings, "c10"), numberSetting(settings, "c01"),
                          numberSetting(settings, "c11")};
    if (p.c10 + p.c01 <= 0)
        failAt(setting(settings, "c10")->place,
               "the shear modulus, 2 (c10 + c01), must be positive");
    law->bulkModulus = readBulkModulus(settings, 2 * (p.c10 + p.c01));
    KEEP_PARAMETERS(law, p);
}

static Tensor stress(const void *parameters, const LawPoint *point)
{
    const Parameters *p = parameters;
    const Tensor b = isochoricStretch(point->gradient);
    return invariantStress(b, p->c10 + p->c11 * (secondInvariant(b) - 3),
                           p->c01 + p->c11 * (trace(b) - 3));
}

const LawType MooneyRivlinElastic = {
    {"MooneyRivlinElastic",
     "W = c10 (I1 − 3) + c01 (I2 − 3) + c11 (I1 − 3)(I2 − 3). From nu, K = 2 (c10 + c01)/(1 − 2ν).",
     keywords},
    LAW_FINITE_STRAIN | LAW_ELASTIC,
    read,
    stress};
