#include "boundaryConditions/scalarConditions.h"

#include "core/memory.h"

static const double stefanBoltzmann = 5.670374419e-8;

// A load that a type lacks is zero.
typedef struct {
    bool isFixed;
    Load value, flux, gradient, transfer, emissivity, ambient;
    MappedValues *mapped;
} Parameters;

// The first keyword wins over `value`.
static void readFixed(Condition *condition, Settings settings)
{
    const char *key =
        hasLoad(settings, settings.keywords[0].name) ? settings.keywords[0].name : "value";
    if (same(key, "value")) {
        requireEntry(settings.dict,
                     same(condition->name, "uniformFixedValue") ? "uniformValue" : key);
        condition->record.valueKey = key;
    }
    const Parameters p = {.isFixed = true, .value = conditionLoad(condition, settings, key, 1)};
    if (same(key, "value") && (p.value.function || p.value.expressions[0]))
        failAt(setting(settings, key)->place,
               "OpenFOAM's tools cannot read a table or an expression in 'value'. Use "
               "fixedTemperature or fixedPorePressure, and their own keywords");
    condition->parameters = duplicate(&p, 1, sizeof p);
}

static void readMapped(Condition *condition, Settings settings)
{
    const Parameters p = {.isFixed = true,
                          .value = conditionLoad(condition, settings, "offset", 1),
                          .mapped = readMappedValues(condition, settings)};
    condition->parameters = duplicate(&p, 1, sizeof p);
}

static void readFlux(Condition *condition, Settings settings)
{
    static const char *const keys[] = {"flux", "gradient", "alpha", "emissivity", "Tinf"};
    Parameters *p = NEW(Parameters, 1);
    Load *const loads[] = {&p->flux, &p->gradient, &p->transfer, &p->emissivity, &p->ambient};
    for (const Keyword *keyword = settings.keywords; keyword && keyword->name; keyword++)
        for (int i = 0; i < COUNT(keys); i++)
            if (same(keyword->name, keys[i]))
                *loads[i] = conditionLoad(condition, settings, keys[i], 1);
    condition->parameters = p;
}

ScalarLoad scalarConditionAt(const Condition *condition, int index, Vector position, double time)
{
    const Parameters *p = condition->parameters;
    const Moment moment = {.time = time};
    const double emissivity = scalarLoadAt(&p->emissivity, index, position, moment);
    const ScalarLoad load = {p->isFixed,
                             scalarLoadAt(&p->value, index, position, moment) +
                                 (p->mapped ? mappedValueAt(p->mapped, index, position, time) : 0),
                             scalarLoadAt(&p->flux, index, position, moment),
                             scalarLoadAt(&p->gradient, index, position, moment),
                             scalarLoadAt(&p->transfer, index, position, moment),
                             stefanBoltzmann * emissivity,
                             scalarLoadAt(&p->ambient, index, position, moment)};
    if (load.transfer < 0 || emissivity < 0 || emissivity > 1 ||
        (emissivity > 0 && load.ambient < 0))
        failAt(condition->dict->place, "alpha cannot be negative, an emissivity lies between 0 and "
                                       "1, and radiation needs temperatures in kelvin");
    return load;
}

static const ConditionType closed = {
    {"zeroGradient symmetry symmetryPlane solidSymmetry slip", "Nothing flows through.", NULL},
    readFlux,
    NULL};

static const ConditionType fixedValue = {
    {"fixedValue uniformFixedValue", "The value is given.",
     (const Keyword[]){
         {"uniformValue", NULL, "", "a load"}, {"value", NULL, "", "if that is absent"}, {0}}},
    readFixed,
    NULL};

static const ConditionType fixedGradient = {
    {"fixedGradient", "The gradient along the outward normal is given.",
     (const Keyword[]){{"gradient", NULL, NULL, "a load"}, {0}}},
    readFlux,
    NULL};

static const ConditionType mapped = {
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
    readMapped,
    NULL};

static const ConditionType fixedTemperature = {
    {"fixedTemperature", "The temperature is given.",
     (const Keyword[]){
         {"temperature", "K", "", "a load"}, {"value", "K", "", "if that is absent"}, {0}}},
    readFixed,
    NULL};

static const ConditionType heatFlux = {{"heatFlux", "The flux into the solid is given.",
                                        (const Keyword[]){{"flux", "W/m^2", NULL, "a load"}, {0}}},
                                       readFlux,
                                       NULL};

static const ConditionType thermalConvection = {
    {"thermalConvection", "The flux into the solid is q + h (T∞ − T) + εσ (T∞⁴ − T⁴).",
     (const Keyword[]){{"alpha", "W/m^2/K", NULL, "a load: h"},
                       {"Tinf", "K", NULL, "a load: T∞"},
                       {"emissivity", "", "0", "a load: ε"},
                       {"flux", "W/m^2", "0", "a load: q"},
                       {0}}},
    readFlux,
    NULL};

static const ConditionType thermalRadiation = {
    {"thermalRadiation", "The same with no convection.",
     (const Keyword[]){{"emissivity", "", NULL, "a load: ε"},
                       {"Tinf", "K", NULL, "a load: T∞"},
                       {"flux", "W/m^2", "0", "a load: q"},
                       {0}}},
    readFlux,
    NULL};

static const ConditionType fixedPorePressure = {
    {"fixedPorePressure", "The pore pressure is given.",
     (const Keyword[]){
         {"pressure", "Pa", "", "a load"}, {"value", "Pa", "", "if that is absent"}, {0}}},
    readFixed,
    NULL};

static const ConditionType seepageFlux = {
    {"seepageFlux", "The flow into the solid is given.",
     (const Keyword[]){{"flux", "m/s", NULL, "a load: volume, over area and time"}, {0}}},
    readFlux,
    NULL};

const Registry heatConditions = {
    "condition for temperature",
    (const TypeInfo *const[]){&closed.info, &fixedValue.info, &fixedGradient.info, &mapped.info,
                              &fixedTemperature.info, &heatFlux.info, &thermalConvection.info,
                              &thermalRadiation.info, NULL}};

const Registry poreConditions = {
    "condition for pore pressure",
    (const TypeInfo *const[]){&closed.info, &fixedValue.info, &fixedGradient.info, &mapped.info,
                              &fixedPorePressure.info, &seepageFlux.info, NULL}};
