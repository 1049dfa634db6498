// A given displacement, in all directions or in the normal one alone.
#include "boundaryConditions/conditions.h"
#include "core/memory.h"

static const Keyword keywords[] = {
    {"displacement", "m", "", "a load: the total displacement"},
    {"uniformValue", "m", "", "the same, under OpenFOAM's name"},
    {"value", "m", "", "the displacement, if neither of those is given"},
    {0}};

// A parallel run writes even a uniform value as a list.
static bool differsByFace(const Load *load, int nFaces)
{
    bool differs = false;
    for (int i = 3; load->list && i < 3 * nFaces; i++)
        differs |= load->list[i] != load->list[i % 3];
    return differs;
}

// `valueKey` is where a written field keeps a displacement that came from `value`.
static void readDisplacement(Condition *condition, Settings settings, const char *valueKey)
{
    const char *key = hasLoad(settings, "displacement") ? "displacement"
                      : isSet(settings, "uniformValue") ? "uniformValue"
                                                        : "value";
    if (same(key, "value"))
        requireEntry(settings.dict,
                     same(condition->name, "uniformFixedValue") ? "uniformValue" : "value");
    const bool isHosts = isOneOf(condition->name, "fixedValue uniformFixedValue");
    if (isHosts && !same(key, same(condition->name, "fixedValue") ? "value" : "uniformValue"))
        failAt(settings.dict->place,
               "OpenFOAM's tools would drop '%s' from a %s. Use 'type fixedDisplacement'", key,
               condition->name);
    const Load load = conditionLoad(condition, settings, key, 3);
    if (same(key, "value") && (load.function || load.expressions[0]))
        failAt(setting(settings, "value")->place,
               "OpenFOAM's tools cannot read a table or an expression in 'value'. Give it as "
               "'displacement', in a fixedDisplacement");
    if (same(key, "value"))
        condition->record.valueKey = valueKey;
    condition->isPerFace = differsByFace(&load, condition->patch->sites.countInFile);
    condition->parameters = duplicate(&load, 1, sizeof load);
}

// The increment of the whole step, of which each part takes its share.
static void fixIncrement(const void *parameters, const FacePoint *point, FaceLoad *load)
{
    load->fixed = spherical(1);
    load->displacement = addScaled(point->before, point->moment.share,
                                   vectorLoadAt(parameters, point->index, point->position,
                                                (Moment){.time = point->moment.end}));
}

static void readWhole(Condition *condition, Settings settings)
{
    static const ConditionType incremental = {.evaluate = fixIncrement};
    readDisplacement(condition, settings, "value");
    if (!condition->dialect.isIncremental ||
        !isOneOf(condition->name, "fixedValue uniformFixedValue"))
        return;
    condition->type = &incremental;
    condition->isPerFace = true;
}

// `value` is the whole displacement in a written field, so an edit to it would go unnoticed.
static void readNormal(Condition *condition, Settings settings)
{
    readDisplacement(condition, settings, "displacement");
    const Load *given = condition->parameters;
    const Entry *value = setting(settings, "value");
    if (!value || condition->record.valueKey || given->function || given->list ||
        given->expressions[0] || !same(value->items[0].text, "uniform"))
        return;
    const Vector typed = vectorSetting(settings, "value"),
                 used = {{given->uniform[0], given->uniform[1], given->uniform[2]}};
    if (magnitude(typed) > 0 && fabs(dot(subtract(typed, used), used)) >= 0.01 * dot(used, used) &&
        magnitude(used) > 0)
        warnAt(value->place, "'displacement' is used, not this 'value'");
}

static void fixWhole(const void *parameters, const FacePoint *point, FaceLoad *load)
{
    load->fixed = spherical(1);
    load->displacement = vectorLoadAt(parameters, point->index, point->position, point->moment);
}

static void fixNormal(const void *parameters, const FacePoint *point, FaceLoad *load)
{
    fixWhole(parameters, point, load);
    load->fixed = outer(point->normal, point->normal);
}

const ConditionType fixedDisplacement = {
    {"fixedDisplacement blockFixedDisplacement fixedValue uniformFixedValue",
     "The total displacement is given. In the field DD, fixedValue and uniformFixedValue are added "
     "in every step.",
     keywords},
    readWhole,
    .evaluate = fixWhole};

const ConditionType fixedDisplacementZeroShear = {
    {"fixedDisplacementZeroShear blockFixedDisplacementZeroShear",
     "The normal part of the displacement is given, and there is no shear traction.", keywords},
    readNormal,
    .evaluate = fixNormal};
