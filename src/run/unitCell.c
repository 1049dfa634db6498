// Homogenisation: in a periodic cell, u = ε̄ x + u′. Each of six unit strains gives a column of the
// effective stiffness, as the mean of the stress.
#include "core/files.h"
#include "run/simulation.h"

// Voigt's order, as places in a tensor.
static const int voigt[6][2] = {{0, 0}, {1, 1}, {2, 2}, {1, 2}, {0, 2}, {0, 1}};

void checkUnitCell(const Solid *solid, Place place)
{
    if (solid->d->method.volumes != FACE_AVERAGED)
        failAt(place, "homogenisation needs 'controlVolumes faceAveraged'");
    if (solid->mesh->space.nDimensions < 3)
        failAt(place,
               "six strains need a 3-D mesh. One cell between two cyclic patches is thick enough");
    for (const Material *m = solid->materials; m < solid->materials + solid->d->nMaterials; m++)
        if (!m->isLinear || m->law->initialStress >= 0 || m->influences->thermalDict || isPorous(m))
            failAt(m->dict->place,
                   "a phase must be linear and elastic, with no initial stress, heat or pores");
}

// That of the box whose sides the cyclic patches are, pores included.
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
    bool isLoadedHere = isDynamic(solid) || solid->damping > 0;
    for (int k = 0; k < solid->d->nSurfaceFaces; k++)
        isLoadedHere |= isLoaded(&solid->loads[k]) || hasFoundation(&solid->loads[k]) ||
                        trace(solid->loads[k].fixed) > 0;
    for (int c = 0; c < solid->d->nCells; c++)
        isLoadedHere |= magnitude(solid->bodyForce[c]) > 0;
    if (onAnyRank(isLoadedHere))
        failAt(solid->fieldPlace, "a unit cell must be static, with no load or support. Its "
                                  "patches are cyclic, or the free surfaces of pores");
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

static void solveStrain(Simulation *simulation, int index)
{
    Clock *clock = &simulation->clock;
    const Vector a = axisVector(voigt[index][0]), b = axisVector(voigt[index][1]);
    simulation->solid->d->macroGradient = tensorScale(0.5, addOuter(outer(a, b), b, a));
    setClock(clock, (Instant){format("%d", index + 1), index + 1});
    clock->index = index + 1;
    clock->step = 1;
    clock->writeNow = true;
    clock->purgeWrite = 0;
    const Convergence convergence = solveTrial(simulation);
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

void homogenise(Simulation *simulation, bool dryRun)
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
