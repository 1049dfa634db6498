#include "coupling/fluidStep.h"

#include <stdio.h>
#include <stdlib.h>

#include "caseFiles/fields.h"
#include "caseFiles/timeFolders.h"
#include "core/files.h"
#include "core/memory.h"
#include "core/process.h"
#include "coupling/workFolder.h"
#include "dictionary/parser.h"

enum { LOG_LINES = 12, LOG_BYTES = 2000 };

static const char forcesName[] = "solidFoamInterface";
static const FileFormat exactly = {.binary = true, .precision = 17};

static bool stepChanges(const Fluid *fluid, double step)
{
    return fluid->lastStep > 0 && fabs(step - fluid->lastStep) > 1e-11 * step;
}

static void printFunctions(Output *output, const Fluid *fluid, double step)
{
    const FluidPiece *piece = &fluid->pieces[0];
    print(output, "functions\n{\n%s\n{\ntype forces;\nlibs (\"libforces.so\");\npatches (",
          forcesName);
    for (const int *p = piece->patches; *p >= 0; p++)
        print(output, " %s", keyText(piece->mesh->patches[*p].name));
    print(output,
          " );\nrho %s;\nrhoInf %.17g;\nCofR (0 0 0);\n"
          "writeFields true;\nwriteToFile false;\nlog false;\n}\n",
          fluid->density > 0 ? "rhoInf" : "rho", fluid->density);
    if (stepChanges(fluid, step))
        print(output,
              "solidFoamStep\n{\ntype setTimeStep;\n"
              "libs (\"libutilityFunctionObjects.so\");\ndeltaT %.17g;\n}\n",
              step);
    print(output, "}\n");
}

// Only with adjustTimeStep does OpenFOAM take the step before from the time folder, as `backward`
// needs if it differs.
static void writeControls(const Fluid *fluid, double step)
{
    Output *output =
        openOutput(casePath(&fluid->work, "system", "controlDict"), "dictionary", (FileFormat){0});
    print(output, "#include \"usersControlDict\"\n#inputMode merge\n");
    print(output, "startFrom startTime;\nstartTime %s;\nstopAt writeNow;\ndeltaT %.17g;\n",
          workTimeName(fluid), step);
    print(output, "adjustTimeStep %s;\n", stepChanges(fluid, step) ? "yes" : "no");
    print(output,
          "maxCo 1e30;\nmaxAlphaCo 1e30;\nmaxDeltaT 1e30;\nrunTimeModifiable no;\n"
          "writeControl timeStep;\nwriteInterval 1;\npurgeWrite 0;\nwriteFormat binary;\n"
          "writePrecision 17;\nwriteCompression off;\ntimeFormat general;\n"
          "timePrecision %d;\nOptimisationSwitches { fileHandler uncollated; }\n",
          fluid->timeDigits);
    printFunctions(output, fluid, step);
    closeOutput(output);
}

static bool isOnInterface(const FluidPiece *piece, const Entry *entry)
{
    bool found = false;
    for (const int *p = piece->patches; *p >= 0; p++)
        found |= !entry->pattern && same(entry->key, piece->mesh->patches[*p].name);
    return found;
}

static void movePiece(const Fluid *fluid, const FluidPiece *piece, const Vector *motion)
{
    const char *path = dataPath(&piece->work, workTimeName(fluid), "pointDisplacement");
    Dict *field = readDictionary(path, fluid->work.absolute);
    const Dict *conditions = requireDict(field, "boundaryField");
    removeTree(format("%s.gz", path));
    Output *output = openOutput(path, "pointVectorField", exactly);
    printEntry(output, 0, "dimensions", requireEntry(field, "dimensions"));
    printEntry(output, 0, "internalField", requireEntry(field, "internalField"));
    print(output, "boundaryField\n{\n");
    for (int i = 0; i < conditions->nEntries; i++)
        if (!isOnInterface(piece, conditions->entries[i]))
            printEntry(output, 4, conditions->entries[i]->key, conditions->entries[i]);
    for (int i = 0; piece->patches[i] >= 0; i++) {
        print(output, "    %s\n    {\n        type fixedValue;\n",
              keyText(piece->mesh->patches[piece->patches[i]].name));
        printList(output, 8, "value", (const double *)(motion + piece->pointStart[i]),
                  piece->pointStart[i + 1] - piece->pointStart[i], 3);
        print(output, "    }\n");
    }
    print(output, "}\n");
    closeOutput(output);
}

