// Properties of every registered law, and a closed-form curve for each.
#include "materialLaws/laws.h"
#include "core/libraries.h"
#include "materialLaws/elasticConstants.h"
#include "solid/solid.h"
#include "support.h"

// Unless its text says otherwise, each has μ = 100 and K = 200 when unstrained. `shear` is σxy at
// the end of a simple shear that rises steadily to γ in unit time.
typedef struct {
    const char *name, *constants;
    double gamma, tolerance;
    const char *shear;
    bool isHooke; // in the limit of small, quick strains
} Example;

#define HOOKE "mu 100; K 200;"
#define PRONY "EInfinity 104; nu 0.3; E (52 104); relaxationTimes (0.5 2);"
#define RELAXING "x*(40 + 20*0.5*(1 - exp(-2)) + 40*2*(1 - exp(-0.5)))"

static const Example examples[] = {
    {"linearElastic", HOOKE, 0.1, 1e-12, "100*x", true},
    {"abaqusUmatLinearElastic", "properties (#eval{1800/7} #eval{2/7});", 0.1, 1e-12, "100*x",
     true},
    {"abaqusUmat", "properties (100 200); nStateVariables 1;", 0.1, 1e-12, "100*x", true},
    // Jaumann's rate gives μ sin γ, to first order in the step of 0.001.
    {"abaqusUmat", "properties (100 200); finiteStrain yes; nStateVariables 1;", 2, 2e-3,
     "100*sin(x)", true},
    {"orthotropicLinearElastic",
     "E1 300; E2 200; E3 100; nu12 0.3; nu23 0.2; nu31 0.1; G12 70; G23 60; G31 50;", 0.1, 1e-12,
     "70*x", false},
    {"anisotropicBiotElastic",
     "Ex 300; Ey 200; Ez 100; nuxy 0.3; nuyz 0.2; nuzx 0.1; Gxy 70; Gyz 60; Gzx 50;", 0.1, 1e-12,
     "70*x", false},
    {"anisotropicLinearElastic",
     "C (300 90 80 1 2 3  250 70 4 5 6  200 7 8 9  60 10 11  50 12  70);", 0.1, 1e-12, "70*x",
     false},
    {"linearElasticMisesPlastic", HOOKE "values ((0 2) (0.01 2.3));", 0.2, 1e-10,
     "(2 + 30*x/sqrt(3))/(sqrt(3) + 30/(100*sqrt(3)))", true},
    {"linearElasticMisesPlastic", HOOKE "values ((0 2) (0.01 2.5) (0.02 3));", 0.2, 1e-10,
     "3/sqrt(3)", true},
    {"linearElasticMisesPlastic", HOOKE "values ((0 2) (0.05 1));", 0.2, 1e-10, "1/sqrt(3)", true},
    {"linearElasticMohrCoulombPlastic", HOOKE "cohesion 2; frictionAngle 30; dilationAngle 0;", 0.2,
     1e-10, "2*cos(pi/6)", true},
    {"ChabochePlastic", HOOKE "values ((0 2) (1 12)); C (20); gamma (0);", 0.2, 1e-10,
     "(2 + 30*x/sqrt(3))/(sqrt(3) + 30/(100*sqrt(3)))", true},
    {"ChabochePlastic", HOOKE "values ((0 2)); C (60 90); gamma (20 90);", 3, 1e-10, "6/sqrt(3)",
     true},
    // The logarithmic strain of a shear γ is not quite along one line, which matters as γ².
    {"ChabochePlastic", HOOKE "values ((0 2)); C (900 900); gamma (900 1800); finiteStrain yes;",
     0.05, 2e-3, "3.5/sqrt(3)", true},
    {"JohnsonCookPlastic", HOOKE "A 2; B 30; n 1;", 0.2, 1e-10,
     "(2 + 30*x/sqrt(3))/(sqrt(3) + 30/(100*sqrt(3)))", true},
    {"JohnsonCookPlastic", HOOKE "A 2; B 0; n 0.3; C 0.05; referenceStrainRate 1e-3;", 0.2, 1e-10,
     "2*(1 + 0.05*log(x/sqrt(3)/1e-3))/sqrt(3)", true},
    {"DruckerPragerPlastic",
     HOOKE "cohesion 2; frictionAngle 30; dilationAngle 0; fit compression;", 0.2, 1e-10, "2.4",
     true},
    {"DruckerPragerPlastic",
     HOOKE "cohesion 2; frictionAngle 0; dilationAngle 0; fit planeStrain; finiteStrain yes;", 0.05,
     2e-3, "2", true},
    {"viscousHookeanElastic", PRONY, 0.1, 1e-10, RELAXING, false},
    {"linearElasticNortonCreep", HOOKE "A 2; n 3;", 5, 1e-8, "cbrt(x/(2*sqrt(3)))/sqrt(3)", true},
    {"StVenantKirchhoffElastic", HOOKE, 0.8, 1e-12, "100*x + (200 + 400/3)*x^3/2", true},
    {"neoHookeanElastic", HOOKE, 1.5, 1e-12, "100*x", true},
    {"MooneyRivlinElastic", "c10 30; c01 20; c11 5; K 200;", 1.5, 1e-12, "2*(50 + 10*x^2)*x", true},
    {"YeohElastic", "c1 50; c2 -2; c3 1; nu 0.25;", 1.5, 1e-12, "2*(50 - 4*x^2 + 3*x^4)*x", true},
    {"OgdenElastic", "mu1 60; alpha1 3; mu2 -10; alpha2 -2; K 200;", 1.5, 1e-12,
     "(60*(2^3 - 2^-3) - 10*(2^-2 - 2^2))/2.5", true},
    {"GentElastic", HOOKE "ilim 5;", 1.5, 1e-12, "100*x/(1 - x^2/5)", true},
    {"isotropicFungElastic", "c1 100; c2 1.5; K 200;", 1.5, 1e-12, "100*x*exp(0.75*x^2)", true},
    {"GuccioneElastic", "k 50; cf 8; ct 2; cfs 4; bulkModulus 200;", 0.7, 1e-12,
     "25*exp(2*x^4 + 2*x^2)*(8*x^3 + 4*x)", false},
    {"HolzapfelGasserOgdenElastic", HOOKE "k1 80; k2 2; kappa 0.1;", 0.7, 1e-12,
     "100*x + 80*0.8*x^2*exp(2*(0.8*x^2)^2)*1.6*x", false},
    {"viscoNeoHookeanElastic", PRONY, 0.001, 5e-4, RELAXING, false},
    {"viscoNeoHookeanElastic",
     "EInfinity 1; nu 0.3; E (3); relaxationTimes (1e-9); mu0 100; mu1 0; alpha (2 2 2); k 200; "
     "beta 9;",
     1.5, 1e-9, "25*x", true},
    {"neoHookeanElasticMisesPlastic", HOOKE "values ((0 2) (1 5));", 0.5, 2e-3,
     "(2 + 3*x/sqrt(3))/(sqrt(3) + 3/(100*sqrt(3)))", true}};

