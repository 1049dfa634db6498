#include "boundaryConditions/conditions.h"
#include "core/memory.h"

static const Keyword keywords[] = {
    {"force", "N", NULL, "a load: the force on each face, not on the whole patch"}, {0}};

static void read(Condition *condition, Settings settings)
{
    const Load load = conditionLoad(condition, settings, "force", 3);
    condition->parameters = duplicate(&load, 1, sizeof load);
}

static void evaluate(const void *parameters, const FacePoint *point, FaceLoad *load)
{
    load->tractionIsDead = true;
    load->traction = scale(1 / point->area,
                           vectorLoadAt(parameters, point->index, point->position, point->moment));
}

const ConditionType solidForce = {
    {"solidForce blockSolidForce", "A force on every face.", keywords}, read, .evaluate = evaluate};