void moveFluid(const Fluid *fluid, const Vector *motion)
{
    for (int i = 0; i < fluid->nPieces && fluid->moves; i++)
        movePiece(fluid, &fluid->pieces[i], motion);
}

static const char *readLog(const Fluid *fluid)
{
    const char *path = joinPath(fluid->work.folder, "log");
    return fileExists(path) ? readFile(path).chars : "";
}

const char *endOfFluidLog(const Fluid *fluid)
{
    const char *log = readLog(fluid), *fatal = strstr(log, "--> FOAM FATAL"), **lines = NULL;
    int count = 0;
    for (const char *at = fatal ? fatal : log; *at && !(fatal && count == LOG_LINES);) {
        const size_t length = strcspn(at, "\n");
        // The lines of a stack trace would crowd out the cause.
        if (length > 0 && *at != '#' && !startsWith(at, " at ") && !startsWith(at, " in "))
            APPEND(
                lines, count,
                format("\n    %.*s", (int)fmin((double)length, 1.0 * LOG_BYTES / LOG_LINES), at));
        at += length + (at[length] == '\n');
    }
    Text text = {0};
    for (int i = count > LOG_LINES ? count - LOG_LINES : 0; i < count; i++)
        textAdd(&text, lines[i], strlen(lines[i]));
    return count > 0 ? text.chars : " it is empty";
}

// OpenFOAM may give the name more digits than we asked for.
static void findAttempt(Fluid *fluid, double step)
{
    int count = 0;
    const Instant *times = listTimes(&fluid->pieces[0].work, &count);
    const bool isThere = count > 0 && times[count - 1].value > fluid->time + 0.01 * step;
    snprintf(fluid->attemptName, sizeof fluid->attemptName, "%s",
             isThere ? times[count - 1].name : "");
}

static void runSolver(Fluid *fluid, double step)
{
    const bool needsSettings = !getenv("WM_PROJECT_DIR") && isFolder(DEBIAN_OPENFOAM);
    const char *ending = runCommand(
        (Command){fluid->command, fluid->work.absolute, joinPath(fluid->work.folder, "log"),
                  needsSettings ? "WM_PROJECT_DIR=" DEBIAN_OPENFOAM : NULL});
    findAttempt(fluid, step);
    if (ending)
        fail(strstr(readLog(fluid), "FOAM FATAL IO ERROR") ? SOLIDFOAM_BAD_INPUT
                                                           : SOLIDFOAM_NOT_CONVERGED,
             "%s %s", fluid->solverName, ending);
    if (fabs(strtod(fluid->attemptName, NULL) - fluid->time - step) > 1e-3 * step)
        fail(SOLIDFOAM_BAD_INPUT,
             "%s did not write time %.15g. It must take one step of the deltaT that it is given, "
             "and "
             "no function object of the fluid may change that",
             fluid->solverName, fluid->time + step);
}

// Takes our function object's fields out of the time folder, and returns the force.
static Dict *takeForceField(const Fluid *fluid, const FluidPiece *piece)
{
    const char *folder = dataPath(&piece->work, fluid->attemptName, "");
    Dict *field = NULL;
    for (char **name = listFolder(folder); *name; name++) {
        if (!startsWith(*name, forcesName))
            continue;
        if (endsWith(*name, "force"))
            field = readDictionary(joinPath(folder, *name), fluid->work.absolute);
        removeTree(joinPath(folder, *name));
    }
    if (!field)
        fail(SOLIDFOAM_BAD_INPUT,
             "%s wrote no forces. It must have the fields U and p, and be of an OpenFOAM whose "
             "`forces` function object has `writeFields`",
             fluid->solverName);
    return field;
}

