#include "results/functionObjects/patchHistories.h"

#include "caseFiles/patches.h"
#include "results/functionObjects/outputTable.h"
#include "results/surfaceResults.h"
#include "solid/loads/consistentLoads.h"

typedef struct {
    int patch;
    OutputTable *table;
    Vector origin; // of moments
} State;

typedef struct {
    Sample mean;
    Vector force;
    double normalForce, nFaces;
} Totals;

static const Keyword keywords[] = {{"historyPatch", NULL, NULL, "the patch"}, {0}};
static const Keyword forceKeywords[] = {
    {"historyPatch", NULL, NULL, "the patch"},
    {"CofR", "m", "(0 0 0)", "the point about which moments are taken"},
    {0}};

int readHistoryPatch(const FunctionObject *object, Settings settings)
{
    const PolyMesh *poly = object->solid->mesh->poly;
    const Entry *entry = setting(settings, "historyPatch");
    const int patch = requirePatch(poly, asFileName(wordOf(entry), entry->place), entry->place);
    if (!isSurface(&poly->patches[patch]))
        failAt(entry->place, "patch '%s' is of type %s, and so no surface of the solid",
               wordOf(entry), poly->patches[patch].type);
    return patch;
}

static void readPatch(FunctionObject *object, Settings settings, const char *columns)
{
    const int patch = readHistoryPatch(object, settings);
    const char *name = object->solid->mesh->poly->patches[patch].name;
    const State state = {
        patch,
        .table = newHistory(object, format("%s%s", object->type->info.names, name), columns)};
    object->state = duplicate(&state, 1, sizeof state);
}

static Totals sumOverPatch(const FunctionObject *object)
{
    const Discretisation *d = object->solid->d;
    const int patch = ((const State *)object->state)->patch;
    Totals totals = {0};
    for (int k = d->patchStart[patch]; k < d->patchStart[patch + 1]; k++) {
        const Sample sample = sampleAtNode(object->observers->results, d->nCells + k);
        const Vector force = surfaceForce(object->solid, k);
        totals = (Totals){addSample(totals.mean, 1, &sample), add(totals.force, force),
                          totals.normalForce +
                              dot(force, unit(deformedArea(object->observers->results, k))),
                          totals.nFaces + 1};
    }
    sumOverRanks((double *)&totals, sizeof totals / sizeof(double));
    totals.mean = addSample((Sample){0}, 1 / fmax(totals.nFaces, 1), &totals.mean);
    return totals;
}

Vector momentOnPatch(const Solid *solid, int patch, Vector origin)
{
    const Discretisation *d = solid->d;
    Vector moment = {0};
    for (int k = d->patchStart[patch]; k < d->patchStart[patch + 1]; k++) {
        const Vector place = addScaled(linearValueOf(d, d->nCells + k).moment,
                                       isFiniteStrain(solid), solid->u[d->nCells + k]);
        moment = add(moment, cross(subtract(place, origin), surfaceForce(solid, k)));
        if (solid->loads.consistent)
            moment = add(moment, surfaceCouple(solid, k));
    }
    sumOverRanks(moment.c, 3);
    return moment;
}

static OutputTable *tableOf(const FunctionObject *object)
{
    return ((const State *)object->state)->table;
}

static void readForces(FunctionObject *object, Settings settings)
{
    readPatch(object, settings, "forceX forceY forceZ normalForce momentX momentY momentZ");
    ((State *)object->state)->origin = vectorSetting(settings, "CofR");
}

static void reportForces(const FunctionObject *object)
{
    const Totals t = sumOverPatch(object);
    const State *state = object->state;
    const Vector m = momentOnPatch(object->solid, state->patch, state->origin);
    addRow(state->table,
           (const double[]){t.force.c[0], t.force.c[1], t.force.c[2], t.normalForce, m.c[0], m.c[1],
                            m.c[2]},
           7, 1);
}

static void readDisplacements(FunctionObject *object, Settings settings)
{
    readPatch(object, settings, "minX minY minZ maxX maxY maxZ avX avY avZ");
}

static void reportDisplacements(const FunctionObject *object)
{
    const Discretisation *d = object->solid->d;
    const int patch = ((const State *)object->state)->patch;
    const Totals totals = sumOverPatch(object);
    double row[9] = {0};
    for (int i = 0; i < 3 && totals.nFaces > 0; i++) {
        double low = INFINITY, high = -INFINITY;
        for (int k = d->patchStart[patch]; k < d->patchStart[patch + 1]; k++) {
            low = fmin(low, object->solid->u[d->nCells + k].c[i]);
            high = fmax(high, object->solid->u[d->nCells + k].c[i]);
        }
        row[i] = globalMin(low);
        row[3 + i] = globalMax(high);
        row[6 + i] = totals.mean.displacement.c[i];
    }
    addRow(tableOf(object), row, 9, 1);
}

static void readBoth(FunctionObject *object, Settings settings)
{
    readPatch(object, settings, "dispX dispY dispZ forceX forceY forceZ");
}

static void reportBoth(const FunctionObject *object)
{
    const Totals totals = sumOverPatch(object);
    const Vector row[] = {totals.mean.displacement, totals.force};
    addRow(tableOf(object), (const double *)row, 6, 1);
}

static void readStresses(FunctionObject *object, Settings settings)
{
    readPatch(object, settings, "XX XY XZ YY YZ ZZ");
}

static void reportStresses(const FunctionObject *object)
{
    const Totals totals = sumOverPatch(object);
    addRow(tableOf(object), totals.mean.stress.c, 6, 1);
}

const FunctionType solidForces = {
    {"solidForces", "The force and the moment on a patch, in `solidForcesPATCH.dat`.",
     forceKeywords},
    readForces,
    reportForces,
    NULL,
    false};

const FunctionType solidDisplacements = {{"solidDisplacements",
                                          "The least, greatest and mean displacement of a patch's "
                                          "faces, in `solidDisplacementsPATCH.dat`.",
                                          keywords},
                                         readDisplacements,
                                         reportDisplacements,
                                         NULL,
                                         false};

const FunctionType solidForcesDisplacements = {{"solidForcesDisplacements",
                                                "The mean displacement of a patch's faces and its "
                                                "force, in `solidForcesDisplacementsPATCH.dat`.",
                                                keywords},
                                               readBoth,
                                               reportBoth,
                                               NULL,
                                               false};

const FunctionType solidStresses = {
    {"solidStresses", "The mean stress of a patch's faces, in `solidStressesPATCH.dat`.", keywords},
    readStresses,
    reportStresses,
    NULL,
    false};
