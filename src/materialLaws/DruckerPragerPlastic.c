#include "materialLaws/elasticConstants.h"
#include "materialLaws/logarithmicStrain.h"

// The solid yields at √J2 + friction·σm = strength.
typedef struct {
    double mu, K, friction, dilation, strength;
} Parameters;

enum { EQUIVALENT, RELIEF, STATE_SIZE = RELIEF + 6 }; // the stress that plastic strain has removed

typedef enum { COMPRESSION, EXTENSION, PLANE_STRAIN } Fit;

static const Keyword keywords[] = {
    ELASTIC_KEYWORDS,
    {"cohesion", "Pa", NULL, "Mohr-Coulomb's c"},
    {"frictionAngle", "deg", NULL, "Mohr-Coulomb's φ"},
    {"dilationAngle", "deg", NULL, "ψ, from 0 to φ"},
    {"fit", NULL, NULL,
     "where the cone has Mohr-Coulomb's strength: in triaxial `compression` or `extension`, or at "
     "collapse in `planeStrain` with ψ = φ"},
    FINITE_STRAIN_KEYWORD,
    {0}};

// The cone's slope over sin φ, which is also its strength over c cos φ.
static double fitFactor(Fit fit, double angle)
{
    const double s = sin(angle);
    return fit == PLANE_STRAIN ? sqrt(3 / (3 + s * s))
                               : 2 * sqrt(3) / (fit == COMPRESSION ? 3 - s : 3 + s);
}

static void read(Law *law, Settings settings)
{
    const Moduli moduli = readCompressibleConstants(settings);
    const double friction = nonNegativeSetting(settings, "frictionAngle") * PI / 180,
                 dilation = nonNegativeSetting(settings, "dilationAngle") * PI / 180;
    if (friction >= PI / 2 || dilation > friction)
        failAt(setting(settings, "frictionAngle")->place,
               "the friction angle must be below 90 degrees, and no less than the dilation angle");
    const Fit fit = (Fit)choiceOf(setting(settings, "fit"), "compression extension planeStrain");
    const Parameters p = {moduli.mu, moduli.K, fitFactor(fit, friction) * sin(friction),
                          fitFactor(fit, dilation) * sin(dilation),
                          fitFactor(fit, friction) * cos(friction) *
                              nonNegativeSetting(settings, "cohesion")};
    KEEP_PARAMETERS(law, p);
    law->keptVolume = fmin(2.2 * moduli.mu / moduli.K, 1); // as for Mohr-Coulomb
    law->stateSize = STATE_SIZE;
    law->fields[EQUIVALENT] = "epsilonPEq";
    readStrainMeasure(law, settings);
}

static Tensor elasticStress(double mu, double K, const LawPoint *point)
{
    const Tensor shear = shearStress(mu, point);
    if (point->tangent)
        addToTangent(point->tangent, K, spherical(1), spherical(1));
    return addSpherical(shear, K * trace(point->gradient));
}

// To the cone; failing that to its apex. Returns the stress that this removes.
static Tensor returnToCone(const Parameters *p, const LawPoint *point, Tensor trial, double size,
                           double excess)
{
    const double stiffness = p->mu + p->K * p->friction * p->dilation, flow = excess / stiffness;
    if (p->friction > 0 && p->mu * flow >= size) {
        elasticStress(0, 0, point);
        return addSpherical(trial, -p->strength / p->friction);
    }
    const Tensor N = tensorScale(1 / size, deviator(trial)),
                 relief = addSpherical(tensorScale(p->mu, N), p->K * p->dilation);
    if (point->tangent) {
        const double lost = p->mu * flow / size;
        elasticStress(p->mu * (1 - lost), p->K, point);
        addToTangent(point->tangent, lost * p->mu, N, N);
        addToTangent(point->tangent, -1 / stiffness, relief,
                     addSpherical(tensorScale(p->mu, N), p->K * p->friction));
    }
    return tensorScale(flow, relief);
}

static Tensor stress(const void *parameters, const LawPoint *point)
{
    const Parameters *p = parameters;
    const Tensor removed = loadSymmetric(point->state + RELIEF),
                 trial = tensorAddScaled(
                     tensorAddScaled(elasticStress(p->mu, p->K, point), -1, removed), 1,
                     initialStressAt(point));
    const double size = vonMises(symmetricPart(trial)) / sqrt(3),
                 excess = size + p->friction * trace(trial) / 3 - p->strength;
    if (!(excess > 1e-10 * (size + p->strength)))
        return trial;
    const Tensor change = returnToCone(p, point, trial, size, excess);
    point->state[EQUIVALENT] += vonMises(symmetricPart(change)) / (3 * p->mu);
    storeSymmetric(point->state + RELIEF, tensorAddScaled(removed, 1, change));
    return tensorAddScaled(trial, -1, change);
}

const LawType DruckerPragerPlastic = {
    {"DruckerPragerPlastic",
     "A smooth cone in place of Mohr-Coulomb's pyramid, with no hardening. Writes epsilonPEq.",
     keywords},
    LAW_HAS_TANGENT | LAW_TAKES_INITIAL_STRESS,
    read,
    stress};