static Vector *readForces(const Fluid *fluid, const FluidPiece *piece, Vector *forces)
{
    Dict *values = requireDict(takeForceField(fluid, piece), "boundaryField");
    for (const int *p = piece->patches; *p >= 0; p++) {
        const Patch *patch = &piece->mesh->patches[*p];
        Dict *dict = requireDict(values, patch->name);
        if (patch->size > 0)
            readSiteValues(dict, requireEntry(dict, "value"), patch->sites,
                           NEW(Vector, patch->size), 3, (double *)forces);
        forces += patch->size;
    }
    return forces;
}

// OpenFOAM goes on with cells that are inside out.
static void checkVolumes(const PolyMesh *mesh, Vector *points)
{
    const Surface faces = facesAt(mesh, points);
    double *volumes = NEW(double, mesh->nCells);
    int *someFace = NEW(int, mesh->nCells);
    for (int f = 0; f < mesh->nFaces; f++) {
        double flux = 0;
        for (int i = mesh->faceStart[f]; i < mesh->faceStart[f + 1]; i++) {
            const Triangle t = fanTriangle(&faces, points, f, i);
            flux += dot(triangleArea(t), subtract(t.at[0], points[0]));
        }
        for (int side = 0; side <= (f < mesh->nInternalFaces); side++) {
            const int cell = side ? mesh->neighbour[f] : mesh->owner[f];
            volumes[cell] += side ? -flux : flux;
            someFace[cell] = f;
        }
    }
    for (int c = 0; c < mesh->nCells; c++)
        if (!(volumes[c] > 0))
            fail(SOLIDFOAM_NOT_CONVERGED,
                 "the fluid's cell at %s turns inside out. Try another diffusivity in its "
                 "dynamicMeshDict, or larger cells there",
                 vectorText(meanPoint(&faces, someFace[c])));
}

static void checkMovedMesh(const Fluid *fluid, const FluidPiece *piece, const Vector *motion)
{
    const char *path = dataPath(&piece->work, fluid->attemptName, "polyMesh/points");
    int count = piece->mesh->nPoints, nPatches = 0;
    Vector *points = fileExists(path) ? readPoints(path, &count) : piece->mesh->points;
    if (count != piece->mesh->nPoints)
        fail(SOLIDFOAM_BAD_INPUT,
             "the fluid's mesh changed its points, which coupling cannot follow");
    double largest = 0;
    for (int p = 0; p < fluid->surface.nPoints; p++)
        largest = fmax(largest, magnitude(motion[p]) + 1e-4 * magnitude(fluid->surface.points[p]));
    while (piece->patches[nPatches] >= 0)
        nPatches++;
    for (int p = piece->pointStart[0]; p < piece->pointStart[nPatches]; p++) {
        const Vector from = fluid->surface.points[p],
                     moved = subtract(points[fluid->surface.meshPoints[p]], from);
        if (!(magnitude(subtract(moved, motion[p])) <= 0.05 * largest))
            fail(SOLIDFOAM_BAD_INPUT,
                 "the fluid's point at %s moved by %s, and the solid by %s. %s must move its mesh "
                 "in every step, and the patches beside the interface must let it, as 'slip' does",
                 vectorText(from), vectorText(moved), vectorText(motion[p]), fluid->solverName);
    }
    checkVolumes(piece->mesh, points);
}

void attemptFluidStep(Fluid *fluid, double step, const Vector *motion, Vector *forces)
{
    discardAttempt(fluid);
    writeControls(fluid, step);
    moveFluid(fluid, motion);
    runSolver(fluid, step);
    for (const FluidPiece *piece = fluid->pieces; piece < fluid->pieces + fluid->nPieces; piece++) {
        if (fluid->moves)
            checkMovedMesh(fluid, piece, motion);
        forces = readForces(fluid, piece, forces);
    }
}
