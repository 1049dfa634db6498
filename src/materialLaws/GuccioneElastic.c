#include "materialLaws/laws.h"

typedef struct {
    double k, cf, ct, cfs;
} Parameters;

static const Keyword keywords[] = {
    {"k", "Pa", NULL, "the scale of W"},
    {"cf", "", NULL, "along the fibre"},
    {"ct", "", NULL, "across it"},
    {"cfs", "", NULL, "for shear along it"},
    {"bulkModulus", "Pa", "", "without it, the solid is incompressible"},
    {"f0", "", "", "the fibre: a vector or an expression; without it, the field f0"},
    {0}};

static void read(Law *law, Settings settings)
{
    const Parameters p = {positiveSetting(settings, "k"), positiveSetting(settings, "cf"),
                          positiveSetting(settings, "ct"), positiveSetting(settings, "cfs")};
    KEEP_PARAMETERS(law, p);
    law->bulkModulus =
        isSet(settings, "bulkModulus") ? positiveSetting(settings, "bulkModulus") : INFINITY;
    requestInput(law, "f0", "", 3, true);
}

// Q = E:M, where M weights the parts of E along, between and across the fibres; S = k e^Q M.
static Tensor stress(const void *parameters, const LawPoint *point)
{
    const Parameters *p = parameters;
    const Vector f = loadVector(point->state);
    const Tensor F = isochoricPart(point->gradient),
                 E = greenStrain(tensorAddScaled(F, -1, spherical(1)));
    const Vector mixed = scale(p->cfs - p->ct, apply(E, f));
    Tensor M = addOuter(addOuter(tensorScale(p->ct, E), mixed, f), f, mixed);
    M = addOuter(M, scale((p->cf + p->ct - 2 * p->cfs) * dot(f, apply(E, f)), f), f);
    return deviator(tensorScale(p->k * exp(doubleDot(E, M)), pushForward(F, M)));
}

const LawType GuccioneElastic = {{"GuccioneElastic",
                                  "Myocardium: W = k (e^Q − 1)/2, Q = cf E11² + ct (E22² + E33² + "
                                  "2 E23²) + 2 cfs (E12² + E13²), with the fibre along 1.",
                                  keywords},
                                 LAW_FINITE_STRAIN | LAW_ELASTIC,
                                 read,
                                 stress};
