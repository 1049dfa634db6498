#include "coupling/fluidCase.h"

#include "core/files.h"
#include "core/process.h"
#include "coupling/interface.h"
#include "dictionary/macros.h"
#include "dictionary/parser.h"

static Case openFluidCase(Settings settings)
{
    const Entry *entry = setting(settings, "fluidCase");
    const char *solidFolder = settings.dict->caseFolder,
               *folder = expandPath(settings.dict, wordOf(entry), solidFolder, entry->place);
    if (!fileExists(joinPath(folder, "system/controlDict")))
        failAt(entry->place, "there is no case at %s: it has no system/controlDict", folder);
    const Case files = openCase(openCase(folder, NULL, false).absolute, NULL, false);
    if (same(files.absolute, solidFolder))
        failAt(entry->place, "the fluid needs a case folder of its own");
    return files;
}

static const char *requireProgram(const char *name, const char *folder, Place place)
{
    const char *path = findProgram(name, folder);
    if (!path)
        failAt(place,
               "there is no program '%s' to run the fluid with. Install it, source its "
               "environment, or give its path",
               name);
    return path;
}

static void addLauncher(Fluid *fluid, Settings settings, int *count)
{
    const Entry *entry = setting(settings, "fluidLauncher");
    if (!entry && fluid->pieces[0].files.decomposed) {
        APPEND(fluid->command, *count, requireProgram("mpirun", ".", settings.dict->place));
        APPEND(fluid->command, *count, "-np");
        APPEND(fluid->command, *count, format("%d", fluid->nPieces));
    }
    if (!entry)
        return;
    Cursor cursor = cursorOn(entry), words = takeList(&cursor);
    expectEnd(&cursor);
    while (!atEnd(&words)) {
        const char *word =
            nextIs(&words, ITEM_NUMBER) ? takeItem(&words, "a word")->text : takeWord(&words);
        const bool isFirst = *count == 0;
        APPEND(fluid->command, *count,
               isFirst ? requireProgram(word, settings.dict->caseFolder, entry->place) : word);
    }
}

static void readCommand(Fluid *fluid, Settings settings, Dict *controls)
{
    const Entry *own = setting(settings, "fluidSolver"),
                *solver = own ? own : findEntry(controls, "application");
    if (!solver)
        failAt(settings.dict->place,
               "name the 'fluidSolver', since the fluid's controlDict has no 'application'");
    int count = 0;
    addLauncher(fluid, settings, &count);
    const char *path = requireProgram(
        wordOf(solver), own ? settings.dict->caseFolder : fluid->files.absolute, solver->place);
    fluid->solverPath = path;
    fluid->solverName = strrchr(path, '/') + 1;
    if (same(fluid->solverName, "solidFoam"))
        failAt(solver->place, "solidFoam solves no fluid. Name a CFD solver, such as pimpleFoam");
    APPEND(fluid->command, count, path);
    APPEND(fluid->command, count, fluid->pieces[0].files.decomposed ? "-parallel" : NULL);
    APPEND(fluid->command, count, NULL);
}

// To the fluid, every step is a whole run that ends with a write.
static void checkFunction(Dict *function)
{
    static const char *const keys[] = {"writeControl", "executeControl", "outputControl"};
    for (int i = 0; i < COUNT(keys); i++) {
        const Entry *control = findEntry(function, keys[i]);
        if (control && isOneOf(wordOf(control),
                               "runTime adjustableRunTime adjustable clockTime cpuTime onEnd"))
            warnAt(
                control->place,
                "the fluid is started again for every step, so '%s %s' will not work. Use timeStep",
                keys[i], wordOf(control));
    }
    const Entry *restarts = findEntry(function, "restartOnOutput")
                                ? findEntry(function, "restartOnOutput")
                                : findEntry(function, "restartOnRestart");
    if (restarts && switchOf(restarts))
        warnAt(restarts->place,
               "the fluid is started and written in every step, so with '%s' this "
               "average covers one step",
               restarts->key);
}

static void checkControls(Dict *controls)
{
    const Entry *functions = findEntry(controls, "functions");
    if (functions && !dictOf(functions))
        failAt(functions->place, "write 'functions' with braces, not as a list in brackets");
    for (int i = 0; functions && i < dictOf(functions)->nEntries; i++)
        checkFunction(dictOf(dictOf(functions)->entries[i]));
}

static void checkTimeSchemes(const Fluid *fluid)
{
    const Dict *schemes =
        findDict(optionalCaseDict(&fluid->files, "system", "fvSchemes"), "ddtSchemes");
    for (int i = 0; schemes && i < schemes->nEntries; i++)
        for (int k = 0; k < schemes->entries[i]->nItems; k++) {
            const Item *word = &schemes->entries[i]->items[k];
            if (isOneOf(word->text, "CrankNicolson localEuler"))
                failAt(word->place,
                       "a fluid that is restarted in every step is not solved rightly with %s. Use "
                       "backward or Euler",
                       word->text);
        }
}

