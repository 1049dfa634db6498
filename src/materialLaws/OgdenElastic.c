#include "materialLaws/OgdenElastic.h"

#include "materialLaws/elasticConstants.h"

static const Keyword keywords[] = {{"mu1", "Pa", NULL, "see W"},
                                   {"mu2", "Pa", "0", "see W"},
                                   {"mu3", "Pa", "0", "see W"},
                                   {"alpha1", "", NULL, "see W"},
                                   {"alpha2", "", "0", "see W"},
                                   {"alpha3", "", "0", "see W"},
                                   BULK_KEYWORDS,
                                   {0}};

double ogdenShearModulus(const Ogden *ogden, Place place)
{
    double mu = 0;
    for (int i = 0; i < OGDEN_TERMS; i++) {
        if (ogden->mu[i] != 0 && ogden->alpha[i] == 0)
            failAt(place, "term %d of Ogden's law has a modulus but no exponent", i + 1);
        mu += ogden->mu[i] * ogden->alpha[i] / 2;
    }
    if (mu <= 0)
        failAt(place, "the shear modulus, half the sum of mu times alpha, must be positive");
    return mu;
}

Tensor ogdenStress(const Ogden *ogden, Tensor b)
{
    if (!isfinite(doubleDot(b, b)))
        return spherical(NAN);
    double squares[3];
    symmetricEigen(3, (double *)&b, squares);
    Tensor sum = {0};
    for (int i = 0; i < 3; i++) {
        double principal = 0;
        for (int k = 0; k < OGDEN_TERMS; k++)
            principal +=
                ogden->mu[k] == 0 ? 0 : ogden->mu[k] * expm1(ogden->alpha[k] / 2 * log(squares[i]));
        sum = addOuter(sum, scale(principal, rowOf(b, i)), rowOf(b, i));
    }
    return deviator(sum);
}

static void read(Law *law, Settings settings)
{
    Ogden ogden;
    for (int i = 0; i < OGDEN_TERMS; i++) {
        ogden.mu[i] = numberSetting(settings, keywords[i].name);
        ogden.alpha[i] = numberSetting(settings, keywords[OGDEN_TERMS + i].name);
    }
    law->bulkModulus = readBulkModulus(settings, ogdenShearModulus(&ogden, settings.dict->place));
    KEEP_PARAMETERS(law, ogden);
}

static Tensor stress(const void *parameters, const LawPoint *point)
{
    return ogdenStress(parameters, isochoricStretch(point->gradient));
}

const LawType OgdenElastic = {{"OgdenElastic",
                               "W = Σ (mui/alphai)(λ1^alphai + λ2^alphai + λ3^alphai − 3), so μ = "
                               "½ Σ mui alphai. From nu, K = μ/(1 − 2ν).",
                               keywords},
                              LAW_FINITE_STRAIN | LAW_ELASTIC,
                              read,
                              stress};
