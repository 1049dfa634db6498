#include "materialLaws/elasticConstants.h"

static const Keyword keywords[] = {ELASTIC_KEYWORDS, {0}};

static void read(Law *law, Settings settings)
{
    const Moduli moduli = readCompressibleConstants(settings);
    KEEP_PARAMETERS(law, moduli);
}

static Tensor stress(const void *parameters, const LawPoint *point)
{
    const Moduli *p = parameters;
    return pushForward(deformation(point->gradient),
                       hookeStress(p->mu, p->K - 2 * p->mu / 3, greenStrain(point->gradient)));
}

const LawType StVenantKirchhoffElastic = {
    {"StVenantKirchhoffElastic", "S = 2μ E + λ tr(E) I: for large rotations with small strains.",
     keywords},
    LAW_FINITE_STRAIN | LAW_ELASTIC,
    read,
    stress};
