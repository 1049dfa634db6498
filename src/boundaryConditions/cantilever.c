// The two ends of Timoshenko and Goodier's cantilever, which lies along x and is centred on y = 0.
#include "boundaryConditions/condition.h"
#include "core/memory.h"

typedef struct {
    double P, E, nu, L, D;
    bool isAnywhere; // else the patch is taken for the root, or for a section that faces along x
} Parameters;

static const Keyword keywords[] = {
    {"P", "N/m", NULL, "the load on the end, for each metre of width"},
    {"E", "Pa", NULL, "Young's modulus"},
    {"nu", "", NULL, "Poisson's ratio"},
    {"L", "m", NULL, "the length"},
    {"D", "m", NULL, "the depth"},
    {0}};

static void read(Condition *condition, Settings settings)
{
    const Parameters parameters = {
        numberSetting(settings, "P"),   positiveSetting(settings, "E"),
        numberSetting(settings, "nu"),  positiveSetting(settings, "L"),
        positiveSetting(settings, "D"), startsWith(condition->name, "analytical")};
    condition->parameters = duplicate(&parameters, 1, sizeof parameters);
}

// P/I
static double loadOverInertia(const Parameters *p, const FacePoint *point)
{
    return (1 - point->moment.rampLeft) * 12 * p->P / (p->D * p->D * p->D);
}

static void hold(const void *parameters, const FacePoint *point, FaceLoad *load)
{
    const Parameters *p = parameters;
    const double x = p->isAnywhere ? point->position.c[0] : 0, y = point->position.c[1],
                 half2 = p->D * p->D / 4;
    load->fixed = spherical(1);
    load->displacement =
        scale(loadOverInertia(p, point) / (6 * p->E),
              (Vector){{y * ((6 * p->L - 3 * x) * x + (2 + p->nu) * (y * y - half2)),
                        3 * p->nu * y * y * (x - p->L) - (4 + 5 * p->nu) * half2 * x -
                            (3 * p->L - x) * x * x,
                        0}});
}

static void pull(const void *parameters, const FacePoint *point, FaceLoad *load)
{
    const Parameters *p = parameters;
    const double x = point->position.c[0], y = point->position.c[1];
    const SymmTensor stress = {{(p->L - x) * y, (y * y - p->D * p->D / 4) / 2, 0, 0, 0, 0}};
    load->traction =
        scale(loadOverInertia(p, point),
              apply(fullTensor(stress), p->isAnywhere ? point->normal : axisVector(0)));
}

const ConditionType cantileverDisplacement = {
    {"pointCantileverDisplacement analyticalCantileverDisplacement",
     "The exact displacement at the root, x = 0, of a cantilever that is centred on y = 0. The "
     "second name serves on any patch.",
     keywords},
    read,
    .evaluate = hold};

const ConditionType cantileverTraction = {{"pointCantileverTraction analyticalCantileverTraction",
                                           "The exact traction on a cross-section of the same "
                                           "cantilever. The second name serves on any patch.",
                                           keywords},
                                          read,
                                          .evaluate = pull};
