// Displacement or stress at the mesh point nearest to a position.
#include "results/functionObjects/outputTable.h"
#include "results/pointResults.h"

typedef struct {
    int point; // -1 on the ranks that do not report it
    OutputTable *table;
    Vector position;
} State;

static const Keyword keywords[] = {{"point", "m", NULL, "a position in the undeformed mesh"}, {0}};

static void readPoint(FunctionObject *object, Settings settings, const char *columns)
{
    const Mesh *mesh = object->solid->mesh;
    const Vector wanted = vectorSetting(settings, "point");
    Vector found;
    const int point = nearestPoint(mesh, wanted, &found);
    const State state = {
        point, newHistory(object, format("%s_%s", object->type->info.names, object->name), columns),
        found};
    if (magnitude(inSpace(&mesh->space, subtract(found, wanted))) > 1e-4 * mesh->size)
        logLine("Function object '%s' uses the mesh point %s, the nearest to %s.", object->name,
                vectorText(found), vectorText(wanted));
    object->state = duplicate(&state, 1, sizeof state);
}

static void readDisplacement(FunctionObject *object, Settings settings)
{
    readPoint(object, settings, "Dx Dy Dz magD");
}

static void readStress(FunctionObject *object, Settings settings)
{
    readPoint(object, settings, "XX XY XZ YY YZ ZZ");
}

static Sample sampleAtPoint(const FunctionObject *object)
{
    const State *state = object->state;
    const Sample *samples = pointSamples(object->observers->results, &state->position);
    Sample sample = state->point >= 0 ? samples[state->point] : (Sample){0};
    sumOverRanks((double *)&sample, sizeof sample / sizeof(double));
    return sample;
}

static void reportDisplacement(const FunctionObject *object)
{
    const Vector u = sampleAtPoint(object).displacement;
    addRow(((const State *)object->state)->table,
           (const double[]){u.c[0], u.c[1], u.c[2], magnitude(u)}, 4, 1);
}

static void reportStress(const FunctionObject *object)
{
    const SymmTensor stress = sampleAtPoint(object).stress;
    addRow(((const State *)object->state)->table, stress.c, 6, 1);
}

const FunctionType solidPointDisplacement = {
    {"solidPointDisplacement",
     "The displacement of the nearest mesh point, in `solidPointDisplacement_NAME.dat`.", keywords},
    readDisplacement,
    reportDisplacement,
    NULL,
    true};

const FunctionType solidPointStress = {
    {"solidPointStress", "The stress at the nearest mesh point, in `solidPointStress_NAME.dat`.",
     keywords},
    readStress,
    reportStress,
    NULL,
    true};
