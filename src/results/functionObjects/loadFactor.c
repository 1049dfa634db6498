// The factor on the loads, along a path that arcLength follows.
#include "results/functionObjects/outputTable.h"

static void read(FunctionObject *object, Settings settings)
{
    if (!object->solid->loads.isScaled)
        failAt(settings.dict->place,
               "the loads have a factor only with 'arcLength yes'. Remove '%s'", object->name);
    object->state = newHistory(object, "loadFactor", "factor");
}

static void report(const FunctionObject *object)
{
    addRow(object->state, &object->solid->loads.factor, 1, 1);
}

const FunctionType loadFactor = {
    {"loadFactor",
     "The factor on the loads, in `loadFactor.dat`. A case with `arcLength` has it without asking.",
     NULL},
    read,
    report,
    NULL,
    false};
