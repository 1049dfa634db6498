// Homogenisation: in a periodic cell, u = ε̄ x + u′. Each of six unit strains gives a column of the
// effective stiffness, as the mean of the stress.
#include "core/files.h"
#include "simulation/analysis.h"
#include "simulation/errorReport.h"
#include "simulation/report.h"
#include "simulation/steps.h"
#include "simulation/summary.h"
#include "simulation/undoableStep.h"
#include "simulation/writing.h"
#include "solid/physics.h"
#include "solidModels/stepping.h"

// Voigt's order, as places in a tensor.
static const int voigt[6][2] = {{0, 0}, {1, 1}, {2, 2}, {1, 2}, {0, 2}, {0, 1}};

static void read(Simulation *simulation, Settings settings, Place place)
{
    Solid *solid = simulation->solid;
    if (!solid->d->method.traits->takesMacroStrain)
        failAt(place, "homogenisation needs 'controlVolumes faceAveraged'");
    if (solid->mesh->space.nDimensions < 3)
        failAt(place,
               "six strains need a 3-D mesh. One cell between two cyclic patches is thick enough");
    for (const Material *m = solid->materials; m < solid->materials + solid->d->nMaterials; m++)
        if (!m->isLinear || m->law->initialStress >= 0 || firstDrivenWrapper(m->wrappers))
            failAt(m->dict->place,
                   "a phase must be linear and elastic, with no initial stress or wrapper");
    if (solid->physics)
        failAt(place, "a unit cell cannot have %s. Remove that", solid->physics->type->feature);
    if (solid->supports.nHeldCells > 0)
        failAt(setting(settings, "cellDisplacements")->place,
               "homogenisation cannot hold single cells. Remove this");
    solid->loads.macroGradient = NEW(Tensor, 1);
}

// That of the box whose sides the cyclic patches are, voids included.
static double findCellVolume(const Mesh *mesh)
{
    const PolyMesh *poly = mesh->poly;
    Vector *shifts = NEW(Vector, poly->nCommonPatches);
    for (const Patch *patch = poly->patches; patch < poly->patches + poly->nPatches; patch++) {
        const int common =
            patch->kind == PATCH_CYCLIC ? (int)(patch - poly->patches) : patch->partner;
        if (common >= 0 && patch->size > 0)
            shifts[common] = mesh->twinOffset[patch->start - poly->nInternalFaces];
    }
    int count = 0;
    const Vector *all = gatherEverywhere(shifts, poly->nCommonPatches, sizeof *shifts, &count);
    Vector *distinct = NULL;
    int nDistinct = 0;
    for (int i = 0; i < count; i++) {
        bool isNew = magnitude(all[i]) > 0;
        for (int k = 0; k < nDistinct; k++)
            isNew &= magnitude(cross(unit(all[i]), unit(distinct[k]))) > 1e-3;
        if (isNew)
            APPEND(distinct, nDistinct, all[i]);
    }
    // A hexagonal cell has a shift more than it needs, and any three that span it serve.
    double volume = 0;
    for (int i = 0; i < nDistinct * nDistinct * nDistinct; i++)
        volume =
            fmax(volume, dot(distinct[i % nDistinct], cross(distinct[i / nDistinct % nDistinct],
                                                            distinct[i / nDistinct / nDistinct])));
    if (volume < 1e-9 * pow(mesh->size, 3))
        failAt((Place){poly->folder, 0}, "a unit cell needs cyclic patches in three directions");
    return volume;
}

static void checkUnloaded(const Simulation *simulation)
{
    const Solid *solid = simulation->solid;
    bool isLoadedHere = isDynamic(solid) || solid->time.massDamping > 0;
    for (int k = 0; k < solid->d->nSurfaceFaces; k++)
        isLoadedHere |= isLoaded(&solid->loads.faces[k]) || hasFoundation(&solid->loads.faces[k]) ||
                        trace(solid->loads.faces[k].fixed) > 0;
    for (int c = 0; c < solid->d->nCells; c++)
        isLoadedHere |= magnitude(solid->loads.bodyForce[c]) > 0;
    if (onAnyRank(isLoadedHere))
        failAt(solid->fieldPlace, "a unit cell must be static, with no load or support. Its "
                                  "patches are cyclic, or the free surfaces of voids");
}

