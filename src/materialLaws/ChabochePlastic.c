#include <float.h>

#include "materialLaws/hardening.h"
#include "materialLaws/logarithmicStrain.h"

typedef struct {
    Mises isotropic;
    int count; // of back stresses
    const double *C, *gamma;
} Parameters;

enum { EQUIVALENT, PLASTIC_STRAIN, BACK_STRESSES = PLASTIC_STRAIN + 6, MOST_ITERATIONS = 50 };

static const Keyword keywords[] = {
    MISES_KEYWORDS,
    {"C", "Pa", NULL, "a list: the first hardening modulus of each back stress"},
    {"gamma", "", NULL, "a list: each saturates at C/γ. With 0 it is linear"},
    FINITE_STRAIN_KEYWORD,
    {0}};

static const double *readList(Settings settings, const char *key, int *count)
{
    Cursor cursor = cursorOn(setting(settings, key));
    const double *values = takeQuantities(&cursor, declaration(settings, key)->unit, 1, count);
    expectEnd(&cursor);
    for (int i = 0; i < *count; i++)
        if (values[i] < 0)
            failAt(cursor.place, "no value in '%s' may be negative", key);
    return values;
}

static void read(Law *law, Settings settings)
{
    readMises(law, settings);
    Parameters p = {.isotropic = *(const Mises *)law->parameters};
    int nRates = 0;
    p.C = readList(settings, "C", &p.count);
    p.gamma = readList(settings, "gamma", &nRates);
    if (nRates != p.count)
        failAt(setting(settings, "gamma")->place,
               "'C' has %d values and 'gamma' %d. Give one of each for every back stress", p.count,
               nRates);
    KEEP_PARAMETERS(law, p);
    law->hardening = NULL; // the table alone does not bound this stress
    law->stateSize = BACK_STRESSES + 6 * p.count;
    readStrainMeasure(law, settings);
}

// Over a plastic strain Δ along N, a back stress becomes exp(−γΔ) α + gain·N. That is exact while N
// stays as it is.
static double gainOf(const Parameters *p, int k, double increment)
{
    return p->C[k] * (p->gamma[k] > 0 ? -expm1(-p->gamma[k] * increment) / p->gamma[k] : increment);
}

// What follows from a guess of Δ.
typedef struct {
    Tensor direction, recall; // N, of unit von Mises size; and Σ γ exp(−γΔ) α
    double size;              // of the trial stress less the faded back stresses
    double radius, stiffness; // the size of σ − α at the step's end, and its fall with Δ
} Guess;

static Guess guessAt(const Parameters *p, const double *state, Tensor trial, double increment)
{
    Guess g = {.radius = -3 * p->isotropic.mu * increment, .stiffness = 3 * p->isotropic.mu};
    for (int k = 0; k < p->count; k++) {
        const Tensor back = loadSymmetric(state + BACK_STRESSES + 6 * k);
        const double kept = exp(-p->gamma[k] * increment);
        trial = tensorAddScaled(trial, -kept, back);
        g.recall = tensorAddScaled(g.recall, p->gamma[k] * kept, back);
        g.radius -= gainOf(p, k, increment);
        g.stiffness += p->C[k] * kept;
    }
    g.size = sqrt(1.5 * doubleDot(trial, trial));
    g.direction = tensorScale(1 / fmax(g.size, DBL_MIN), trial);
    g.radius += g.size;
    g.stiffness -= 1.5 * doubleDot(g.direction, g.recall);
    return g;
}

// The radial return's, and a term for the turning of N as the back stresses fade.
static void findTangent(double mu, const LawPoint *point, const Guess *g, double increment,
                        double slope)
{
    const Tensor N = g->direction,
                 across = tensorAddScaled(g->recall, -1.5 * doubleDot(N, g->recall), N);
    const double lost = 3 * mu * increment / g->size, flow = 3 * mu / (g->stiffness + slope);
    shearStress(mu * (1 - lost), point);
    addToTangent(point->tangent, 3 * mu * (lost - flow), N, N);
    addToTangent(point->tangent, -lost * flow, across, N);
}

static void advanceState(const Parameters *p, double *state, Tensor direction, double increment)
{
    state[EQUIVALENT] += increment;
    storeSymmetric(state + PLASTIC_STRAIN, tensorAddScaled(loadSymmetric(state + PLASTIC_STRAIN),
                                                           1.5 * increment, direction));
    for (int k = 0; k < p->count; k++) {
        double *back = state + BACK_STRESSES + 6 * k;
        storeSymmetric(
            back, tensorAddScaled(tensorScale(exp(-p->gamma[k] * increment), loadSymmetric(back)),
                                  gainOf(p, k, increment), direction));
    }
}

// Newton's method in Δ, with the table met exactly at each iteration.
static Tensor stress(const void *parameters, const LawPoint *point)
{
    const Parameters *p = parameters;
    const double mu = p->isotropic.mu;
    const Tensor trial = trialShearStress(mu, point, point->state + PLASTIC_STRAIN);
    double increment = 0, slope = 0;
    for (int i = 0; i < MOST_ITERATIONS; i++) {
        const Guess g = guessAt(p, point->state, trial, increment);
        const double next =
            plasticIncrement(p->isotropic.hardening, point->state[EQUIVALENT],
                             g.radius + g.stiffness * increment, g.stiffness, &slope);
        if (next == 0 && increment == 0)
            return trial;
        const bool isFound = g.stiffness * fabs(next - increment) <= 1e-13 * g.size;
        increment = next;
        if (!isFound)
            continue;
        if (point->tangent)
            findTangent(mu, point, &g, increment, slope);
        advanceState(p, point->state, g.direction, increment);
        return tensorAddScaled(trial, -3 * mu * increment, g.direction);
    }
    return spherical(NAN);
}

const LawType ChabochePlastic = {
    {"ChabochePlastic",
     "Von Mises plasticity with kinematic and isotropic hardening. Each back stress obeys dα = ⅔ C "
     "dεp − γ α dp, and the table gives the yield surface's size. Writes epsilonPEq.",
     keywords},
    LAW_HAS_TANGENT | LAW_FLOWS | LAW_TAKES_INITIAL_STRESS,
    read,
    stress};
