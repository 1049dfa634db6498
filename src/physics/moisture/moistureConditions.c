#include "physics/moisture/moistureConditions.h"

#include "boundaryConditions/conditions.h"
#include "core/memory.h"
#include "physics/diffusion/scalarConditions.h"

static void readEvaporation(Condition *condition, Settings settings)
{
    const ScalarCondition p = {.transfer = conditionLoad(condition, settings, "transferCoeff", 1),
                               .ambient = conditionLoad(condition, settings, "Meq", 1),
                               .limits = "transferCoeff cannot be negative"};
    condition->parameters = duplicate(&p, 1, sizeof p);
}

static const ConditionType fixedMoisture = {
    {"fixedMoisture", "The moisture content is given.",
     (const Keyword[]){
         {"moisture", "", "", "a load"}, {"value", "", "", "if that is absent"}, {0}}},
    .read = readFixedScalar};

static const ConditionType moistureFlux = {
    {"moistureFlux", "The flux into the solid is given.",
     (const Keyword[]){{"flux", "m/s", NULL, "a load: that of mass, over the dry density"}, {0}}},
    .read = readScalarFlux};

static const ConditionType evaporation = {
    {"evaporation",
     "The flux out of the solid is S (M − Meq). Below Meq the surface takes up water.",
     (const Keyword[]){{"transferCoeff", "m/s", NULL, "a load: S"},
                       {"Meq", "", NULL, "a load: the content in balance with the air"},
                       {0}}},
    .read = readEvaporation};

const Registry moistureConditions = {
    "condition for moisture",
    (const TypeInfo *const[]){&closedCondition.info, &fixedValueCondition.info,
                              &fixedGradientCondition.info, &mappedCondition.info,
                              &fixedMoisture.info, &moistureFlux.info, &evaporation.info, NULL}};