// A hypoelastic solid, written as Fortran would pass it. Its one state variable counts the time.
void umat_(double *stress, double *statev, double *ddsdde, const void *sse, const void *spd,
           const void *scd, const void *rpl, const void *ddsddt, const void *drplde,
           const void *drpldt, const void *stran, const double *dstran, const void *time,
           const double *dtime, const void *temp, const void *dtemp, const void *predef,
           const void *dpred, const void *cmname, const void *ndi, const void *nshr,
           const void *ntens, const void *nstatv, const double *props)
{
    (void)sse, (void)spd, (void)scd, (void)rpl, (void)ddsddt, (void)drplde, (void)drpldt,
        (void)stran, (void)time, (void)temp, (void)dtemp, (void)predef, (void)dpred, (void)cmname,
        (void)ndi, (void)nshr, (void)ntens, (void)nstatv;
    statev[0] += *dtime;
    for (int i = 0; i < 6; i++)
        for (int k = 0; k < 6; k++) {
            ddsdde[i + 6 * k] = (i < 3 && k < 3) * (props[1] - 2 * props[0] / 3) +
                                (i == k) * (i < 3 ? 2 : 1) * props[0];
            stress[i] += ddsdde[i + 6 * k] * dstran[k];
        }
}

typedef struct {
    Material material;
    double *state, *spare;
    Tensor gradient, stress;
} Specimen;

