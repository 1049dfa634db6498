#include "results/functionObjects/functionObjects.h"

static const Keyword keywords[] = {{"deltaT", "s", NULL,
                                    "a table or another function of time, or an expression in t: "
                                    "the length of the step that starts then"},
                                   {0}};

static void read(FunctionObject *object, Settings settings)
{
    const Load steps = loadSetting(settings, "deltaT", 1, (Sites){"steps", 1, 1, NULL});
    object->observers->clock->steps = duplicate(&steps, 1, sizeof steps);
    object->observers->clock->stepsPlace = settings.dict->place;
}

const FunctionType setTimeStep = {
    {"setTimeStep", "Varies the time step, in place of controlDict's deltaT.", keywords},
    read,
    NULL,
    NULL,
    false};
