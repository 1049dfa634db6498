// The past as named blocks: copied to undo a step, or kept in a checkpoint.
#include "solidModels/joints.h"
#include "solidModels/past.h"
#include "solidModels/pores.h"

enum { MOST_BLOCKS = 72 };

// The arrays of the past, as the blocks of a checkpoint. Their names are part of its format.
typedef struct {
    CheckpointBlock blocks[MOST_BLOCKS];
    int count;
    const int *cellKeys, *surfaceKeys, *addedKeys, *pointKeys; // the last for flux points
} Blocks;

static void addBlock(Blocks *b, const char *name, const char *place, int nRows, const int *keys,
                     const void *values, int width)
{
    b->blocks[b->count++] =
        (CheckpointBlock){format("%s in %s", name, place), nRows, width, keys, (double *)values};
}

static const char *addedNodeName(const Discretisation *d)
{
    return isOnVertices(&d->method)         ? "points"
           : d->method.volumes == STAGGERED ? "staggered faces"
           : d->method.volumes == HYBRID    ? "hybrid faces"
                                            : "inner faces";
}

static void addNodeBlocks(Blocks *b, const Discretisation *d, const char *name, const void *values,
                          int width)
{
    if (!values)
        return;
    addBlock(b, name, "cells", d->nCells, b->cellKeys, values, width);
    addBlock(b, name, "surface faces", d->nSurfaceFaces, b->surfaceKeys,
             (const double *)values + (size_t)d->nCells * (size_t)width, width);
    if (d->method.volumes != CELL_CENTRED)
        addBlock(b, name, addedNodeName(d), d->nNodes - sampleCount(d), b->addedKeys,
                 (const double *)values + (size_t)sampleCount(d) * (size_t)width, width);
}

// Those that have a history, in the materials' order.
static const char *lawNames(const Solid *solid)
{
    Text names = {0};
    for (const Material *m = solid->materials; m < solid->materials + solid->d->nMaterials; m++)
        if (solid->hasHistory ? hasHistory(m->law) : m == solid->materials)
            textAddWord(&names, m->lawName);
    return textOf(&names);
}

static void addStateBlocks(Blocks *b, const Solid *solid)
{
    const Discretisation *d = solid->d;
    const int size = solid->stateSize;
    if (!solid->hasHistory)
        return;
    const char *name = format(size > solid->formerStateSize ? "state of %.58s +" : "state of %.60s",
                              lawNames(solid));
    addBlock(b, name, "cells", d->nCells, b->cellKeys, solid->past.cellState, size);
    if (solid->hasCellStatesOnly)
        return;
    addBlock(b, name, fluxPointName(d), d->firstHoop, b->pointKeys, solid->past.pointState, size);
    addBlock(b, name, "wedge faces", d->nFlux - d->firstHoop, b->cellKeys,
             solid->past.pointState + (size_t)d->firstHoop * (size_t)size, size);
}

// The side of an interface that looks one way comes after all the faces.
static int surfaceKey(const Discretisation *d, int k)
{
    const Sites faces = d->mesh->poly->faceSites;
    return placeInFile(faces, d->surfaceFace[k]) +
           (k >= d->firstInterface && looksForward(d, k) ? faces.countInFile : 0);
}

