#include "simulation/input/firstCase.h"

#include <sys/stat.h>

#include "caseFiles/output.h"
#include "core/files.h"
#include "mesh/mesh.h"

static const char controls[] =
    "application     solidFoam;\n\n"
    "// Time drives the loads. A static, elastic case needs one step.\n"
    "startFrom       startTime;   // latestTime goes on from the last results\n"
    "startTime       0;\nstopAt          endTime;\nendTime         1;\ndeltaT          1;\n\n"
    "writeControl    timeStep;\nwriteInterval   1;\nwriteFormat     ascii;\nwritePrecision  8;\n\n"
    "// Measurements, written under postProcessing.\nfunctions\n{\n"
    "    // point { type solidPointDisplacement; point (0 0 0); }\n";

static const char schemes[] =
    "d2dt2Schemes { default steadyState; }   // Newmark adds inertia\n"
    "ddtSchemes   { default Euler; }         // for heat and pore pressure\n\n"
    "// Only OpenFOAM's tools read these.\n"
    "gradSchemes {}\ndivSchemes {}\nlaplacianSchemes {}\ninterpolationSchemes {}\nsnGradSchemes "
    "{}\n";

static const char solid[] =
    "// blockCoupled suits most cases, segregated needs less memory, and\n"
    "// explicitGodunov is for impacts. `solidFoam -list` shows every keyword.\n"
    "solidModel blockCoupled;\n";

static const char materials[] =
    "// In SI units. With several materials, each is named after its cell zone.\n"
    "mechanical\n(\n    steel\n    {\n"
    "        type linearElastic;   // neoHookeanElastic is for large motion\n"
    "        E    200e9;           // Pa\n        nu   0.3;\n        rho  7850;            // "
    "kg/m^3\n"
    "    }\n);\n";

static const char field[] =
    "dimensions    [0 1 0 0 0 0 0];\ninternalField uniform (0 0 0);\n\n"
    "// The support and the load are examples. Replace them with your own:\n"
    "//   clamped  { type fixedDisplacement; value uniform (0 0 0); }\n"
    "//   roller   { type solidSymmetry; value uniform (0 0 0); }\n"
    "//   pulled   { type solidTraction; traction uniform (1e6 0 0); value uniform (0 0 0); }\n"
    "//   ramped   { type solidTraction; pressure table ((0 0) (1 1e6)); value uniform (0 0 0); }\n"
    "boundaryField\n{\n";

// The patches that get the examples. Either may be NULL.
typedef struct {
    const Patch *held, *loaded;
} Roles;

static Vector centreOfPatch(const Mesh *mesh, const Patch *patch)
{
    Vector sum = {0};
    for (int f = patch->start; f < patch->start + patch->size; f++)
        sum = add(sum, mesh->faceCentre[f]);
    return scale(1.0 / patch->size, sum);
}

// The first patch is held, and the one farthest from it loaded. A patch alone is loaded.
static Roles chooseRoles(const Mesh *mesh)
{
    Roles roles = {0};
    double farthest = -1;
    for (const Patch *p = mesh->poly->patches; p < mesh->poly->patches + mesh->poly->nPatches;
         p++) {
        if (p->kind != PATCH_ORDINARY || p->size == 0 || isCollapsed(mesh, p->start))
            continue;
        roles.held = roles.held ? roles.held : p;
        const double distance =
            magnitude(subtract(centreOfPatch(mesh, p), centreOfPatch(mesh, roles.held)));
        if (p != roles.held && distance > farthest) {
            roles.loaded = p;
            farthest = distance;
        }
    }
    return roles.loaded ? roles : (Roles){NULL, roles.held};
}

static const char *conditionFor(const Patch *patch, Roles roles)
{
    if (patch->kind != PATCH_ORDINARY)
        return format("        type     %s;   // as in the mesh\n", patch->type);
    return format("%s        value    uniform (0 0 0);\n",
                  patch == roles.held ? "        type     fixedDisplacement;   // clamped\n"
                  : patch == roles.loaded
                      ? "        type     solidTraction;\n        pressure uniform 1e6;   // Pa\n"
                      : "        type     solidTraction;   // free\n");
}

static const char *displacementFor(const PolyMesh *poly, Roles roles)
{
    Text text = {0};
    for (const Patch *patch = poly->patches; patch < poly->patches + poly->nPatches; patch++) {
        const char *entry =
            format("    %s\n    {\n%s    }\n", keyText(patch->name), conditionFor(patch, roles));
        textAdd(&text, entry, strlen(entry));
    }
    return format("%s%s}\n", field, textOf(&text));
}

// A link that leads nowhere counts.
static bool isTaken(const char *path)
{
    struct stat status;
    return lstat(path, &status) == 0 || fileExists(path);
}

static void writeIfAbsent(const char *path, const char *className, const char *text)
{
    if (isTaken(path)) {
        logLine("Kept  %s", path);
        return;
    }
    makeFolders(folderOf(path));
    // The header of openOutput() would mark it as a result, which a run may replace.
    const char *file = format("FoamFile { version 2.0; format ascii; class %s; object %s; }\n\n%s",
                              className, strrchr(path, '/') + 1, text);
    writeBytes(path, "wx", file, strlen(file));
    logLine("Wrote %s", path);
}

void writeFirstCase(const Case *foamCase)
{
    const Mesh *mesh = readMesh(foamCase, 0, false);
    const Roles roles = chooseRoles(mesh);
    const bool isThin = mesh->space.nThin > 0;
    const char *history =
        roles.loaded ? format("    load { type solidForcesDisplacements; historyPatch %s; }\n",
                              keyText(roles.loaded->name))
                     : "";
    writeIfAbsent(joinPath(foamCase->folder, "system/controlDict"), "dictionary",
                  format("%s%s}\n", controls, history));
    writeIfAbsent(casePath(foamCase, "system", "fvSchemes"), "dictionary", schemes);
    writeIfAbsent(casePath(foamCase, "system", "fvSolution"), "dictionary",
                  "// Only OpenFOAM's tools need this file.\n");
    writeIfAbsent(casePath(foamCase, "constant", "solidProperties"), "dictionary", solid);
    writeIfAbsent(
        casePath(foamCase, "constant", "mechanicalProperties"), "dictionary",
        format("%s%s",
               isThin ? "planeStress no;   // plane strain; yes is for a thin plate\n\n" : "",
               materials));
    // A new D would take the place of either.
    const char *increment = dataPath(foamCase, "0", "DD"),
               *points = dataPath(foamCase, "0", "pointD");
    writeIfAbsent(isTaken(increment) ? increment
                  : isTaken(points)  ? points
                                     : dataPath(foamCase, "0", "D"),
                  "volVectorField", displacementFor(mesh->poly, roles));
    logLine("\nPut your own material in mechanicalProperties, and your supports and loads in D. "
            "Then run solidFoam.");
}
