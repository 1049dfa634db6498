// The moment about an axis of the force on a patch.
#include "results/functionObjects/outputTable.h"
#include "results/functionObjects/patchHistories.h"
#include "solid/loads/consistentLoads.h"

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

// In finite strain the forces act where the faces have moved to.
static void report(const FunctionObject *object)
{
    const State *state = object->state;
    const Solid *solid = object->solid;
    const Discretisation *d = solid->d;
    Vector moment = {0};
    for (int k = d->patchStart[state->patch]; k < d->patchStart[state->patch + 1]; k++) {
        const Vector place = addScaled(linearValueOf(d, d->nCells + k).moment,
                                       isFiniteStrain(solid), solid->u[d->nCells + k]);
        moment = add(moment, cross(subtract(place, state->origin), surfaceForce(solid, k)));
        if (solid->loads.consistent)
            moment = add(moment, surfaceCouple(solid, k));
    }
    addRow(state->table, &(double){globalSum(dot(moment, state->axis))}, 1, 1);
}

const FunctionType solidTorque = {
    {"solidTorque", "The torque on a patch, N m, in `solidTorquePATCH.dat`.", keywords},
    read,
    report,
    NULL,
    false};
