#include "solid/restart.h"

#include "solid/interfaces/interfaces.h"
#include "solid/oldTime.h"
#include "solid/physics.h"
#include "solid/stateBlocks.h"

static const char looseFacesName[] = "loose faces";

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

static CheckpointBlock listOpenFaces(const Solid *solid)
{
    const PolyMesh *poly = solid->mesh->poly;
    bool *isOpen = NEW(bool, poly->nFaces);
    FOR_EACH_PHYSICS (p, solid, markOpenFaces)
        p->type->markOpenFaces(p->state, isOpen);
    int *keys = NEW(int, 0), count = 0;
    for (int f = 0; f < poly->nFaces; f++)
        if (isOpen[f])
            APPEND(keys, count, placeInFile(poly->faceSites, f));
    return (CheckpointBlock){looseFacesName, count, 1, keys, NEW(double, count)};
}

void saveCheckpoint(const Solid *solid, const Case *foamCase, const char *instance,
                    const CheckpointBlock *others, int nOthers)
{
    const MemoryMark mark = memoryMark();
    double signature[4];
    StateBlocks b = listBlocks(solid);
    APPEND(b.list, b.count, meshBlock(solid, foamCase, signature));
    if (hasSofteningInterfaces(solid))
        APPEND(b.list, b.count, listOpenFaces(solid));
    for (int i = 0; i < nOthers; i++)
        APPEND(b.list, b.count, others[i]);
    writeCheckpoint(foamCase, instance, solid->mesh->poly, b.list, b.count);
    releaseSince(mark);
}

static bool fitsMesh(const Solid *solid, const Case *foamCase, const Checkpoint *checkpoint)
{
    double expected[4], found[4];
    CheckpointBlock block = meshBlock(solid, foamCase, expected);
    block.values = found;
    const bool fits = readBlock(checkpoint, &block) && !sortsBefore(expected, found, 4) &&
                      !sortsBefore(found, expected, 4);
    if (!fits && (findBlockName(checkpoint, "state of") || hasSofteningInterfaces(solid) ||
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
    const size_t width = (size_t)solid->laws.formerStateSize;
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

// Release 0.1.0 kept all scalar unknowns in the blocks of the last.
static bool readFormerUnknown(const Solid *solid, const Checkpoint *checkpoint,
                              const CheckpointBlock *block)
{
    const Scalar *own = NULL, *last = NULL;
    FOR_EACH_UNKNOWN (s, &solid->scalars) {
        own = startsWith(block->name, s->noun) ? s : own;
        last = s;
    }
    if (!own || own == last)
        return false;
    CheckpointBlock former = *block;
    former.name = format("%s%s", last->noun, block->name + strlen(own->noun));
    return readBlock(checkpoint, &former);
}

// Flux points take over from cells with polynomials, each with the mean state of a cell beside it.
static bool takeStateFromCells(const Solid *solid, const Checkpoint *checkpoint,
                               const CheckpointBlock *block)
{
    const char *place = strstr(block->name, " in ");
    if (solid->cells || !startsWith(block->name, "state of") || same(place, " in cells") ||
        !findBlockName(checkpoint,
                       format("%.*s in points of cells", (int)(place - block->name), block->name)))
        return false;
    const size_t size = (size_t)solid->laws.stateSize;
    for (int point = 0; point < solid->d->nPoints; point++)
        memcpy(solid->old.pointState + (size_t)point * size,
               solid->old.cellState + (size_t)cellOfPoint(solid->d, point) * size,
               size * sizeof(double));
    return true;
}

static void clearUnknownsElsewhere(const Solid *solid)
{
    FOR_EACH_UNKNOWN (s, &solid->scalars)
        for (int node = 0; node < sampleCount(solid->d); node++)
            if (!s->isIn[solid->d->materialOf[node]])
                s->old[node] = s->increment[node] = 0;
}

// A block that the file lacks stays zero: a static run can go on as a dynamic one, and an elastic
// one with a law that has history.
static void readBlocks(Solid *solid, const Checkpoint *checkpoint)
{
    const StateBlocks b = listBlocks(solid);
    const char *storedState = findBlockName(checkpoint, "state of"),
               *addedNodes = solid->d->method.traits->addedNodeName;
    bool foundState = false;
    for (int i = 0; i < b.count; i++) {
        const bool found = readBlock(checkpoint, &b.list[i]) ||
                           readFormerState(solid, checkpoint, &b.list[i]) ||
                           readFormerUnknown(solid, checkpoint, &b.list[i]) ||
                           takeStateFromCells(solid, checkpoint, &b.list[i]),
                   isState = startsWith(b.list[i].name, "state of");
        if (!found && findBlockName(checkpoint, b.list[i].name))
            failAt(checkpointPlace(checkpoint),
                   "its '%s' does not fit this case. Have the patches, the zones or the law's "
                   "constants changed?",
                   b.list[i].name);
        if (!found && isState && foundState && b.list[i].nRows > 0)
            failAt(checkpointPlace(checkpoint),
                   "its material history is at the flux points of another method, or of "
                   "explicitGodunov. Go on with the method that wrote it");
        if (!found && addedNodes && same(b.list[i].name, format("displacement in %s", addedNodes)))
            failAt(checkpointPlace(checkpoint),
                   "other control volumes than %s wrote it. Keep those, or remove this file to "
                   "start from the fields alone",
                   solid->d->method.name);
        foundState |= found && isState;
    }
    if (!storedState && solid->laws.hasHistory)
        warnAt(checkpointPlace(checkpoint),
               "it has no history for %s, which therefore takes the present strain as sudden",
               lawNames(solid));
    if (storedState && !foundState)
        failAt(checkpointPlace(checkpoint),
               "it holds the '%s', which %s cannot use. Keep that law, or remove this file to "
               "start without history",
               storedState, lawNames(solid));
}

static void reopenFaces(Solid *solid, const Checkpoint *checkpoint)
{
    const PolyMesh *poly = solid->mesh->poly;
    int count = 0;
    int *keys = storedKeys(checkpoint, looseFacesName, &count);
    bool *isStored = NEW(bool, poly->faceSites.countInFile), *isOpen = NEW(bool, poly->nFaces);
    for (int i = 0; i < count; i++)
        if (keys[i] >= 0 && keys[i] < poly->faceSites.countInFile)
            isStored[keys[i]] = true;
    for (int f = 0; count > 0 && f < poly->nFaces; f++)
        isOpen[f] = isStored[placeInFile(poly->faceSites, f)];
    FOR_EACH_PHYSICS (p, solid, reopenFaces)
        p->type->reopenFaces(p->state, isOpen);
    for (int f = 0; f < poly->nFaces; f++)
        if (isOpen[f])
            failAt(checkpointPlace(checkpoint),
                   "it has an open face at %s, which this case would heal. Keep the law that "
                   "opened it",
                   vectorText(solid->mesh->faceCentre[f]));
    release(isOpen);
    release(isStored);
    release(keys);
}

bool loadCheckpoint(Solid *solid, const Case *foamCase, const char *timeName)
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
        reopenFaces(solid, checkpoint);
    const MemoryMark cut = memoryMark();
    if (fitsAll) {
        if (solid->interfaces)
            memset(solid->old.interfaces, 0,
                   (size_t)solid->d->nSurfaceFaces * sizeof(InterfaceState));
        readBlocks(solid, checkpoint);
        clearUnknownsElsewhere(solid);
        returnToOldTime(solid);
        if (solid->interfaces)
            poseNewInterfaces(solid);
    }
    releaseSince(cut);
    releaseBetween(mark, opened);
    return fitsAll;
}
