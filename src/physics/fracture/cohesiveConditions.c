#include "physics/fracture/cohesiveConditions.h"

static const Keyword planeKeywords[] = {
    {"simpleCohesiveZoneLaw", NULL, NULL,
     "`linear` or `Dugdale`, whose `sigmaMax` and `GIc` are in `linearCoeffs` or `DugdaleCoeffs`"},
    {0}};

static const Keyword anywhereKeywords[] = {
    {"cohesiveZoneModel", NULL, NULL, "a cohesive law, as in an entry of `cohesiveZones`"}, {0}};

static void readPlane(Condition *condition, Settings settings)
{
    const Entry *name = setting(settings, "simpleCohesiveZoneLaw");
    choiceOf(name, "linear Dugdale");
    condition->isInterface = true;
    condition->parameters =
        readCohesiveLaw(name, requireDict(settings.dict, format("%sCoeffs", wordOf(name))));
    condition->record.overridesPatch = true;
}

static void readAnywhere(Condition *condition, Settings settings)
{
    Dict *model = requireDict(settings.dict, "cohesiveZoneModel");
    if (condition->patch->sites.countInFile > 0)
        failAt(settings.dict->place,
               "solidCohesive lets internal faces crack, and needs a patch with no faces. For a "
               "crack along patch '%s', use simpleCohesiveZone",
               condition->patch->name);
    condition->isInterface = true;
    condition->parameters = readCohesiveLaw(requireEntry(model, "type"), model);

    setAside(model, "penaltyScale", condition->dialect.tuning);
}

// The solid's interfaces give the force.
static void evaluate(const void *parameters, const FacePoint *point, FaceLoad *load)
{
    (void)parameters, (void)point, (void)load;
}

const ConditionType simpleCohesiveZone = {
    {"simpleCohesiveZone",
     "A symmetry plane that opens where the tension reaches sigmaMax. GIc is for both halves.",
     planeKeywords},
    readPlane,
    evaluate,
    .traits = CONDITION_TAKES_SYMMETRY};

const ConditionType solidCohesive = {
    {"solidCohesive",
     "On a patch with no faces: any internal face cracks once it reaches its strength. The "
     "`boundingBoxes` of a `crackPathLimiter` in constant/dynamicMeshDict restrict that.",
     anywhereKeywords},
    readAnywhere,
    evaluate,
    .traits = CONDITION_NEEDS_NO_FACES};
