#include "core/memory.h"
#include "materialLaws/elasticConstants.h"

typedef struct {
    Lame lame;
    Tensor initialStress;
    Tangent tangent;
} Parameters;

static const Keyword keywords[] = {
    ELASTIC_KEYWORDS, {"sigma0", "Pa", "(0 0 0 0 0 0)", "initial stress: xx xy xz yy yz zz"}, {0}};

static const void *read(Settings settings)
{
    SymmTensor initial;
    elementOf(setting(settings, "sigma0"), "Pa", 6, initial.c);
    const Lame lame = readElasticConstants(settings);
    const Parameters parameters = {lame, fullTensor(initial), hookeTangent(lame)};
    return duplicate(&parameters, 1, sizeof parameters);
}

static void evaluate(const void *parameters, const LawBatch *batch)
{
    const Parameters *p = parameters;
    for (int i = 0; i < batch->count; i++) {
        batch->stress[i] =
            tensorAddScaled(p->initialStress, 1, hookeStress(p->lame, batch->gradient[i]));
        if (batch->tangent)
            batch->tangent[i] = p->tangent;
    }
}

const LawType linearElastic = {
    {"linearElastic", "Hooke's law: σ = 2μ ε + λ tr(ε) I + σ0.", keywords}, read, evaluate};
