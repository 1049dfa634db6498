// The search tree, the mapping between surfaces, and the accelerators.
#include "core/memory.h"
#include "coupling/accelerator.h"
#include "coupling/mapping.h"
#include "mesh/boxTree.h"
#include "support.h"

static const Space everyDirection = {.nDimensions = 3};

static Vector randomVector(uint64_t *seed)
{
    Vector a;
    FOR_EACH_AXIS (i)
        a.c[i] = nextRandom(seed);
    return a;
}

SESSION_TEST(theTreeFindsWhatAScanFinds)
{
    enum { N = 200 };
    uint64_t seed = 1;
    Box boxes[N];
    Vector centres[N];
    for (int i = 0; i < N; i++) {
        centres[i] = randomVector(&seed);
        boxes[i] = boxWith(EMPTY_BOX, centres[i], 0.1);
    }
    const BoxTree *tree = newBoxTree(boxes, N);
    for (int trial = 0; trial < 50; trial++) {
        const Vector x = randomVector(&seed);
        int *found = NULL, count = 0, times[N] = {0};
        findBoxes(tree, boxWith(EMPTY_BOX, x, 0.3), &found, &count);
        while (count-- > 0)
            times[found[count]]++;
        for (int i = 0; i < N; i++) {
            const Vector d = subtract(x, centres[i]);
            assert_int_equal(times[i], fmax(fmax(fabs(d.c[0]), fabs(d.c[1])), fabs(d.c[2])) <= 0.4);
        }
    }
}

typedef struct {
    int n, m;
    double size, bulge, lift;
    bool facesDown;
} Grid;

// Uneven quadrilaterals on z = bulge sin(πx) sin(πy) + lift, over the unit square, times `size`.
static void addGrid(Surface *s, Grid g, uint64_t *seed)
{
    const int first = s->nPoints;
    for (int j = 0; j <= g.m; j++)
        for (int i = 0; i <= g.n; i++) {
            const double x = (i + (i % g.n ? 0.2 * nextRandom(seed) : 0)) / g.n,
                         y = (j + (j % g.m ? 0.2 * nextRandom(seed) : 0)) / g.m;
            APPEND(s->points, s->nPoints,
                   scale(g.size, (Vector){{x, y, g.bulge * sin(PI * x) * sin(PI * y) + g.lift}}));
        }
    int nCorners = s->faceStart[s->nFaces], nStarts = s->nFaces + 1;
    for (int f = 0; f < g.n * g.m; f++, s->nFaces++) {
        const int p = first + f + f / g.n, corners[] = {p, p + 1, p + g.n + 2, p + g.n + 1};
        for (int k = 0; k < 4; k++)
            APPEND(s->facePoints, nCorners, corners[g.facesDown ? 3 - k : k]);
        APPEND(s->faceStart, nStarts, nCorners);
    }
}

static Mapping *mapGrids(Grid fluid, Grid solid)
{
    uint64_t seed = 2;
    Surface sides[] = {emptySurface(), emptySurface()};
    addGrid(&sides[0], fluid, &seed);
    addGrid(&sides[1], solid, &seed);
    return newMapping(sides[0], sides[1], &everyDirection, (Place){0});
}

static Vector faceArea(const Surface *s, int face)
{
    Vector area = {0};
    for (int i = s->faceStart[face]; i < s->faceStart[face + 1]; i++)
        area = add(area, triangleArea(fanTriangle(s, s->points, face, i)));
    return area;
}

// A turn of 2 radians about a skew axis, and a shift.
static Vector rigidMotion(Vector x, double size)
{
    const Vector axis = unit((Vector){{1, 2, 3}}), turned = cross(axis, x);
    return addScaled(addScaled(scale(size, axis), sin(2.0), turned), 1 - cos(2.0),
                     cross(axis, turned));
}

static void checkCurvedMapping(int nFluid, int nSolid, double size)
{
    const Mapping *m = mapGrids((Grid){nFluid, nFluid + 1, size, 0.3, 0, true},
                                (Grid){nSolid, nSolid + 2, size, 0.3, 0, false});
    uint64_t seed = 3;
    Vector *onFluid = NEW(Vector, m->fluid.nPoints), *onSolid = NEW(Vector, m->solid.nPoints),
           sum = {0};
    for (int f = 0; f < m->fluid.nFaces; f++)
        sum = add(sum, onFluid[f] = randomVector(&seed));
    mapForces(m, onFluid, onSolid);
    for (int f = 0; f < m->solid.nFaces; f++)
        sum = subtract(sum, onSolid[f]);
    ASSERT_NEAR(magnitude(sum), 0, 1e-12);
    for (int p = 0; p < m->solid.nPoints; p++)
        onSolid[p] = rigidMotion(m->solid.points[p], size);
    mapMotion(m, onSolid, onFluid);
    for (int p = 0; p < m->fluid.nPoints; p++)
        ASSERT_NEAR(magnitude(subtract(onFluid[p], rigidMotion(m->fluid.points[p], size))), 0,
                    1e-13 * size);
    assert_true(m->largestGap > 1e-3 * size);
}

SESSION_TEST(forceIsConservedAndRigidMotionIsExactAtAnySize)
{
    for (int power = -9; power <= 3; power += 6) {
        checkCurvedMapping(17, 4, pow(10, power));
        checkCurvedMapping(4, 17, pow(10, power));
    }
}

