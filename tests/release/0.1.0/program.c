// A user's program, written against release 0.1.0. It calls every function of solidFoam.h.
// Usage: program COMMAND FOLDER. Each result is a line of "=", a name and numbers.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "solidFoam/solidFoam.h"

#define EXPECT(status, call) require((call) == (status), #call)
#define MUST(call) EXPECT(SOLIDFOAM_OK, call)
#define FENCED(type, ...) ((const type *)fenced(&(type){__VA_ARGS__}, sizeof(type)))
#define OPTIONS(...) FENCED(SolidFoamOptions, .log = print, .user = stdout, __VA_ARGS__)

static void require(bool holds, const char *what)
{
    if (!holds) {
        printf("failed: %s\n", what);
        exit(EXIT_FAILURE);
    }
}

// A copy that ends at an unreadable page, so that a library whose structure has grown crashes.
static const void *fenced(const void *data, size_t size)
{
    const size_t page = (size_t)sysconf(_SC_PAGESIZE);
    char *pages = aligned_alloc(page, 2 * page);
    require(pages && mprotect(pages + page, page, PROT_NONE) == 0, "a fence");
    return memcpy(pages + page - size, data, size);
}

static void print(void *user, SolidFoamSeverity severity, const char *message)
{
    const char *label = severity == SOLIDFOAM_ERROR     ? "error"
                        : severity == SOLIDFOAM_WARNING ? "warning"
                                                        : "note";
    fprintf(user, "[%s] %s\n", label, message);
}

static void show(const char *name, SolidFoam *solid, const char *field, const char *patch)
{
    const double *values = NULL;
    size_t count = 0;
    MUST(solidFoamGet(solid, field, patch, &values, &count));
    printf("= %s", name);
    for (size_t i = 0; i < count; i++)
        printf(" %.17g", values[i]);
    printf("\n");
}

// Two unit cubes along x, of a metal that yields at 4 and hardens by 50.
static SolidFoam *createBar(void)
{
    static const double points[] = {0, 0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 1, 0, 0, 1, 1, 0,
                                    1, 1, 1, 1, 0, 1, 2, 0, 0, 2, 1, 0, 2, 1, 1, 2, 0, 1};
    static const int faceStart[] = {0, 4, 8, 12, 16, 20, 24, 28, 32, 36, 40, 44};
    static const int facePoints[] = {4, 5, 6, 7, 0,  3, 2, 1, 0, 4, 7, 3,  4,  8, 11,
                                     7, 0, 1, 5, 4,  4, 5, 9, 8, 8, 9, 10, 11, 1, 2,
                                     6, 5, 5, 6, 10, 9, 3, 7, 6, 2, 7, 11, 10, 6};
    static const int owner[] = {0, 0, 0, 1, 0, 1, 1, 0, 1, 0, 1}, neighbour[] = {1};
    static const char boundary[] = "(left { type symmetry; nFaces 1; startFace 1; }"
                                   " bottom { type symmetry; nFaces 2; startFace 2; }"
                                   " back { type symmetry; nFaces 2; startFace 4; }"
                                   " right { type patch; nFaces 1; startFace 6; }"
                                   " free { type patch; nFaces 4; startFace 7; })";
    static const char dictionary[] =
        "tolerance 1e-10;"
        "mechanical (metal { type linearElasticMisesPlastic; E 2000; nu 0.25;"
        " values ((0 4) (1 54)); });"
        "boundaryField { right { type solidTraction; } free { type solidTraction; } }";
    const SolidFoamMesh *mesh =
        FENCED(SolidFoamMesh, 12, 11, 1, points, faceStart, facePoints, owner, neighbour, boundary);
    SolidFoam *solid = NULL;
    MUST(solidFoamCreate(OPTIONS(), mesh, dictionary, &solid));
    return solid;
}