// By the tractions on the faces, so that it is exactly the mean of a field in balance.
static void findMeanStress(const Solid *solid, double volume, double *column)
{
    const Discretisation *d = solid->d;
    Tensor sum = {0};
    Workspace work;
    for (int first = 0; first < d->nFlux; first += BATCH_SIZE) {
        respondAtPoints(solid, first, NO_TIME, solid->pointState, NULL, &work);
        for (int i = 0; i < work.batch.count; i++)
            sum = addOuter(sum, apply(work.stresses[i], d->flux[first + i].area),
                           d->flux[first + i].delta);
    }
    sumOverRanks((double *)&sum, 9);
    for (int i = 0; i < 6; i++)
        column[i] =
            (sum.c[voigt[i][0]][voigt[i][1]] + sum.c[voigt[i][1]][voigt[i][0]]) / (2 * volume);
}

// It loads the cell as a stress on its sides would.
static void setMacroStrain(Solid *solid, Tensor strain)
{
    *solid->loads.macroGradient = strain;
    solid->loads.macroForce = solid->stiffest.modulus * sqrt(doubleDot(strain, strain)) *
                              pow(solid->scales.cellSize, 2) *
                              pow(solid->mesh->nCellsInAll, 2.0 / 3);
}

static void solveStrain(Simulation *simulation, int index)
{
    Clock *clock = &simulation->clock;
    const Vector a = axisVector(voigt[index][0]), b = axisVector(voigt[index][1]);
    setMacroStrain(simulation->solid, tensorScale(0.5, addOuter(outer(a, b), b, a)));
    setClock(clock, (Instant){format("%d", index + 1), index + 1});
    clock->index = index + 1;
    clock->step = 1;
    clock->writeNow = true;
    clock->purgeWrite = 0;
    const Convergence convergence = solveUndoableStep(simulation);
    logClockStep(simulation, convergence);
    recordStep(simulation, convergence);
    updateResults(simulation->results);
    observeStep(simulation->observers);
    writeTime(simulation);
}

static void reportStiffness(const Simulation *simulation, double columns[6][6])
{
    Text table = {0};
    for (int i = 0; i < 36; i++) {
        const char *number = format("%17.9e%s", columns[i % 6][i / 6], i % 6 == 5 ? "\n" : "");
        textAdd(&table, number, strlen(number));
    }
    static const char title[] =
        "Effective stiffness, Pa; xx yy zz yz xz xy, with engineering shear strains";
    logLine("\n%s:\n%s", title, table.chars);
    if (thisRank() > 0)
        return;
    Output *output =
        openOutput(joinPath(joinPath(joinPath(simulation->foamCase.folder, "postProcessing"),
                                     simulation->foamCase.region),
                            "0/effectiveStiffness.dat"),
                   NULL, (FileFormat){0});
    print(output, "# %s\n%s", title, table.chars);
    closeOutput(output);
}

static void run(Simulation *simulation, bool dryRun)
{
    const double volume = findCellVolume(simulation->solid->mesh);
    const char *coupling = casePath(&simulation->foamCase, "constant", "fsiProperties");
    if (fileExists(coupling))
        failAt((Place){coupling, 0}, "a unit cell cannot be coupled to a fluid. Remove this file");
    for (int time = 6; time > 0; time--) {
        beginStep(&simulation->model, time, 1);
        checkUnloaded(simulation);
    }
    logUnderstanding(simulation);
    if (dryRun)
        return;
    double columns[6][6];
    for (int i = 0; i < 6; i++) {
        if (isAskedToStop(simulation, i / 6.0))
            return;
        solveStrain(simulation, i);
        findMeanStress(simulation->solid, volume, columns[i]);
    }
    enterLogPart(simulation->report, LOG_OF_OUTCOME);
    reportStiffness(simulation, columns);
    logError(simulation);
}

const AnalysisType homogenisationAnalysis = {
    {"homogenisation",
     "Solves six unit strains of a periodic cell, and gives its effective stiffness.", NULL},
    .needsFluxPoints = true,
    .read = read,
    .run = run};
