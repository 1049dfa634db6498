// The moment about an axis of the force on a patch.
#include "results/functionObjects/outputTable.h"
#include "results/functionObjects/patchHistories.h"

typedef struct {
    int patch;
    Vector origin, axis;
    OutputTable *table;
} State;

static const Keyword keywords[] = {
    {"historyPatch", NULL, NULL, "the patch"},
    {"pointOnAxis", "m", NULL, "a point of the axis"},
    {"axisDirection", "", NULL, "a positive torque turns about it by the right-hand rule"},
    {0}};

static void read(FunctionObject *object, Settings settings)
{
    const int patch = readHistoryPatch(object, settings);
    const Vector axis = vectorSetting(settings, "axisDirection");
    if (magnitude(axis) == 0)
        failAt(setting(settings, "axisDirection")->place, "'axisDirection' cannot be zero");
    const State state = {
        patch, vectorSetting(settings, "pointOnAxis"), unit(axis),
        newHistory(object, format("solidTorque%s", object->solid->mesh->poly->patches[patch].name),
                   "torque")};
    object->state = duplicate(&state, 1, sizeof state);
}

static void report(const FunctionObject *object)
{
    const State *state = object->state;
    const Vector moment = momentOnPatch(object->solid, state->patch, state->origin);
    addRow(state->table, &(double){dot(moment, state->axis)}, 1, 1);
}

const FunctionType solidTorque = {
    {"solidTorque", "The torque on a patch, N m, in `solidTorquePATCH.dat`.", keywords},
    read,
    report,
    NULL,
    false};