static void checkMeshMotion(const Fluid *fluid)
{
    Dict *dict = optionalCaseDict(&fluid->files, "constant", "dynamicMeshDict");
    const Entry *type = findEntry(dict, "dynamicFvMesh"),
                *solver = findEntry(dict, "motionSolver") ? findEntry(dict, "motionSolver")
                                                          : findEntry(dict, "solver");
    const bool typeFits = type && same(wordOf(type), "dynamicMotionSolverFvMesh");
    if (!fluid->moves && type && !same(wordOf(type), "staticFvMesh") && !typeFits)
        failAt(type->place, "a coupled fluid's mesh cannot be a %s. Use staticFvMesh",
               wordOf(type));
    if (!fluid->moves || (typeFits && solver && startsWith(wordOf(solver), "displacement")))
        return;
    const Entry *wrong = typeFits ? solver : type;
    failAt(wrong ? wrong->place
                 : (Place){casePath(&fluid->files, "constant", "dynamicMeshDict"), 0},
           "the fluid's mesh must follow a displacement. This file needs, for example:\n"
           "    dynamicFvMesh dynamicMotionSolverFvMesh;\n"
           "    motionSolverLibs (\"libfvMotionSolvers.so\");\n"
           "    motionSolver displacementLaplacian;\n"
           "    diffusivity quadratic inverseDistance (%s);",
           fluid->pieces[0].mesh->patches[fluid->pieces[0].patches[0]].name);
}

static void checkCondition(const Fluid *fluid, const char *name, const char *type)
{
    const FluidPiece *piece = &fluid->pieces[0];
    const char *path = dataPath(&piece->files, fluid->startName, name);
    if (!fileExists(path))
        failAt((Place){path, 0}, "the fluid needs this field, with 'type %s' on the interface",
               type);
    Dict *conditions = requireDict(readDictionary(path, fluid->files.absolute), "boundaryField");
    for (const int *p = piece->patches; *p >= 0; p++) {
        const Patch *patch = &piece->mesh->patches[*p];
        const Entry *found = findEntry(patchDictionary(conditions, patch), "type");
        if (found && same(wordOf(found), "solidFoamDisplacement"))
            failAt(found->place,
                   "with this condition the fluid drives the solid. Run %s in the "
                   "fluid's case, or use 'type %s'",
                   fluid->solverName, type);
        if (!found || !same(wordOf(found), type))
            failAt(found ? found->place : conditions->place,
                   "give the patch '%s' the condition { type %s; value uniform (0 0 0); }",
                   patch->name, type);
    }
}

static bool isKinematic(const Fluid *fluid)
{
    const Case *files = &fluid->pieces[0].files;
    const char *path = dataPath(files, fluid->startName, "p_rgh");
    path = fileExists(path) ? path : dataPath(files, fluid->startName, "p");
    Cursor cursor = cursorOn(requireEntry(readDictionary(path, files->absolute), "dimensions"));
    const Item *units = takeItem(&cursor, "dimensions");
    return parseDimensions(units->text, units->place).power[0] == 0;
}

// gcc 12 at -O3 miscompiles the product in fvc::reconstruct, which solvers of p_rgh rely on.
static void checkSolverBuild(const Fluid *fluid, Place place)
{
    if (same(fluid->solverPath, format("/usr/bin/%s", fluid->solverName)) &&
        isFolder(DEBIAN_OPENFOAM) &&
        fileExists(dataPath(&fluid->pieces[0].files, fluid->startName, "p_rgh")))
        warnAt(place,
               "Debian 12's build of %s gives wrong velocities in cells that are not aligned with "
               "the axes, unless their faces are of about 0.5 m^2. docs/coupling.md has the cures",
               fluid->solverName);
}

static void readDensity(Fluid *fluid, Settings settings)
{
    const bool isNeeded = isKinematic(fluid);
    if (isNeeded && !isSet(settings, "fluidDensity"))
        failAt(settings.dict->place,
               "the fluid's pressure is kinematic, so give its density: 'fluidDensity 1000;'");
    if (isNeeded)
        fluid->density = positiveSetting(settings, "fluidDensity");
    else if (isSet(settings, "fluidDensity"))
        warnAt(setting(settings, "fluidDensity")->place,
               "'fluidDensity' is not used: the fluid's pressure is in pascals already");
}

