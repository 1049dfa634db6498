#include "materialLaws/elasticConstants.h"

// With rising principal stresses s0 ≤ s1 ≤ s2, the solid yields at k s2 − s0 = strength.
typedef struct {
    double mu, lambda, k, flowK, strength;
} Parameters;

enum { EQUIVALENT, RELIEF, STATE_SIZE = RELIEF + 6 }; // the stress that plastic strain has removed

static const Keyword keywords[] = {ELASTIC_KEYWORDS,
                                   {"cohesion", "Pa", NULL, "c"},
                                   {"frictionAngle", "deg", NULL, "φ"},
                                   {"dilationAngle", "deg", NULL, "ψ, from 0 to φ"},
                                   {0}};

static double slopeOf(double degrees)
{
    return (1 + sin(degrees * PI / 180)) / (1 - sin(degrees * PI / 180));
}

static void read(Law *law, Settings settings)
{
    const Moduli moduli = readCompressibleConstants(settings);
    const double friction = nonNegativeSetting(settings, "frictionAngle"),
                 dilation = nonNegativeSetting(settings, "dilationAngle");
    if (friction >= 90 || dilation > friction)
        failAt(setting(settings, "frictionAngle")->place,
               "the friction angle must be below 90 degrees, and no less than the dilation angle");
    const double k = slopeOf(friction);
    const Parameters parameters = {moduli.mu, moduli.K - 2 * moduli.mu / 3, k, slopeOf(dilation),
                                   2 * nonNegativeSetting(settings, "cohesion") * sqrt(k)};
    law->keptVolume = fmin(2.2 * moduli.mu / moduli.K, 1); // all of it up to ν = 0.3
    KEEP_PARAMETERS(law, parameters);
    law->stateSize = STATE_SIZE;
    law->fields[EQUIVALENT] = "epsilonPEq";
}

static Vector plane(double k, int high, int low)
{
    return addScaled(scale(k, axisVector(high)), -1, axisVector(low));
}

// The stress that unit flow on a plane removes.
static Vector relief(const Parameters *p, int high, int low)
{
    const double mean = p->lambda * (p->flowK - 1);
    return addScaled((Vector){{mean, mean, mean}}, 2 * p->mu, plane(p->flowK, high, low));
}

// To the main plane; failing that to an edge; failing that to the apex.
static Vector returnToSurface(const Parameters *p, Vector trial)
{
    const Vector a = plane(p->k, 2, 0), flowA = relief(p, 2, 0);
    const double excessA = dot(a, trial) - p->strength;
    Vector s = addScaled(trial, -excessA / dot(a, flowA), flowA);
    if (s.c[0] <= s.c[1] && s.c[1] <= s.c[2])
        return s;
    const bool highPair = (trial.c[2] - trial.c[1]) < p->flowK * (trial.c[1] - trial.c[0]);
    const Vector b = plane(p->k, highPair ? 1 : 2, highPair ? 0 : 1),
                 flowB = relief(p, highPair ? 1 : 2, highPair ? 0 : 1);
    const double excessB = dot(b, trial) - p->strength, own = dot(a, flowA), other = dot(a, flowB),
                 divisor = own * own - other * other;
    s = addScaled(addScaled(trial, (other * excessB - own * excessA) / divisor, flowA),
                  (other * excessA - own * excessB) / divisor, flowB);
    return s.c[0] <= s.c[2] || p->k == 1 ? s : scale(p->strength / (p->k - 1), (Vector){{1, 1, 1}});
}

static Tensor stress(const void *parameters, const LawPoint *point)
{
    const Parameters *p = parameters;
    const Tensor removed = loadSymmetric(point->state + RELIEF);
    Tensor trial = tensorAddScaled(hookeStress(p->mu, p->lambda, point->gradient), -1, removed);
    trial = tensorAddScaled(trial, 1, initialStressAt(point));
    if (!isfinite(doubleDot(trial, trial)))
        return trial;
    Tensor axes = trial, change = {0};
    Vector values;
    symmetricEigen(3, (double *)&axes, values.c);
    if (p->k * values.c[2] - values.c[0] <= p->strength)
        return trial;
    const Vector lost = subtract(values, returnToSurface(p, values));
    for (int i = 0; i < 3; i++)
        change = addOuter(change, scale(lost.c[i], rowOf(axes, i)), rowOf(axes, i));
    point->state[EQUIVALENT] += vonMises(symmetricPart(change)) / (3 * p->mu);
    storeSymmetric(point->state + RELIEF, tensorAddScaled(removed, 1, change));
    return tensorAddScaled(trial, -1, change);
}

const LawType linearElasticMohrCoulombPlastic = {
    {"linearElasticMohrCoulombPlastic",
     "Small-strain Mohr-Coulomb plasticity with sharp edges and no hardening. Writes epsilonPEq.",
     keywords},
    LAW_TAKES_INITIAL_STRESS,
    read,
    stress};
