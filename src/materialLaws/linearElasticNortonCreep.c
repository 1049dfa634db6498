#include "materialLaws/hardening.h"

typedef struct {
    double mu, A, n;
} Parameters;

enum { EQUIVALENT, CREEP_STRAIN, STATE_SIZE = CREEP_STRAIN + 6, MOST_ITERATIONS = 100 };

static const Keyword keywords[] = {ELASTIC_KEYWORDS,
                                   {"A", NULL, NULL, "the creep rate in 1/s at a stress of 1 Pa"},
                                   {"n", "", NULL, "the stress exponent, at least 1"},
                                   {0}};

static void read(Law *law, Settings settings)
{
    const Moduli moduli = readElasticConstants(settings);
    const Parameters parameters = {moduli.mu, positiveSetting(settings, "A"),
                                   numberSetting(settings, "n")};
    if (parameters.n < 1)
        failAt(setting(settings, "n")->place, "the stress exponent must be at least 1");
    KEEP_PARAMETERS(law, parameters);
    law->bulkModulus = moduli.K;
    law->stateSize = STATE_SIZE;
    law->fields[EQUIVALENT] = "epsilonCEq";
}

// Solves r + c rⁿ = 1. Newton's method falls steadily to the root from these upper bounds.
static double keptShare(double c, double n)
{
    double r = fmin(1, pow(c, -1 / n));
    for (int i = 0; i < MOST_ITERATIONS; i++) {
        const double power = c * pow(r, n - 1), step = (r + r * power - 1) / (1 + n * power);
        r -= step;
        if (step < 1e-15 * r)
            break;
    }
    return r;
}

// Implicit Euler.
static Tensor stress(const void *parameters, const LawPoint *point)
{
    const Parameters *p = parameters;
    const Tensor creep = loadSymmetric(point->state + CREEP_STRAIN);
    const Tensor trial = trialShearStress(p->mu, point, point->state + CREEP_STRAIN);
    const double size = sqrt(1.5 * doubleDot(trial, trial));
    const double kept = keptShare(3 * p->mu * point->step * p->A * pow(size, p->n - 1), p->n);
    point->state[EQUIVALENT] += (1 - kept) * size / (3 * p->mu);
    storeSymmetric(point->state + CREEP_STRAIN,
                   tensorAddScaled(creep, (1 - kept) / (2 * p->mu), trial));
    if (point->tangent)
        shearStress(p->mu * kept, point);
    if (point->tangent && size > 0)
        addToTangent(point->tangent,
                     3 * p->mu * (kept / (kept + p->n * (1 - kept)) - kept) / (size * size), trial,
                     trial);
    return tensorScale(kept, trial);
}

const LawType linearElasticNortonCreep = {
    {"linearElasticNortonCreep",
     "Small-strain creep at the equivalent rate A σⁿ, first order in time. Writes epsilonCEq.",
     keywords},
    LAW_HAS_TANGENT | LAW_FLOWS | LAW_TAKES_INITIAL_STRESS,
    read,
    stress};