static Blocks listBlocks(const Solid *solid)
{
    static const int onlyKey[] = {0};
    const Discretisation *d = solid->d;
    const PolyMesh *poly = d->mesh->poly;
    const Past *past = &solid->past;
    int *cellKeys = NEW(int, d->nCells), *pointKeys = NEW(int, d->firstHoop);
    for (int c = 0; c < d->nCells; c++)
        cellKeys[c] = placeInFile(poly->cellSites, c);
    for (int i = 0; i < d->firstHoop; i++)
        pointKeys[i] = d->pointKeys           ? d->pointKeys[i]
                       : i >= d->firstSurface ? surfaceKey(d, i - d->firstSurface)
                                              : placeInFile(poly->faceSites, d->flux[i].face);
    int *otherKeys = NEW(int, supportCount(solid));
    for (int k = 0; k < supportCount(solid); k++)
        otherKeys[k] =
            k < d->nSurfaceFaces ? surfaceKey(d, k) : d->addedNodes[k - d->nSurfaceFaces].key;
    Blocks b = {.cellKeys = cellKeys,
                .surfaceKeys = otherKeys,
                .addedKeys = otherKeys + d->nSurfaceFaces,
                .pointKeys = pointKeys};
    addBlock(&b, "times", "all", 1, onlyKey, &past->when, sizeof past->when / sizeof(double));
    addNodeBlocks(&b, d, "displacement", past->u, 3);
    addNodeBlocks(&b, d, "increment", past->increment, 3);
    addNodeBlocks(&b, d, solid->pores ? "pore pressure" : "mean stress", past->pressure, 1);
    addNodeBlocks(&b, d, solid->pores ? "pore pressure increment" : "mean stress increment",
                  past->pressureIncrement, 1);
    addNodeBlocks(&b, d, "pore gain", past->poreGain, 1);
    addNodeBlocks(&b, d, "temperature", past->temperature, 1);
    addNodeBlocks(&b, d, "heat gain", past->heatGain, 1);
    if (past->temperature)
        addBlock(&b, "heat step", "all", 1, onlyKey, &past->heatStep, 1);
    addNodeBlocks(&b, d, "velocity", past->velocity, 3);
    addNodeBlocks(&b, d, "velocity increment", past->velocityIncrement, 3);
    addNodeBlocks(&b, d, "acceleration", past->acceleration, 3);
    addNodeBlocks(&b, d, "stress force", past->stressForce, 3);
    addNodeBlocks(&b, d, "stress work", past->stressWork, 1);
    addBlock(&b, "added load", "surface faces", d->nSurfaceFaces, b.surfaceKeys, past->addedLoads,
             sizeof(AddedLoad) / sizeof(double));
    if (past->joints)
        addBlock(&b, "joint", "surface faces", d->nSurfaceFaces, b.surfaceKeys, past->joints,
                 sizeof(JointState) / sizeof(double));
    addStateBlocks(&b, solid);
    for (int i = 0; i < past->nModelBlocks; i++) {
        b.blocks[b.count] = past->modelBlocks[i];
        b.blocks[b.count++].keys = past->modelBlocks[i].keys ? past->modelBlocks[i].keys : cellKeys;
    }
    return b;
}

static size_t bytesOf(const CheckpointBlock *block)
{
    return (size_t)block->nRows * (size_t)block->width * sizeof(double);
}

Memento *rememberPast(const Solid *solid)
{
    Text copy = {NEW(char, 1), 0};
    const MemoryMark mark = memoryMark();
    const Blocks b = listBlocks(solid);
    for (int i = 0; i < b.count; i++)
        textAdd(&copy, (const char *)b.blocks[i].values, bytesOf(&b.blocks[i]));
    releaseSince(mark);
    return (Memento *)copy.chars;
}

void restorePast(Solid *solid, const Memento *memento)
{
    const MemoryMark mark = memoryMark();
    const Blocks b = listBlocks(solid);
    const char *from = (const char *)memento;
    for (int i = 0; i < b.count; from += bytesOf(&b.blocks[i++]))
        memcpy(b.blocks[i].values, from, bytesOf(&b.blocks[i]));
    releaseSince(mark);
    returnToPast(solid);
}

// Tells one mesh, and one piece of it, from another.
static CheckpointBlock meshBlock(const Solid *solid, const Case *foamCase, double *values)
{
    static const int onlyKey[] = {0};
    const PolyMesh *poly = solid->mesh->poly;
    const double signature[] = {poly->cellSites.countInFile, poly->faceSites.countInFile,
                                foamCase->decomposed ? thisRank() : -1,
                                foamCase->decomposed ? rankCount() : -1};
    return (CheckpointBlock){"mesh", 1, COUNT(signature), onlyKey,
                             memcpy(values, signature, sizeof signature)};
}

void savePast(const Solid *solid, const Case *foamCase, const char *instance,
              const CheckpointBlock *others, int nOthers)
{
    const MemoryMark mark = memoryMark();
    double signature[4];
    Blocks b = listBlocks(solid);
    b.blocks[b.count++] = meshBlock(solid, foamCase, signature);
    if (solid->joints && solid->joints->hasCohesion)
        b.blocks[b.count++] = listLooseFaces(solid);
    for (int i = 0; i < nOthers; i++)
        b.blocks[b.count++] = others[i];
    writeCheckpoint(foamCase, instance, solid->mesh->poly, b.blocks, b.count);
    releaseSince(mark);
}

