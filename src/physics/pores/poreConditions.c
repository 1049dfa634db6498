#include "physics/pores/poreConditions.h"

#include "physics/diffusion/scalarConditions.h"

static const ConditionType fixedPorePressure = {
    {"fixedPorePressure", "The pore pressure is given.",
     (const Keyword[]){
         {"pressure", "Pa", "", "a load"}, {"value", "Pa", "", "if that is absent"}, {0}}},
    .read = readFixedScalar};

static const ConditionType seepageFlux = {
    {"seepageFlux", "The flow into the solid is given.",
     (const Keyword[]){{"flux", "m/s", NULL, "a load: volume, over area and time"}, {0}}},
    .read = readScalarFlux};

const Registry poreConditions = {
    "condition for pore pressure",
    (const TypeInfo *const[]){&closedCondition.info, &fixedValueCondition.info,
                              &fixedGradientCondition.info, &mappedCondition.info,
                              &fixedPorePressure.info, &seepageFlux.info, NULL}};
