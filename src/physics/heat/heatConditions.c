#include "physics/heat/heatConditions.h"

#include "boundaryConditions/conditions.h"
#include "core/memory.h"
#include "physics/diffusion/scalarConditions.h"

static const double stefanBoltzmann = 5.670374419e-8; // W/m²/K⁴

static void readExchange(Condition *condition, Settings settings)
{
    ScalarCondition p = {.flux = conditionLoad(condition, settings, "flux", 1),
                         .fullRadiance = stefanBoltzmann,
                         .limits = "alpha cannot be negative, an emissivity lies between 0 and 1, "
                                   "and radiation needs temperatures in kelvin"};
    if (same(settings.keywords[0].name, "alpha"))
        p.transfer = conditionLoad(condition, settings, "alpha", 1);
    p.emissivity = conditionLoad(condition, settings, "emissivity", 1);
    p.ambient = conditionLoad(condition, settings, "Tinf", 1);
    condition->parameters = duplicate(&p, 1, sizeof p);
}

static const ConditionType fixedTemperature = {
    {"fixedTemperature", "The temperature is given.",
     (const Keyword[]){
         {"temperature", "K", "", "a load"}, {"value", "K", "", "if that is absent"}, {0}}},
    .read = readFixedScalar};

static const ConditionType heatFlux = {{"heatFlux", "The flux into the solid is given.",
                                        (const Keyword[]){{"flux", "W/m^2", NULL, "a load"}, {0}}},
                                       .read = readScalarFlux};

static const ConditionType thermalConvection = {
    {"thermalConvection", "The flux into the solid is q + h (T∞ − T) + εσ (T∞⁴ − T⁴).",
     (const Keyword[]){{"alpha", "W/m^2/K", NULL, "a load: h"},
                       {"Tinf", "K", NULL, "a load: T∞"},
                       {"emissivity", "", "0", "a load: ε"},
                       {"flux", "W/m^2", "0", "a load: q"},
                       {0}}},
    .read = readExchange};

static const ConditionType thermalRadiation = {
    {"thermalRadiation", "The same with no convection.",
     (const Keyword[]){{"emissivity", "", NULL, "a load: ε"},
                       {"Tinf", "K", NULL, "a load: T∞"},
                       {"flux", "W/m^2", "0", "a load: q"},
                       {0}}},
    .read = readExchange};

const Registry heatConditions = {
    "condition for temperature",
    (const TypeInfo *const[]){&closedCondition.info, &fixedValueCondition.info,
                              &fixedGradientCondition.info, &mappedCondition.info,
                              &fixedTemperature.info, &heatFlux.info, &thermalConvection.info,
                              &thermalRadiation.info, NULL}};
