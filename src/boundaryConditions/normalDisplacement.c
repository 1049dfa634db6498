#include "boundaryConditions/conditions.h"
#include "core/memory.h"

static const Keyword keywords[] = {
    {"normalDisplacement", "m", "", "a scalar load: d, positive outwards"},
    {"displacement", "m", "", "the same; so `displacementSeries` serves too"},
    {0}};

static void read(Condition *condition, Settings settings)
{
    const char *key = hasLoad(settings, "displacement") ? "displacement" : "normalDisplacement";
    if (!hasLoad(settings, key))
        requireEntry(settings.dict, key);
    const Load load = conditionLoad(condition, settings, key, 1);
    setAside(settings.dict, "normalDisplacement", NULL);
    condition->isPerFace = load.list != NULL;
    condition->parameters = duplicate(&load, 1, sizeof load);
}

static void evaluate(const void *parameters, const FacePoint *point, FaceLoad *load)
{
    load->fixed = spherical(1);
    load->displacement = scale(
        scalarLoadAt(parameters, point->index, point->position, point->moment), point->normal);
}

const ConditionType normalDisplacement = {
    {"normalDisplacement blockNormalDisplacement", "u = d n, so the face cannot slide.", keywords},
    read,
    .evaluate = evaluate};
