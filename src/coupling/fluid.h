// An OpenFOAM case, whose stock solver is started again for each attempt at a step.
//
// The solver runs in a work folder beside the case, which links to the user's files and has a
// controlDict and time folders of its own. So nothing of the user's is edited, and nothing needs
// putting back after a crash. None of this is collective: it needs a serial session.
#pragma once

#include "coupling/surface.h"

// Where Debian's OpenFOAM has its settings, which its programs do not find by themselves.
#define DEBIAN_OPENFOAM "/usr/share/openfoam"

// The whole case, or one of its processor folders.
typedef struct {
    Case files, work;
    PolyMesh *mesh;
    const int *patches; // ends with -1
    int *pointStart;    // of each of them in the fluid's surface, and then their end
} FluidPiece;

typedef struct {
    Case files, work;
    FluidPiece *pieces;
    int nPieces;
    const char **command, *solverPath, *solverName;
    bool moves;
    double density; // 0 if the pressure is in pascals
    Surface surface;
    Vector *startMotion; // of its points
    const char *startName;

    double time, lastStep; // of the last accepted step; the latter 0 if unknown
    char attemptName[64];  // the time folder of the last attempt
    char **histories;      // the files in postProcessing that this run has begun
    int nHistories;
    int timeDigits;
    bool hasWarnedOfStrays;
} Fluid;