// Half by traction and half by suction.
static void pull(SolidFoam *solid, double stress, double deltaT)
{
    const double traction[] = {stress / 2, 0, 0}, pressure = -stress / 2;
    MUST(solidFoamSetLoad(solid, "right", 1, traction, &pressure));
    MUST(solidFoamStep(solid, deltaT));
}

static void save(const char *folder)
{
    SolidFoam *solid = createBar();
    pull(solid, 5, 0.25);
    MUST(solidFoamSave(solid, folder));
    solidFoamClose(solid);
}

static void load(const char *folder)
{
    SolidFoam *solid = createBar();
    MUST(solidFoamLoad(solid, folder));
    show("loadedStress", solid, "sigma", NULL);
    MUST(solidFoamStep(solid, 0.25));
    show("keptForce", solid, "force", "right");
    pull(solid, 6, 0.25);
    show("furtherFlow", solid, "epsilonPEq", NULL);
    MUST(solidFoamRollBack(solid));
    EXPECT(SOLIDFOAM_BAD_INPUT, solidFoamRollBack(solid));
    pull(solid, 1, 0.5);
    printf("= time %.17g\n", solidFoamTime(solid));
    show("centres", solid, "C", NULL);
    show("D", solid, "D", NULL);
    show("points", solid, "points", NULL);
    show("pointD", solid, "pointD", NULL);
    solidFoamClose(solid);
}

static void start(const char *folder)
{
    printf("solidFoam %s\n", solidFoamVersion());
    MUST(solidFoamList(OPTIONS()));
    EXPECT(SOLIDFOAM_BAD_INPUT, solidFoamRun(OPTIONS(.caseFolder = folder)));
    MUST(solidFoamInit(OPTIONS(.caseFolder = folder)));
    MUST(solidFoamRun(OPTIONS(.caseFolder = folder, .dryRun = true)));
}

static bool stopHalfWay(void *user, double done)
{
    require(user == stdout, "the user's pointer");
    return done < 0.49;
}

static void run(const char *folder)
{
    MUST(solidFoamRun(OPTIONS(.caseFolder = folder, .progress = stopHalfWay)));
    MUST(solidFoamRun(OPTIONS(.caseFolder = folder, .postProcess = true, .report = true)));
}

static void drive(const char *folder)
{
    SolidFoam *solid = NULL;
    MUST(solidFoamOpen(OPTIONS(.caseFolder = folder), &solid));
    pull(solid, 3, 0);
    MUST(solidFoamWrite(solid));
    solidFoamClose(solid);
}

// The fluid is a suction of 3 and a spring of stiffness 500, on the unit square at x = 1.
static void couple(const char *folder)
{
    static const double points[] = {1, 0, 0, 1, 0, 1, 1, 1, 1, 1, 1, 0};
    static const int faceStart[] = {0, 4}, facePoints[] = {0, 1, 2, 3};
    double displacement[12], force[3] = {0};
    bool isFinal = false;
    SolidFoam *solid = NULL;
    MUST(solidFoamOpen(OPTIONS(.caseFolder = folder), &solid));
    MUST(solidFoamCouple(solid, FENCED(SolidFoamSurface, 4, 1, points, faceStart, facePoints),
                         NULL));
    MUST(solidFoamBeginStep(solid, 1, displacement, &isFinal));
    for (;;) {
        force[0] = 3 - 500 * displacement[0];
        if (isFinal)
            break;
        MUST(solidFoamExchange(solid, force, displacement, &isFinal));
    }
    MUST(solidFoamEndStep(solid, force, true));
    printf("= interface %.17g\n", displacement[0]);
    solidFoamClose(solid);
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        void (*act)(const char *folder);
    } commands[] = {{"save", save}, {"load", load},   {"start", start},
                    {"run", run},   {"drive", drive}, {"couple", couple}};
    for (size_t i = 0; argc == 3 && i < sizeof commands / sizeof *commands; i++)
        if (strcmp(argv[1], commands[i].name) == 0) {
            commands[i].act(argv[2]);
            return EXIT_SUCCESS;
        }
    return EXIT_FAILURE;
}
