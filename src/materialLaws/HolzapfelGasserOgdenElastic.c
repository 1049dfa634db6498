#include "materialLaws/elasticConstants.h"
#include "materialLaws/laws.h"

typedef struct {
    double mu, k1, k2, kappa;
    int nFamilies;
} Parameters;

static const Keyword keywords[] = {
    {"mu", "Pa", NULL, "the matrix's shear modulus"},
    {"k1", "Pa", NULL, "the fibres' stiffness"},
    {"k2", "", NULL, "their rate of stiffening"},
    {"kappa", "", "0", "their dispersion, up to 1/3"},
    {"f0", "", "", "the first family: a vector or an expression; without it, the field f0"},
    {"g0", "", "", "a second family: a vector, an expression, or `field`"},
    BULK_KEYWORDS,
    {0}};

static void read(Law *law, Settings settings)
{
    const Parameters p = {positiveSetting(settings, "mu"), nonNegativeSetting(settings, "k1"),
                          nonNegativeSetting(settings, "k2"), nonNegativeSetting(settings, "kappa"),
                          1 + isSet(settings, "g0")};
    if (p.kappa > 0.33334)
        failAt(setting(settings, "kappa")->place, "kappa is at most 1/3, which is isotropy");
    KEEP_PARAMETERS(law, p);
    law->bulkModulus = readBulkModulus(settings, p.mu);
    for (int i = 0; i < p.nFamilies; i++)
        requestInput(law, i == 0 ? "f0" : "g0", "", 3, true);
}

// Fibres carry tension only.
static Tensor stress(const void *parameters, const LawPoint *point)
{
    const Parameters *p = parameters;
    const Tensor F = isochoricPart(point->gradient), b = pushForward(F, spherical(1));
    Tensor sum = tensorScale(p->mu, b);
    for (int i = 0; i < p->nFamilies; i++) {
        const Vector fibre = apply(F, loadVector(point->state + 3 * i));
        const Tensor structure =
            addOuter(tensorScale(p->kappa, b), scale(1 - 3 * p->kappa, fibre), fibre);
        const double strain = fmax(trace(structure) - 1, 0);
        sum = tensorAddScaled(sum, 2 * p->k1 * strain * exp(p->k2 * strain * strain), structure);
    }
    return deviator(sum);
}

const LawType HolzapfelGasserOgdenElastic = {
    {"HolzapfelGasserOgdenElastic",
     "Arterial wall: W = μ (I1 − 3)/2 + Σ k1/(2 k2) (exp(k2 e²) − 1), e = max(κ I1 + (1 − 3κ) I4 − "
     "1, 0). From nu, K = μ/(1 − 2ν).",
     keywords},
    LAW_FINITE_STRAIN | LAW_ELASTIC,
    read,
    stress};
