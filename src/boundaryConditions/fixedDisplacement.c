// A given displacement, in all directions or in the normal one alone.
#include "boundaryConditions/condition.h"
#include "core/memory.h"

static const Keyword keywords[] = {
    {"displacement", "m", "", "a load: the total displacement"},
    {"uniformValue", "m", "", "the same, under OpenFOAM's name"},
    {"value", "m", "", "the displacement, if neither of those is given"},
    {0}};

// `valueKey` is where a written field keeps a displacement that came from `value`.
static void readDisplacement(Condition *condition, Settings settings, const char *valueKey)
{
    const char *key = hasLoad(settings, "displacement") ? "displacement"
                      : isSet(settings, "uniformValue") ? "uniformValue"
                                                        : "value";
    if (same(key, "value"))
        requireEntry(settings.dict,
                     same(condition->name, "uniformFixedValue") ? "uniformValue" : "value");
    const Load load = conditionLoad(condition, settings, key, 3);
    if (same(key, "value"))
        condition->record.valueKey = load.table || load.expressions[0] ? "displacement" : valueKey;
    condition->isPerFace = load.list != NULL;
    condition->parameters = duplicate(&load, 1, sizeof load);
}

static void readWhole(Condition *condition, Settings settings)
{
    readDisplacement(condition, settings, "value");
}

static void readNormal(Condition *condition, Settings settings)
{
    readDisplacement(condition, settings, "displacement");
}

static void fixWhole(const void *parameters, const FacePoint *point, FaceLoad *load)
{
    load->fixed = spherical(1);
    load->displacement = vectorLoadAt(parameters, point->index, point->position, point->time);
}

static void fixNormal(const void *parameters, const FacePoint *point, FaceLoad *load)
{
    fixWhole(parameters, point, load);
    load->fixed = outer(point->normal, point->normal);
}

const ConditionType fixedDisplacement = {
    {"fixedDisplacement blockFixedDisplacement fixedValue uniformFixedValue",
     "The displacement is given.", keywords},
    readWhole,
    fixWhole};

const ConditionType fixedDisplacementZeroShear = {
    {"fixedDisplacementZeroShear blockFixedDisplacementZeroShear",
     "The normal part of the displacement is given, and there is no shear traction.", keywords},
    readNormal,
    fixNormal};