static bool fitsMesh(const Solid *solid, const Case *foamCase, const Checkpoint *checkpoint)
{
    double expected[4], found[4];
    CheckpointBlock block = meshBlock(solid, foamCase, expected);
    block.values = found;
    const bool fits = readBlock(checkpoint, &block) && !sortsBefore(expected, found, 4) &&
                      !sortsBefore(found, expected, 4);
    if (!fits &&
        (findBlockName(checkpoint, "state of") || (solid->joints && solid->joints->hasCohesion) ||
         (isDynamic(solid) && findBlockName(checkpoint, "velocity"))))
        failAt(checkpointPlace(checkpoint),
               "this history belongs to another mesh or decomposition; decomposePar and "
               "reconstructPar do not carry it. Go on in the folders that wrote it. A run without "
               "processor folders can go on with any number of ranks");
    return fits;
}

// Release 0.1.0 kept a shorter state for UMATs and plugins, under a name with no "+".
static bool readFormerState(const Solid *solid, const Checkpoint *checkpoint,
                            const CheckpointBlock *block)
{
    const char *mark = strstr(block->name, " + in ");
    if (!mark)
        return false;
    const size_t width = (size_t)solid->formerStateSize;
    const CheckpointBlock former = {format("state of %.60s%s", lawNames(solid), mark + 2),
                                    block->nRows, (int)width, block->keys,
                                    NEW(double, (size_t)block->nRows *width)};
    if (!readBlock(checkpoint, &former))
        return false;
    memset(block->values, 0, bytesOf(block));
    for (size_t row = 0; row < (size_t)block->nRows; row++)
        memcpy(block->values + row * (size_t)block->width, former.values + row * width,
               width * sizeof(double));
    return true;
}

// A block that the file lacks stays zero: a static run can go on as a dynamic one, and an elastic
// one with a law that has history.
static void readBlocks(Solid *solid, const Checkpoint *checkpoint)
{
    const Blocks b = listBlocks(solid);
    const char *storedState = findBlockName(checkpoint, "state of");
    bool foundState = false;
    for (int i = 0; i < b.count; i++) {
        const bool found = readBlock(checkpoint, &b.blocks[i]) ||
                           readFormerState(solid, checkpoint, &b.blocks[i]),
                   isState = startsWith(b.blocks[i].name, "state of");
        if (!found && findBlockName(checkpoint, b.blocks[i].name))
            failAt(checkpointPlace(checkpoint),
                   "its '%s' does not fit this case. Have the patches, the zones or the law's "
                   "constants changed?",
                   b.blocks[i].name);
        if (!found && isState && foundState && b.blocks[i].nRows > 0)
            failAt(checkpointPlace(checkpoint),
                   "its material history is at the flux points of another method, or of "
                   "explicitGodunov. Go on with the method that wrote it");
        if (!found && solid->d->method.volumes != CELL_CENTRED &&
            same(b.blocks[i].name, format("displacement in %s", addedNodeName(solid->d))))
            failAt(checkpointPlace(checkpoint),
                   "other control volumes than %s wrote it. Keep those, or remove this file to "
                   "start from the fields alone",
                   solid->d->method.name);
        foundState |= found && isState;
    }
    if (!storedState && solid->hasHistory)
        warnAt(checkpointPlace(checkpoint),
               "it has no history for %s, which therefore takes the present strain as sudden",
               lawNames(solid));
    if (storedState && !foundState)
        failAt(checkpointPlace(checkpoint),
               "it holds the '%s', which %s cannot use. Keep that law, or remove this file to "
               "start without history",
               storedState, lawNames(solid));
}

bool loadPast(Solid *solid, const Case *foamCase, const char *timeName)
{
    const MemoryMark mark = memoryMark();
    const Checkpoint *checkpoint = openCheckpoint(foamCase, timeName);
    const bool fits = checkpoint && fitsMesh(solid, foamCase, checkpoint),
               fitsAll = !onAnyRank(!fits);
    if (fits && !fitsAll)
        failAt(checkpointPlace(checkpoint),
               "other ranks have no checkpoint at this time. Start from an earlier one");
    const MemoryMark opened = memoryMark();
    if (fitsAll)
        cutStoredFaces(solid, checkpoint);
    const MemoryMark cut = memoryMark();
    if (fitsAll) {
        if (solid->joints)
            memset(solid->past.joints, 0, (size_t)solid->d->nSurfaceFaces * sizeof(JointState));
        readBlocks(solid, checkpoint);
        returnToPast(solid);
        if (solid->joints)
            poseNewJoints(solid);
    }
    releaseSince(cut);
    releaseBetween(mark, opened);
    return fitsAll;
}

bool isOfHybridVolumes(const Checkpoint *checkpoint)
{
    return findBlockName(checkpoint, "displacement in hybrid faces") != NULL;
}