SESSION_TEST(aUniformPressureStaysUniform)
{
    for (int n = 2; n < 20; n += 15) {
        const Mapping *m = mapGrids((Grid){n, n, 1, 0, 0, true}, (Grid){7, 6, 1, 0, 0, false});
        Vector *onFluid = NEW(Vector, m->fluid.nFaces), *onSolid = NEW(Vector, m->solid.nFaces);
        for (int f = 0; f < m->fluid.nFaces; f++)
            onFluid[f] = faceArea(&m->fluid, f);
        mapForces(m, onFluid, onSolid);
        for (int f = 0; f < m->solid.nFaces; f++)
            ASSERT_NEAR(magnitude(add(onSolid[f], faceArea(&m->solid, f))), 0, 1e-12);
    }
}

// The gaps between the meshes are far larger than the wall is thick.
SESSION_TEST(theSidesOfAThinWallStayApart)
{
    uint64_t seed = 4;
    Surface fluid = emptySurface(), solid = emptySurface();
    addGrid(&fluid, (Grid){15, 15, 1, 0.3, 1e-4, true}, &seed);
    addGrid(&solid, (Grid){4, 4, 1, 0.3, 1e-4, false}, &seed);
    const int nTopPoints = solid.nPoints;
    addGrid(&solid, (Grid){5, 5, 1, 0.3, 0, true}, &seed);
    addGrid(&fluid, (Grid){15, 15, 1, 0.3, 0, false}, &seed);
    const Mapping *m = newMapping(fluid, solid, &everyDirection, (Place){0});
    Vector *onFluid = NEW(Vector, fluid.nPoints), *onSolid = NEW(Vector, solid.nPoints);
    for (int p = 0; p < nTopPoints; p++)
        onSolid[p].c[0] = 1;
    mapMotion(m, onSolid, onFluid);
    for (int p = 0; p < fluid.nPoints; p++)
        ASSERT_NEAR(onFluid[p].c[0], 2 * p < fluid.nPoints, 1e-13);
}

static void mapOnFlatSolid(void *fluid)
{
    mapGrids(*(const Grid *)fluid, (Grid){5, 5, 1, 0, 0, false});
}

static void surfacesThatDoNotMeetAreRefused(void **state)
{
    (void)state;
    const Grid wrong[] = {
        {6, 6, 1, 0, 0.2, true}, {6, 6, 1, 0, 0, false}, {6, 6, 1000, 0, 0, true}};
    for (int i = 0; i < COUNT(wrong); i++)
        assertRefused(mapOnFlatSolid, &wrong[i], "does not lie on the solid's patch");
}

enum { N_POINTS = 12 };

// Three modes have an added mass of 10, 3 and 1 times the solid's. Returns the exchanges it takes.
static int solveStep(Accelerator *a, double time)
{
    static const double ratios[] = {10, 3, 1};
    const Vector exact = {{sin(time), cos(2 * time), exp(time)}};
    predictMotion(a, time);
    for (int count = 1;; count++) {
        assert_true(count < 400);
        for (int p = 0; p < N_POINTS; p++)
            a->answer[p] = addScaled(exact, -ratios[p % 3], subtract(a->guess[p], exact));
        learnFromAnswer(a);
        if (measureGap(a) > a->settings->tolerance) {
            improveGuess(a);
            continue;
        }
        ASSERT_NEAR(magnitude(subtract(a->guess[2], exact)), 0, 1e-5);
        acceptMotion(a);
        return count;
    }
}

static int exchangesInTenthStep(const char *entries)
{
    const CouplingSettings settings =
        readCouplingSettings(parseText(format("tolerance 1e-6; %s", entries)));
    Accelerator *a = newAccelerator(&settings, NEW(Vector, N_POINTS), N_POINTS);
    beginHistory(a, 0);
    for (int step = 1; step < 10; step++)
        solveStep(a, 0.2 * step);
    return solveStep(a, 2);
}

// Like GMRES, IQN-ILS needs an exchange for each distinct eigenvalue, and two more.
SESSION_TEST(acceleratorsConvergeInTheirOrder)
{
    const int fixed = exchangesInTenthStep(
                  "fluidSolidInterface fixedRelaxation; relaxationFactor 0.15;"),
              aitken = exchangesInTenthStep("fluidSolidInterface Aitken;"),
              fresh = exchangesInTenthStep("couplingReuse 0;"), reusing = exchangesInTenthStep("");
    assert_true(aitken < fixed && fresh < aitken && fresh <= 5 && reusing < fresh);
}

SESSION_TEST(thePredictorIsExactForAParabolaAtUnevenSteps)
{
    const CouplingSettings settings = readCouplingSettings(parseText(""));
    Accelerator *a = newAccelerator(&settings, NEW(Vector, 1), 1);
    const double times[] = {0, 0.1, 0.4, 0.45};
    beginHistory(a, 0);
    for (int i = 1; i < COUNT(times); i++) {
        const double exact = times[i] * (3 - times[i]);
        predictMotion(a, times[i]);
        if (i == 3)
            ASSERT_NEAR(a->guess[0].c[1], exact, 1e-14);
        a->guess[0].c[1] = a->answer[0].c[1] = exact;
        acceptMotion(a);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(theTreeFindsWhatAScanFinds),
        cmocka_unit_test(forceIsConservedAndRigidMotionIsExactAtAnySize),
        cmocka_unit_test(aUniformPressureStaysUniform),
        cmocka_unit_test(theSidesOfAThinWallStayApart),
        cmocka_unit_test(surfacesThatDoNotMeetAreRefused),
        cmocka_unit_test(acceleratorsConvergeInTheirOrder),
        cmocka_unit_test(thePredictorIsExactForAParabolaAtUnevenSteps)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