// Fibres lie along y. Plane stress holds in the first `nThin` of z and y.
static Specimen specimenOf(const Example *example, int nThin)
{
    static const Vector thin[] = {{{0, 0, 1}}, {{0, 1, 0}}};
    const char *problem = NULL;
    assert_non_null(loadLibrary(NULL, &problem));
    Dict *dict = parseText(format("planeStress %d; mechanical (m { type %s; %s });", nThin > 0,
                                  example->name, example->constants));
    Specimen specimen = {
        .material = readMaterial(dict, listMaterials(dict)[0],
                                 (MaterialContext){thin, nThin, .pressure = PRESSURE_NEVER})};
    const Law *law = specimen.material.law;
    specimen.state = NEW(double, law->stateSize);
    specimen.spare = NEW(double, law->stateSize);
    for (int i = 0; i < law->nInputs; i++)
        specimen.state[law->inputs[i].offset + 1] = 1;
    return specimen;
}

static Tensor probe(Specimen *s, Tensor *gradient, double step, Tangent *tangent)
{
    Tensor stress;
    respond(s->material.response, &(LawBatch){.count = 1,
                                              .gradient = gradient,
                                              .stress = &stress,
                                              .oldState = s->state,
                                              .newState = s->spare,
                                              .time = step,
                                              .step = step,
                                              .tangent = tangent});
    return stress;
}

// Returns the work done.
static double strainTo(Specimen *s, Tensor gradient, double step)
{
    const Tensor stress = probe(s, &gradient, step, NULL);
    const double work = doubleDot(tensorAddScaled(stress, 1, s->stress),
                                  tensorAddScaled(gradient, -1, s->gradient)) /
                        2;
    memcpy(s->state, s->spare, (size_t)s->material.law->stateSize * sizeof(double));
    s->gradient = gradient;
    s->stress = stress;
    return work;
}

static Tensor randomTensor(uint64_t *seed, double size)
{
    Tensor t;
    for (int i = 0; i < 9; i++)
        t.c[i / 3][i % 3] = size * nextRandom(seed);
    return t;
}

static Tensor cauchyOf(const Specimen *s)
{
    return cauchyStress(s->material.law, s->gradient, s->stress);
}

static void assertSmall(const Example *example, Tensor error, double limit)
{
    if (!(sqrt(doubleDot(error, error)) <= limit))
        fail_msg("%s { %s }: an error of %g, above %g", example->name, example->constants,
                 sqrt(doubleDot(error, error)), limit);
}

#define FOR_EXAMPLES                                                                               \
    for (const Example *example = examples; example < examples + COUNT(examples); example++)

SESSION_TEST(everyLawHasAnExample)
{
    for (const TypeInfo *const *type = materialLaws.types; *type; type++) {
        bool isFound = false;
        FOR_EXAMPLES isFound |= isOneOf(example->name, (*type)->names);
        if (!isFound)
            fail_msg("%s has no example", (*type)->names);
    }
}

