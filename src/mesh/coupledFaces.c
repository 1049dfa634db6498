#include "mesh/coupledFaces.h"

#include "caseFiles/patches.h"
#include "core/memory.h"

// A processor patch's messages are tagged with the cyclic patch that its faces came from.
static int sendTag(const Patch *patch)
{
    return 1 + patch->partner;
}

static int receiveTag(const PolyMesh *mesh, const Patch *patch)
{
    return patch->partner < 0 ? 0 : 1 + mesh->patches[patch->partner].partner;
}

void checkProcessorPatches(const PolyMesh *mesh)
{
    int *sent = NEW(int, 2 * rankCount()), *expected = sent + rankCount();
    for (int i = mesh->nCommonPatches; i < mesh->nPatches; i++) {
        const Patch *patch = &mesh->patches[i];
        const int nLabels =
            mesh->faceStart[patch->start + patch->size] - mesh->faceStart[patch->start];
        const unsigned sizes = 1 + 8191U * (unsigned)patch->size + (unsigned)nLabels;
        sent[patch->rank] ^= (int)((sizes * (2 * (unsigned)sendTag(patch) + 1)) >> 1U);
        expected[patch->rank] ^= (int)((sizes * (2 * (unsigned)receiveTag(mesh, patch) + 1)) >> 1U);
    }
    transposeCounts(sent);
    for (int r = 0; r < rankCount(); r++)
        if (sent[r] != expected[r])
            failAt((Place){mesh->folder, 0},
                   "the faces shared with processor%d do not match that folder's. Decompose again",
                   r);
    release(sent);
}

// Patch i has the items from start[i] to start[i + 1].
static void swapProcessorRanges(const PolyMesh *mesh, const char *from, char *to, const int *start,
                                size_t size)
{
    const int count = mesh->nPatches - mesh->nCommonPatches;
    Message *sends = NEW(Message, 2 * count), *receives = sends + count;
    for (int k = 0; k < count; k++) {
        const int i = mesh->nCommonPatches + k;
        const Patch *patch = &mesh->patches[i];
        const size_t offset = (size_t)start[i] * size,
                     bytes = (size_t)(start[i + 1] - start[i]) * size;
        sends[k] =
            (Message){patch->rank, sendTag(patch), (char *)from + offset, bytes, MPI_REQUEST_NULL};
        receives[k] =
            (Message){patch->rank, receiveTag(mesh, patch), to + offset, bytes, MPI_REQUEST_NULL};
    }
    exchangeMessages(sends, count, receives, count);
    release(sends);
}

void swapWithTwins(const PolyMesh *mesh, void *items, size_t size)
{
    const int first = mesh->nInternalFaces;
    char *own = duplicate(items, (size_t)(mesh->nFaces - first), size);
    int *start = NEW(int, mesh->nPatches + 1);
    for (int p = 0; p < mesh->nPatches; p++) {
        const Patch *patch = &mesh->patches[p];
        start[p + 1] = start[p] + patch->size;
        for (int i = 0; patch->kind == PATCH_CYCLIC && i < patch->size; i++)
            memcpy((char *)items + (size_t)(start[p] + i) * size,
                   own + (size_t)(cyclicPartnerFace(mesh, patch, i) - first) * size, size);
    }
    swapProcessorRanges(mesh, own, items, start, size);
    release(start);
    release(own);
}

static bool lower(GlobalId *id, GlobalId candidate)
{
    if (candidate >= *id)
        return false;
    *id = candidate;
    return true;
}

// A twin face starts at the same point, and runs the other way round.
static bool lowerPointIds(const PolyMesh *mesh, GlobalId *ids)
{
    const int first = mesh->faceStart[mesh->nInternalFaces],
              count = mesh->faceStart[mesh->nFaces] - first;
    GlobalId *own = NEW(GlobalId, 2 * count), *twin = own + count;
    int *start = NEW(int, mesh->nPatches + 1);
    for (int i = 0; i < count; i++)
        own[i] = ids[mesh->facePoints[first + i]];
    for (int p = 0; p < mesh->nPatches; p++)
        start[p + 1] = mesh->faceStart[mesh->patches[p].start + mesh->patches[p].size] - first;
    swapProcessorRanges(mesh, (char *)own, (char *)twin, start, sizeof *own);
    bool changed = false;
    for (int p = mesh->nCommonPatches; p < mesh->nPatches; p++) {
        const Patch *patch = &mesh->patches[p];
        for (int f = patch->start; patch->partner < 0 && f < patch->start + patch->size; f++) {
            const int at = mesh->faceStart[f], n = mesh->faceStart[f + 1] - at;
            for (int k = 0; k < n; k++)
                changed |= lower(&ids[mesh->facePoints[at + k]], twin[at - first + (n - k) % n]);
        }
    }
    release(start);
    release(own);
    return changed;
}

