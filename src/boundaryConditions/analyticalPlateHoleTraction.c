#include "boundaryConditions/condition.h"
#include "core/memory.h"

typedef struct {
    double tension, radius;
} Parameters;

static const Keyword keywords[] = {
    {"farFieldTractionX", "Pa", NULL, "the tension along x, far from the hole"},
    {"holeRadius", "m", NULL, "of the hole, which lies along the z axis"},
    {0}};

static void read(Condition *condition, Settings settings)
{
    const Parameters parameters = {numberSetting(settings, "farFieldTractionX"),
                                   positiveSetting(settings, "holeRadius")};
    condition->parameters = duplicate(&parameters, 1, sizeof parameters);
}

static void evaluate(const void *parameters, const FacePoint *point, FaceLoad *load)
{
    const Parameters *p = parameters;
    const double x = point->position.c[0], y = point->position.c[1], angle = atan2(y, x);
    const double a2 = p->radius * p->radius / (x * x + y * y), a4 = 1.5 * a2 * a2;
    const double xx = 1 - a2 * (1.5 * cos(2 * angle) + cos(4 * angle)) + a4 * cos(4 * angle);
    const double yy = -a2 * (0.5 * cos(2 * angle) - cos(4 * angle)) - a4 * cos(4 * angle);
    const double xy = -a2 * (0.5 * sin(2 * angle) + sin(4 * angle)) + a4 * sin(4 * angle);
    load->traction = scale((1 - point->moment.rampLeft) * p->tension,
                           apply(fullTensor((SymmTensor){{xx, xy, 0, yy, 0, 0}}), point->normal));
}

const ConditionType analyticalPlateHoleTraction = {
    {"analyticalPlateHoleTraction",
     "The traction of Kirsch's solution for a hole in an infinite plate.", keywords},
    read,
    .evaluate = evaluate};
