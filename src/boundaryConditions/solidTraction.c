// A given traction and pressure, with or without an elastic foundation.
#include "boundaryConditions/conditions.h"
#include "core/memory.h"

typedef struct {
    Load traction, pressure;
    double pressureSign;
    bool tractionIsDead, pressureIsDead;
    Load stiffness[2], damping[2]; // normal, tangential
} Parameters;

// clang-format off
#define TRACTION_KEYWORDS                                 \
    {"traction", "Pa", "(0 0 0)", "a load: t"},           \
    {"pressure", "Pa", "0", "a load: p, positive inwards"}, \
    {"useUndeformedArea", NULL, "no", "in finite strain, both are per undeformed area"}
// clang-format on

static const Keyword tractionKeywords[] = {TRACTION_KEYWORDS, {0}};

static const Keyword foundationKeywords[] = {
    {"kNormal", "Pa/m", NULL, "a load: k in the normal direction"},
    {"kTangential", "Pa/m", "0", "a load: k in the others"},
    {"cNormal", "Pa s/m", "0", "a load: c in the normal direction"},
    {"cTangential", "Pa s/m", "0", "a load: c in the others"},
    TRACTION_KEYWORDS,
    {0}};

static Parameters *readLoads(Condition *condition, Settings settings)
{
    const Entry *effective = findEntry(settings.dict, "setEffectiveTraction");
    if (effective && switchOf(effective))
        failAt(effective->place,
               "solidFoam's tractions are total ones. Remove setEffectiveTraction, and add the "
               "pore pressure on this patch to its 'pressure'");
    Parameters *p = NEW(Parameters, 1);
    p->traction = conditionLoad(condition, settings, "traction", 3);
    p->pressure = conditionLoad(condition, settings, "pressure", 1);
    p->pressureSign =
        condition->dialect.pressurePulls && same(condition->name, "tractionDisplacement") ? -1 : 1;
    p->pressureIsDead = switchOf(setting(settings, "useUndeformedArea"));
    p->tractionIsDead = p->pressureIsDead || (condition->dialect.tractionsAreDead &&
                                              !isSet(settings, "useUndeformedArea"));
    refuseMisspelt(settings.dict, "traction pressure tractionSeries pressureSeries");
    condition->parameters = p;
    return p;
}

static void readTraction(Condition *condition, Settings settings)
{
    readLoads(condition, settings);
}

static void readFoundation(Condition *condition, Settings settings)
{
    Parameters *p = readLoads(condition, settings);
    for (int i = 0; i < 2; i++) {
        p->stiffness[i] = conditionLoad(condition, settings, foundationKeywords[i].name, 1);
        p->damping[i] = conditionLoad(condition, settings, foundationKeywords[2 + i].name, 1);
    }
}

static void applyTraction(const void *parameters, const FacePoint *point, FaceLoad *load)
{
    const Parameters *p = parameters;
    load->tractionIsDead = p->tractionIsDead;
    load->pressureIsDead = p->pressureIsDead;
    load->traction = vectorLoadAt(&p->traction, point->index, point->position, point->moment);
    load->pressure =
        p->pressureSign * scalarLoadAt(&p->pressure, point->index, point->position, point->moment);
}

static Tensor byDirection(const Load *pair, const FacePoint *point)
{
    const double normal =
        scalarLoadAt(&pair[0], point->index, point->position, (Moment){.time = point->moment.time});
    const double other =
        scalarLoadAt(&pair[1], point->index, point->position, (Moment){.time = point->moment.time});
    return addOuter(spherical(other), scale(normal - other, point->normal), point->normal);
}

static void applyFoundation(const void *parameters, const FacePoint *point, FaceLoad *load)
{
    const Parameters *p = parameters;
    applyTraction(parameters, point, load);
    load->spring = byDirection(p->stiffness, point);
    load->dashpot = byDirection(p->damping, point);
}

const ConditionType solidTraction = {
    {"solidTraction blockSolidTraction pointSolidTraction tractionDisplacement",
     "σ·n = t − p n. Under `application solidEquilibriumDisplacementFoam`, tractionDisplacement "
     "has that solver's t + p n.",
     tractionKeywords},
    readTraction,
    .evaluate = applyTraction};

const ConditionType solidSpringDashpot = {
    {"solidSpringDashpot", "An elastic, viscous foundation: σ·n = t − p n − k u − c ∂u/∂t.",
     foundationKeywords},
    readFoundation,
    .evaluate = applyFoundation};