SESSION_TEST(simpleShearMeetsItsClosedForm)
{
    enum { STEPS = 2000 };
    FOR_EXAMPLES
    {
        Specimen s = specimenOf(example, 0);
        for (int i = 1; i <= STEPS; i++)
            strainTo(&s, outer(scale(example->gamma * i / STEPS, axisVector(0)), axisVector(1)),
                     1.0 / STEPS);
        const double expected = expressionAt(compileExpression(example->shear, (Place){0}),
                                             (Vector){{example->gamma}}, 0);
        assertSmall(example, outer(axisVector(0), (Vector){{cauchyOf(&s).c[0][1] / expected - 1}}),
                    example->tolerance);
    }
}

// Anisotropic and viscous laws are compared with their own unstrained tangent, which has the
// symmetries of elasticity.
SESSION_TEST(smallStrainsGiveLinearElasticity)
{
    uint64_t seed = 1;
    FOR_EXAMPLES
    {
        Specimen s = specimenOf(example, 0);
        const Tensor gradient = randomTensor(&seed, 1e-7), other = randomTensor(&seed, 1);
        const bool hasKink = same(example->name, "HolzapfelGasserOgdenElastic");
        Tangent unstrained;
        probe(&s, &(Tensor){0}, 1e-20, &unstrained);
        strainTo(&s, gradient, 1e-20);
        if (example->isHooke)
            assertSmall(example,
                        tensorAddScaled(s.stress, -1, hookeStress(100, 400.0 / 3, gradient)), 1e-9);
        if (hasKink)
            continue;
        assertSmall(example,
                    tensorAddScaled(s.stress, -1, applyTangent(&unstrained, smallStrain(gradient))),
                    1e-9);
        ASSERT_NEAR(doubleDot(other, s.stress),
                    doubleDot(gradient, applyTangent(&unstrained, other)), 1e-9);
    }
}

static Tensor randomRotation(uint64_t *seed)
{
    const Tensor t = randomTensor(seed, 2), spin = tensorAddScaled(t, -1, transpose(t));
    return product(inverse(deformation(tensorScale(-1, spin))), deformation(spin));
}

// A rotation on top of a strained state, with its history, only turns the stress. In small strain
// a rotation is a skew gradient, and changes nothing.
SESSION_TEST(lawsAreObjective)
{
    uint64_t seed = 2;
    FOR_EXAMPLES
    for (int trial = 0; trial < 20; trial++) {
        Specimen s = specimenOf(example, 0);
        for (int i = 0; i < 3; i++)
            strainTo(&s, randomTensor(&seed, 0.15), 0.3);
        const Tensor before = cauchyOf(&s), turn = randomRotation(&seed);
        const bool isFiniteStrain = s.material.law->finiteStrain;
        strainTo(&s,
                 isFiniteStrain
                     ? tensorAddScaled(product(turn, deformation(s.gradient)), -1, spherical(1))
                     : tensorAddScaled(tensorAddScaled(s.gradient, 1, turn), -1, transpose(turn)),
                 1e-20);
        assertSmall(
            example,
            tensorAddScaled(cauchyOf(&s), -1, isFiniteStrain ? pushForward(turn, before) : before),
            1e-8);
    }
}

static Tensor inPlane(Tensor t)
{
    return pushForward(tangential(axisVector(2)), t);
}

SESSION_TEST(tangentsMatchCentralDifferences)
{
    uint64_t seed = 3;
    FOR_EXAMPLES
    for (int trial = 0; trial < 40; trial++) {
        const int nThin = trial % 2;
        Specimen s = specimenOf(example, nThin);
        Tensor random[3];
        for (int i = 0; i < 3; i++)
            random[i] = nThin ? inPlane(randomTensor(&seed, 0.1)) : randomTensor(&seed, 0.1);
        strainTo(&s, random[0], 0.3);
        const double h = 1e-5;
        Tensor ahead = tensorAddScaled(random[1], h, random[2]),
               behind = tensorAddScaled(random[1], -h, random[2]);
        Tangent tangent;
        probe(&s, &random[1], 0.3, &tangent);
        const Tensor difference =
            tensorAddScaled(probe(&s, &ahead, 0.3, NULL), -1, probe(&s, &behind, 0.3, NULL));
        assertSmall(example,
                    tensorAddScaled(applyTangent(&tangent, random[2]), -0.5 / h, difference), 1e-4);
    }
}

