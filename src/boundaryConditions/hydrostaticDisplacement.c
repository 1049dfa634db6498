// The pressure of a liquid at rest.
#include "boundaryConditions/condition.h"
#include "core/memory.h"

typedef struct {
    Vector weight, surface; // ρ g, and a point at depth zero
    double surfacePressure;
} Parameters;

static const Keyword keywords[] = {
    {"rhoLiquid", "kg/m^3", NULL, "the liquid's density"},
    {"liquidSurfacePressure", "Pa", NULL, "the pressure at its surface, and above"},
    {"liquidSurfacePoint", "m", NULL, "any point of that surface"},
    {0}};

static void read(Condition *condition, Settings settings)
{
    const Parameters parameters = {
        scale(nonNegativeSetting(settings, "rhoLiquid"), condition->dialect.gravity),
        vectorSetting(settings, "liquidSurfacePoint"),
        numberSetting(settings, "liquidSurfacePressure")};
    if (magnitude(condition->dialect.gravity) == 0)
        failAt(settings.dict->place, "a liquid's pressure needs gravity. Give it in constant/g");
    condition->parameters = duplicate(&parameters, 1, sizeof parameters);
}

static void evaluate(const void *parameters, const FacePoint *point, FaceLoad *load)
{
    const Parameters *p = parameters;
    load->pressure =
        (1 - point->moment.rampLeft) *
        (p->surfacePressure + fmax(dot(p->weight, subtract(point->position, p->surface)), 0));
}

const ConditionType hydrostaticDisplacement = {
    {"hydrostaticDisplacement",
     "The pressure of a liquid at rest under `constant/g`, at the undeformed depth.", keywords},
    read,
    .evaluate = evaluate};
