#include "physics/diffusion/scalarConditions.h"

#include "boundaryConditions/conditions.h"
#include "core/memory.h"

void readFixedScalar(Condition *condition, Settings settings)
{
    const char *key =
        hasLoad(settings, settings.keywords[0].name) ? settings.keywords[0].name : "value";
    if (same(key, "value")) {
        requireEntry(settings.dict,
                     same(condition->name, "uniformFixedValue") ? "uniformValue" : key);
        condition->record.valueKey = key;
    }
    const ScalarCondition p = {.isFixed = true,
                               .value = conditionLoad(condition, settings, key, 1)};
    if (same(key, "value") && (p.value.function || p.value.expressions[0]))
        failAt(setting(settings, key)->place,
               "OpenFOAM's tools cannot read a table or an expression in 'value'. Give it as '%s'",
               settings.keywords[0].name);
    condition->parameters = duplicate(&p, 1, sizeof p);
}

static void readMapped(Condition *condition, Settings settings)
{
    const ScalarCondition p = {.isFixed = true,
                               .value = conditionLoad(condition, settings, "offset", 1),
                               .mapped = readMappedValues(condition, settings)};
    condition->parameters = duplicate(&p, 1, sizeof p);
}

static void readClosed(Condition *condition, Settings settings)
{
    (void)settings;
    condition->parameters = NEW(ScalarCondition, 1);
}

static void readGradient(Condition *condition, Settings settings)
{
    const ScalarCondition p = {.gradient = conditionLoad(condition, settings, "gradient", 1)};
    condition->parameters = duplicate(&p, 1, sizeof p);
}

void readScalarFlux(Condition *condition, Settings settings)
{
    const ScalarCondition p = {
        .flux = conditionLoad(condition, settings, settings.keywords[0].name, 1)};
    condition->parameters = duplicate(&p, 1, sizeof p);
}

ScalarLoad scalarConditionAt(const Condition *condition, int index, Vector position, double time)
{
    const ScalarCondition *p = condition->parameters;
    const Moment moment = {.time = time};
    const double emissivity = scalarLoadAt(&p->emissivity, index, position, moment);
    const ScalarLoad load = {p->isFixed,
                             scalarLoadAt(&p->value, index, position, moment) +
                                 (p->mapped ? mappedValueAt(p->mapped, index, position, time) : 0),
                             scalarLoadAt(&p->flux, index, position, moment),
                             scalarLoadAt(&p->gradient, index, position, moment),
                             scalarLoadAt(&p->transfer, index, position, moment),
                             p->fullRadiance * emissivity,
                             scalarLoadAt(&p->ambient, index, position, moment)};
    if (load.transfer < 0 || emissivity < 0 || emissivity > 1 ||
        (emissivity > 0 && load.ambient < 0))
        failAt(condition->dict->place, "%s", p->limits);
    return load;
}

const ConditionType closedCondition = {
    {"zeroGradient symmetry symmetryPlane solidSymmetry slip", "Nothing flows through.", NULL},
    .read = readClosed};

const ConditionType fixedValueCondition = {
    {"fixedValue uniformFixedValue", "The value is given.",
     (const Keyword[]){
         {"uniformValue", NULL, "", "a load"}, {"value", NULL, "", "if that is absent"}, {0}}},
    .read = readFixedScalar};

const ConditionType fixedGradientCondition = {
    {"fixedGradient", "The gradient along the outward normal is given.",
     (const Keyword[]){{"gradient", NULL, NULL, "a load"}, {0}}},
    .read = readGradient};

const ConditionType mappedCondition = {
    {"timeVaryingMappedFixedValue",
     "The value is interpolated from `points` and `TIME/FIELD` in `constant/boundaryData/PATCH`, "
     "and held after the last time.",
     (const Keyword[]){
         {"offset", NULL, "0", "a load, which is added"},
         {"mapMethod", NULL, "planar", "linear between the points, or `nearest`"},
         {"points", NULL, "points", "the name of the points' file"},
         {"fieldTable", NULL, "", "that of the values' files, if it is not the field's"},
         {"dataDir", NULL, "", "another folder to hold them all"},
         {"sample", NULL, "", "a folder in each time's that holds the values"},
         {"setAverage", NULL, "off", "must be off"},
         {0}}},
    .read = readMapped};
