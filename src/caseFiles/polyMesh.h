// OpenFOAM's polyMesh: the whole of one, or the piece that this rank holds.
// It has only the topology and the points. mesh/mesh.h adds the geometry.
#pragma once

#include "caseFiles/case.h"
#include "core/tensor.h"
#include "dictionary/lexer.h"
#include "dictionary/load.h"

typedef enum {
    PATCH_ORDINARY,
    PATCH_SYMMETRY,
    PATCH_EMPTY,
    PATCH_WEDGE,
    PATCH_CYCLIC,
    PATCH_PROCESSOR
} PatchKind;

typedef struct {
    const char *name, *type;
    const char **groups; // ends with NULL
    PatchKind kind;
    Place place;
    int start, size;
    // Cyclic: the matching patch, or itself if its two halves match (foam-extend).
    // Processor: the cyclic patch that its faces came from, or -1.
    int partner;
    int rank; // across a processor patch
    Sites sites;
    bool hasNoFaces; // on any rank
} Patch;

typedef enum { CELL_ZONE, FACE_ZONE, POINT_ZONE } ZoneKind;

typedef struct {
    const char *name;
    ZoneKind kind;
    int size;
    int *members;
} Zone;

typedef struct {
    const char *folder;
    int nPoints, nFaces, nInternalFaces, nCells;
    Vector *points;
    int *faceStart, *facePoints; // face f has facePoints[faceStart[f]] to before faceStart[f + 1]
    int *owner, *neighbour;      // a face's normal points out of its owner
    Patch *patches;
    int nPatches;
    int nCommonPatches; // these come first, and are the same on all ranks
    Zone *zones;
    int nZones;
    Sites cellSites, faceSites, pointSites;
    int nPointCopies; // the last of pointSites are in no file: see mesh/baffles.h
    bool sharesFiles; // all ranks read the same files, and rank 0 writes them
    bool isForeign;   // another solver's: any patch type is allowed, and none is joined
} PolyMesh;

// The newest mesh up to `time`, checked for sound addressing.
PolyMesh *readPolyMesh(const Case *foamCase, double time);
// With the same checks. The first reads the one in `constant`.
PolyMesh *readForeignMesh(const Case *foamCase);
PolyMesh *polyMeshFromArrays(const SolidFoamMesh *arrays);
Vector *readPoints(const char *path, int *count);
void releasePolyMesh(PolyMesh *mesh);

static inline bool isCoupled(const Patch *patch)
{
    return patch->kind == PATCH_CYCLIC || patch->kind == PATCH_PROCESSOR;
}

// A patch on which the solid ends.
static inline bool isSurface(const Patch *patch)
{
    return patch->kind == PATCH_ORDINARY || patch->kind == PATCH_SYMMETRY;
}
