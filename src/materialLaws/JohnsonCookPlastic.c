#include <float.h>

#include "materialLaws/hardening.h"
#include "materialLaws/logarithmicStrain.h"

typedef struct {
    double mu, A, B, n, C, referenceRate;
    double m, referenceT, meltingT; // m is 0 if the metal does not soften
} Parameters;

enum { EQUIVALENT, PLASTIC_STRAIN, STATE_SIZE = PLASTIC_STRAIN + 6, MOST_ITERATIONS = 200 };

static const Keyword keywords[] = {
    ELASTIC_KEYWORDS,
    {"A", "Pa", NULL, "the first yield stress"},
    {"B", "Pa", NULL, "the hardening modulus"},
    {"n", "", NULL, "the hardening exponent"},
    {"C", "", "", "the sensitivity to rate. Without it there is none"},
    {"referenceStrainRate", "1/s", "", "ṗ0, required with C. A slower flow counts as this one"},
    {"m", "", "", "the softening exponent. Without it temperature has no effect"},
    {"Tref", "K", "", "required with m: T* is 0 up to here"},
    {"Tmelt", "K", "", "required with m: T* is 1 from here"},
    FINITE_STRAIN_KEYWORD,
    {0}};

static double requiredWith(Settings settings, const char *key, const char *other)
{
    if (!isSet(settings, key))
        failAt(setting(settings, other)->place, "'%s' needs '%s' beside it. Add that", other, key);
    return positiveSetting(settings, key);
}

static void readSoftening(Parameters *p, Settings settings)
{
    p->m = positiveSetting(settings, "m");
    p->referenceT = requiredWith(settings, "Tref", "m");
    p->meltingT = requiredWith(settings, "Tmelt", "m");
    if (p->meltingT <= p->referenceT)
        failAt(setting(settings, "Tmelt")->place, "'Tmelt' must be above 'Tref'");
}

static void read(Law *law, Settings settings)
{
    const Moduli moduli = readElasticConstants(settings);
    Parameters p = {moduli.mu, positiveSetting(settings, "A"), nonNegativeSetting(settings, "B"),
                    positiveSetting(settings, "n"), .referenceRate = 1};
    if (isSet(settings, "C")) {
        p.C = nonNegativeSetting(settings, "C");
        p.referenceRate = requiredWith(settings, "referenceStrainRate", "C");
    }
    if (isSet(settings, "m"))
        readSoftening(&p, settings);
    KEEP_PARAMETERS(law, p);
    law->bulkModulus = moduli.K;
    law->stateSize = STATE_SIZE;
    law->fields[EQUIVALENT] = "epsilonPEq";
    readStrainMeasure(law, settings);
}

// 1 − T*^m
static double softeningOf(const Parameters *p, const Surroundings *at)
{
    if (p->m == 0 || !at || at->temperature <= p->referenceT)
        return 1;
    return fmax(1 - pow((at->temperature - p->referenceT) / (p->meltingT - p->referenceT), p->m),
                0);
}

// After a plastic strain Δ in this step, and before softening. `slope` is by ln Δ.
static double flowStress(const Parameters *p, const LawPoint *point, double increment,
                         double *slope)
{
    const double strain = point->state[EQUIVALENT] + increment, power = p->B * pow(strain, p->n),
                 rate = increment / (p->referenceRate * fmax(point->step, NO_TIME)),
                 factor = rate > 1 ? 1 + p->C * log(rate) : 1;
    *slope = p->n * power * increment / fmax(strain, DBL_MIN) * factor +
             (rate > 1) * p->C * (p->A + power);
    return (p->A + power) * factor;
}

// Radial return. The excess stress is concave in ln Δ, so Newton's method in that falls steadily to
// the root from an upper bound, though the slope by Δ is infinite at first yield.
static Tensor stress(const void *parameters, const LawPoint *point)
{
    const Parameters *p = parameters;
    const Tensor trial = trialShearStress(p->mu, point, point->state + PLASTIC_STRAIN);
    const double size = sqrt(1.5 * doubleDot(trial, trial)),
                 softening = softeningOf(p, point->surroundings);
    double slope = 0;
    const double excess = size - softening * flowStress(p, point, 0, &slope);
    if (!(excess > 1e-10 * size))
        return trial;
    double increment = excess / (3 * p->mu);
    for (int i = 0; i < MOST_ITERATIONS; i++) {
        const double error =
            size - 3 * p->mu * increment - softening * flowStress(p, point, increment, &slope);
        if (fabs(error) <= 1e-14 * size)
            break;
        increment *= exp(error / (3 * p->mu * increment + softening * slope));
    }
    return returnRadially(p->mu, point, trial, increment, softening * slope / increment);
}

const LawType JohnsonCookPlastic = {{"JohnsonCookPlastic",
                                     "Von Mises plasticity with the yield stress (A + B pⁿ)(1 + C "
                                     "ln(ṗ/ṗ0))(1 − T*^m). Plastic work "
                                     "does not heat it. Writes epsilonPEq.",
                                     keywords},
                                    LAW_HAS_TANGENT | LAW_FLOWS | LAW_TAKES_INITIAL_STRESS |
                                        LAW_SEES_SURROUNDINGS,
                                    read,
                                    stress};