SESSION_TEST(planeStressLeavesNoNormalStress)
{
    uint64_t seed = 4;
    FOR_EXAMPLES
    for (int trial = 0; trial < 20; trial++) {
        Specimen thin = specimenOf(example, 1), whole = specimenOf(example, 0);
        for (int i = 0; i < 3; i++) {
            strainTo(&thin, inPlane(randomTensor(&seed, 0.15)), 0.3);
            strainTo(&whole, thin.gradient, 0.3);
            assertSmall(example, spherical(cauchyOf(&whole).c[2][2]), 1e-8);
            assertSmall(example, tensorAddScaled(thin.stress, -1, whole.stress), 1e-7);
        }
    }
}

// From rest, no closed path of strain gives back more work than it took; an elastic law takes none.
// The hypoelastic UMAT has no strain energy in finite strain, and is left out.
SESSION_TEST(dissipationIsNotNegative)
{
    enum { STEPS = 1200 };
    uint64_t seed = 5;
    FOR_EXAMPLES
    for (int trial = 0; trial < 5 && !strstr(example->constants, "finiteStrain yes; nState");
         trial++) {
        Specimen s = specimenOf(example, 0);
        const Tensor a = randomTensor(&seed, 0.15), b = randomTensor(&seed, 0.08);
        double work = 0;
        for (int i = 1; i <= STEPS; i++)
            work += strainTo(&s,
                             tensorAddScaled(tensorScale(sin(2 * PI * i / STEPS), a),
                                             1 - cos(2 * PI * i / STEPS), b),
                             1.0 / STEPS);
        assertSmall(example,
                    spherical(s.material.law->type->traits & LAW_ELASTIC ? work : fmin(work, 0)),
                    1e-4);
    }
}

// These end on the two edges of the surface, and on its apex.
SESSION_TEST(mohrCoulombMeetsItsStrengths)
{
    const Example soil = {.name = "linearElasticMohrCoulombPlastic",
                          .constants = HOOKE "cohesion 2; frictionAngle 30; dilationAngle 10;"};
    const double compressive = 4 * sqrt(3), pulled[] = {-0.2, 0.2},
                 expected[] = {-compressive, compressive / 3};
    for (int i = 0; i < 2; i++) {
        Specimen s = specimenOf(&soil, 0);
        // The lateral strain of plastic flow, in shares that depend on the edge.
        const double k = (1 + sin(PI / 18)) / (1 - sin(PI / 18)), axial = expected[i] * 7 / 1800,
                     flow = pulled[i] - axial;
        const double lateral = -axial * 2 / 7 - flow * (i == 0 ? k : 1 / k) / 2;
        strainTo(
            &s,
            addOuter(spherical(lateral), scale(pulled[i] - lateral, axisVector(0)), axisVector(0)),
            1);
        assertSmall(&soil, addOuter(s.stress, scale(-expected[i], axisVector(0)), axisVector(0)),
                    1e-10);
    }
    Specimen s = specimenOf(&soil, 0);
    strainTo(&s, addOuter(spherical(0.1), scale(0.01, axisVector(0)), axisVector(0)), 1);
    assertSmall(&soil, tensorAddScaled(s.stress, -2 * sqrt(3), spherical(1)), 1e-10);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(everyLawHasAnExample),
                                       cmocka_unit_test(simpleShearMeetsItsClosedForm),
                                       cmocka_unit_test(smallStrainsGiveLinearElasticity),
                                       cmocka_unit_test(lawsAreObjective),
                                       cmocka_unit_test(tangentsMatchCentralDifferences),
                                       cmocka_unit_test(planeStressLeavesNoNormalStress),
                                       cmocka_unit_test(dissipationIsNotNegative),
                                       cmocka_unit_test(mohrCoulombMeetsItsStrengths)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
