#include "materialLaws/elasticConstants.h"
#include "materialLaws/hyperelastic.h"

typedef struct {
    double mu, limit;
} Parameters;

static const Keyword keywords[] = {
    {"ilim", "", NULL, "the limit of I1 − 3"},
    {"mu", "Pa", "", "the shear modulus; or else it is R·temperature·N/Vs"},
    {"N", NULL, "", "the chains in the volume of a solvent molecule"},
    {"Vs", NULL, "", "the solvent's molar volume, m³/mol"},
    {"temperature", NULL, "", "in K"},
    BULK_KEYWORDS,
    {0}};

static void read(Law *law, Settings settings)
{
    const double gasConstant = 8.31446; // J/(mol K)
    const double mu = isSet(settings, "mu") || !isSet(settings, "N")
                          ? positiveSetting(settings, "mu")
                          : gasConstant * positiveSetting(settings, "temperature") *
                                positiveSetting(settings, "N") / positiveSetting(settings, "Vs");
    const Parameters parameters = {mu, positiveSetting(settings, "ilim")};
    law->bulkModulus = readBulkModulus(settings, mu);
    KEEP_PARAMETERS(law, parameters);
    setAside(settings.dict, "E", NULL);
}

static Tensor stress(const void *parameters, const LawPoint *point)
{
    const Parameters *p = parameters;
    const Tensor b = isochoricStretch(point->gradient);
    const double room = 1 - (trace(b) - 3) / p->limit;
    return invariantStress(b, room > 0 ? p->mu / (2 * room) : NAN, 0);
}

const LawType GentElastic = {
    {"GentElastic", "W = −(μ ilim/2) ln(1 − (I1 − 3)/ilim). From nu, K = μ/(1 − 2ν).", keywords},
    LAW_FINITE_STRAIN | LAW_ELASTIC,
    read,
    stress};
