#include "materialLaws/OgdenElastic.h"
#include "materialLaws/prony.h"

typedef struct {
    Prony prony;
    Ogden lasting;
    bool isOgden;
} Parameters;

static const Keyword keywords[] = {
    PRONY_KEYWORDS,
    {"alpha", "", "",
     "three Ogden exponents. With them the instant response is Ogden's, and EInfinity and E only "
     "share it out"},
    {"mu0", "Pa", "", "the first Ogden modulus"},
    {"mu1", "Pa", "0", "the second"},
    {"mu2", "Pa", "0", "the third"},
    {"k", "Pa", "", "the bulk modulus, in place of that from nu"},
    {"beta", "", "-2", "the mean Kirchhoff stress is k (1 − J^−β)/β"},
    {0}};

static void readOgden(Parameters *p, Settings settings)
{
    elementOf(setting(settings, "alpha"), "", OGDEN_TERMS, p->lasting.alpha);
    for (int i = 0; i < OGDEN_TERMS; i++)
        p->lasting.mu[i] = numberSetting(settings, format("mu%d", i));
    double total = p->prony.longMu;
    for (int i = 0; i < p->prony.count; i++)
        total += p->prony.mu[i];
    const double instant = ogdenShearModulus(&p->lasting, settings.dict->place);
    for (int i = 0; i < p->prony.count; i++)
        p->prony.mu[i] *= instant / total;
    for (int i = 0; i < OGDEN_TERMS; i++)
        p->lasting.mu[i] *= p->prony.longMu / total;
}

// The state is each branch's viscous stretch Cv, less the identity.
static void read(Law *law, Settings settings)
{
    Parameters p = {.prony = readProny(settings), .isOgden = isSet(settings, "alpha")};
    if (p.isOgden)
        readOgden(&p, settings);
    KEEP_PARAMETERS(law, p);
    law->bulkModulus = isSet(settings, "k") ? positiveSetting(settings, "k") : p.prony.K;
    law->bulkExponent = numberSetting(settings, "beta");
    law->stateSize = 6 * p.prony.count;
}

// Each branch is neo-Hookean in b̄e = F̄ Cv⁻¹ F̄ᵀ. Its Cv relaxes towards C̄ at constant volume,
// which always dissipates.
static Tensor stress(const void *parameters, const LawPoint *point)
{
    const Parameters *p = parameters;
    const Tensor F = isochoricPart(point->gradient), C = product(transpose(F), F),
                 b = product(F, transpose(F));
    Tensor sum = p->isOgden ? ogdenStress(&p->lasting, b) : tensorScale(p->prony.longMu, b);
    for (int i = 0; i < p->prony.count; i++) {
        const double kept = exp(-point->step / p->prony.times[i]);
        Tensor viscous = tensorAddScaled(
            tensorScale(kept, deformation(loadSymmetric(point->state + 6 * i))), 1 - kept, C);
        viscous = tensorScale(1 / cbrt(determinant(viscous)), viscous);
        storeSymmetric(point->state + 6 * i, tensorAddScaled(viscous, -1, spherical(1)));
        sum = tensorAddScaled(sum, p->prony.mu[i], pushForward(F, inverse(viscous)));
    }
    return deviator(sum);
}

const LawType viscoNeoHookeanElastic = {{"viscoNeoHookeanElastic",
                                         "Finite viscoelasticity: a hyperelastic spring beside "
                                         "neo-Hookean Maxwell branches, first order in time.",
                                         keywords},
                                        LAW_FINITE_STRAIN | LAW_VISCOELASTIC,
                                        read,
                                        stress};