static const char *findStart(const Case *files, double time, double step)
{
    int count = 0;
    const Instant *times = listTimes(files, &count), *nearest = NULL;
    for (const Instant *t = times; t < times + count; t++)
        if (!nearest || fabs(t->value - time) < fabs(nearest->value - time))
            nearest = t;
    if (nearest && fabs(nearest->value - time) <= 0.02 * step)
        return nearest->name;
    failAt((Place){files->data, 0}, "the solid starts at time %g, which the fluid lacks. %s", time,
           nearest ? format("Its nearest is %s. Start the solid from a time that both have",
                            nearest->name)
                   : "Copy its 0.orig to 0");
}

static void readPiece(Fluid *fluid, FluidPiece *piece, Settings settings)
{
    const char *instance = findInstance(&piece->files, "polyMesh/faces", fluid->time);
    if (!same(instance, "constant"))
        failAt((Place){dataPath(&piece->files, instance, "polyMesh"), 0},
               "the fluid's mesh must be in constant/polyMesh. Move it there");
    piece->mesh = readForeignMesh(&piece->files);
    piece->patches = findSurfacePatches(piece->mesh, setting(settings, "fluidPatch"));
    int count = 0, nPoints = 0;
    APPEND(piece->pointStart, count, fluid->surface.nPoints);
    for (const int *p = piece->patches; *p >= 0; p++) {
        addPatch(&fluid->surface, piece->mesh, &piece->mesh->patches[*p]);
        APPEND(piece->pointStart, count, fluid->surface.nPoints);
    }
    const char *path = dataPath(&piece->files, fluid->startName, "polyMesh/points");
    Vector *moved = fileExists(path) ? readPoints(path, &nPoints) : NULL;
    if (moved && nPoints != piece->mesh->nPoints)
        failAt((Place){path, 0}, "these points belong to another mesh. Remove the old results");
    fluid->startMotion =
        reserve(fluid->startMotion, (size_t)fluid->surface.nPoints, sizeof(Vector));
    for (int p = piece->pointStart[0]; p < fluid->surface.nPoints; p++)
        fluid->startMotion[p] =
            moved ? subtract(moved[fluid->surface.meshPoints[p]], fluid->surface.points[p])
                  : (Vector){0};
    release(moved);
}

static void readPieces(Fluid *fluid, Settings settings, double step)
{
    const int nFolders = countProcessorFolders(fluid->files.folder);
    fluid->nPieces = nFolders > 0 ? nFolders : 1;
    fluid->pieces = NEW(FluidPiece, fluid->nPieces);
    for (int i = 0; i < fluid->nPieces; i++) {
        FluidPiece *piece = &fluid->pieces[i];
        piece->files = nFolders > 0 ? pieceOfCase(fluid->files, i) : fluid->files;
        fluid->startName = findStart(&piece->files, fluid->time, step);
        readPiece(fluid, piece, settings);
    }
}

static double readLastStep(const Fluid *fluid)
{
    Dict *stored = readDictionaryIfPresent(
        dataPath(&fluid->pieces[0].files, fluid->startName, "uniform/time"), fluid->files.absolute);
    const Entry *step = findEntry(stored, "deltaT"), *index = findEntry(stored, "index"),
                *value = findEntry(stored, "value");
    if (!step || !index || !value || numberOf(index, NULL) <= 0)
        return 0;
    return fabs(numberOf(value, NULL) - fluid->time) < 0.5 * numberOf(step, NULL)
               ? numberOf(step, NULL)
               : 0;
}

Instant latestFluidTime(const Fluid *fluid)
{
    int count = 0;
    const Instant *times = listTimes(&fluid->pieces[0].files, &count);
    return times[count - 1];
}

Fluid *readFluid(const CouplingSettings *settings, double time, double step)
{
    Fluid *fluid = NEW(Fluid, 1);
    *fluid = (Fluid){.files = openFluidCase(settings->entries),
                     .moves = settings->scheme != ONE_WAY,
                     .surface = emptySurface(),
                     .time = time,
                     .timeDigits = (int)fmin(fmax(7 + log10(1 + fabs(time) / step), 12), 17),
                     .histories = NEW(char *, 0)};
    readPieces(fluid, settings->entries, step);
    Dict *controls = optionalCaseDict(&fluid->files, "system", "controlDict");
    readCommand(fluid, settings->entries, controls);
    const MemoryMark mark = memoryMark();
    checkControls(controls);
    checkTimeSchemes(fluid);
    checkMeshMotion(fluid);
    if (fluid->moves) {
        checkCondition(fluid, "pointDisplacement", "fixedValue");
        checkCondition(fluid, "U", "movingWallVelocity");
        checkSolverBuild(fluid, settings->entries.dict->place);
    }
    readDensity(fluid, settings->entries);
    fluid->lastStep = readLastStep(fluid);
    releaseSince(mark);
    return fluid;
}