SharedPoints findSharedPoints(const PolyMesh *mesh)
{
    GlobalId *offsets = rankOffsets(mesh->nPoints), *ids = NEW(GlobalId, mesh->nPoints);
    for (int p = 0; p < mesh->nPoints; p++)
        ids[p] = offsets[thisRank()] + p;
    for (bool changed = rankCount() > 1; changed;)
        changed = onAnyRank(lowerPointIds(mesh, ids));
    const SharedPoints shared = {newHalo(offsets, ids, mesh->nPoints), NEW(int, mesh->nPoints)};
    for (int p = 0; p < mesh->nPoints; p++)
        shared.slot[p] = localIndex(shared.halo, ids[p]);
    release(ids);
    release(offsets);
    return shared;
}

// For each cell, the lowest cell that internal faces join it to.
static int *findLocalRoots(const PolyMesh *mesh, const bool *isLeftOut)
{
    int *root = NEW(int, mesh->nCells);
    for (int c = 0; c < mesh->nCells; c++)
        root[c] = c;
    for (int f = 0; f < mesh->nInternalFaces; f++) {
        if (isLeftOut && (isLeftOut[mesh->owner[f]] || isLeftOut[mesh->neighbour[f]]))
            continue;
        const int a = rootOf(root, mesh->owner[f]), b = rootOf(root, mesh->neighbour[f]);
        root[a > b ? a : b] = a > b ? b : a;
    }
    for (int c = 0; c < mesh->nCells; c++)
        root[c] = root[root[c]];
    return root;
}

static bool lowerBodyIds(const PolyMesh *mesh, const bool *isLeftOut, const int *root,
                         GlobalId *ids)
{
    const int *owner = mesh->owner + mesh->nInternalFaces,
              count = mesh->nFaces - mesh->nInternalFaces;
    GlobalId *twin = NEW(GlobalId, count);
    for (int i = 0; i < count; i++)
        twin[i] = isLeftOut && isLeftOut[owner[i]] ? INT64_MAX : ids[root[owner[i]]];
    swapWithTwins(mesh, twin, sizeof *twin);
    bool changed = false;
    for (int i = 0; i < count; i++)
        changed |= !(isLeftOut && isLeftOut[owner[i]]) && lower(&ids[root[owner[i]]], twin[i]);
    release(twin);
    return changed;
}

int *findBodies(const PolyMesh *mesh, const bool *isLeftOut, int *nBodies)
{
    int *body = NEW(int, mesh->nCells), nOwn = 0;
    const MemoryMark mark = memoryMark();
    const int *root = findLocalRoots(mesh, isLeftOut);
    const GlobalId first = rankOffsets(mesh->nCells)[thisRank()];
    GlobalId *ids = NEW(GlobalId, mesh->nCells), *own = NEW(GlobalId, 0);
    for (int c = 0; c < mesh->nCells; c++)
        ids[c] = first + c;
    for (bool changed = true; changed;)
        changed = onAnyRank(lowerBodyIds(mesh, isLeftOut, root, ids));
    for (int c = 0; c < mesh->nCells; c++)
        if (root[c] == c && ids[c] == first + c && !(isLeftOut && isLeftOut[c]))
            APPEND(own, nOwn, ids[c]);
    const GlobalId *all = gatherEverywhere(own, nOwn, sizeof *own, nBodies);
    for (int c = 0; c < mesh->nCells; c++) {
        body[c] = root[c] == c ? 0 : body[root[c]];
        while (!(isLeftOut && isLeftOut[c]) && all[body[c]] != ids[root[c]])
            body[c]++;
    }
    releaseSince(mark);
    return body;
}
