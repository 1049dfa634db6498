#include "mesh/halo.h"

#include <stdlib.h>
#include <string.h>

#include "core/memory.h"

struct HaloRoom {
    void *packed;
    Message messages[]; // to each rank, and from each
};

static int compareIds(const void *a, const void *b)
{
    const GlobalId first = *(const GlobalId *)a, second = *(const GlobalId *)b;
    return (first > second) - (first < second);
}

static int listMessages(Message *messages, void *data, const int *start, size_t size)
{
    int count = 0;
    for (int r = 0; r < rankCount(); r++)
        if (start[r + 1] > start[r])
            messages[count++] =
                (Message){r, 0, (char *)data + (size_t)start[r] * size,
                          (size_t)(start[r + 1] - start[r]) * size, MPI_REQUEST_NULL};
    return count;
}

// Sends each rank its range of `from`, and receives its range of `to`.
static void trade(const Halo *halo, void *from, const int *fromStart, void *to, const int *toStart,
                  size_t size)
{
    Message *sends = halo->room->messages, *receives = sends + rankCount();
    const int nSends = listMessages(sends, from, fromStart, size),
              nReceives = listMessages(receives, to, toStart, size);
    exchangeMessages(sends, nSends, receives, nReceives);
}

// For an item of each of `sendItems`.
static void *packingRoom(const Halo *halo, size_t size)
{
    return halo->room->packed =
               reserve(halo->room->packed, (size_t)halo->sendStart[rankCount()], size);
}

static void findGhosts(Halo *halo, const GlobalId *wanted, int nWanted)
{
    int count = 0;
    halo->ghostIds = NEW(GlobalId, 0);
    for (int i = 0; i < nWanted; i++)
        if (wanted[i] < halo->first || wanted[i] >= halo->first + halo->nOwned)
            APPEND(halo->ghostIds, count, wanted[i]);
    qsort(halo->ghostIds, (size_t)count, sizeof(GlobalId), compareIds);
    for (int i = 0; i < count; i++)
        if (i == 0 || halo->ghostIds[i] != halo->ghostIds[halo->nGhosts - 1])
            halo->ghostIds[halo->nGhosts++] = halo->ghostIds[i];
}

Halo *newHalo(const GlobalId *offsets, const GlobalId *wanted, int nWanted)
{
    const int nRanks = rankCount();
    Halo *halo = NEW(Halo, 1);
    *halo = (Halo){.nOwned = (int)(offsets[thisRank() + 1] - offsets[thisRank()]),
                   .first = offsets[thisRank()],
                   .ghostStart = NEW(int, nRanks + 1),
                   .sendStart = NEW(int, nRanks + 1),
                   .room = allocate(1, sizeof *halo->room + 2 * (size_t)nRanks * sizeof(Message))};
    halo->room->packed = NEW(char, 0);
    findGhosts(halo, wanted, nWanted);
    int *counts = NEW(int, nRanks);
    for (int r = 0, g = 0; r < nRanks; r++) {
        for (; g < halo->nGhosts && halo->ghostIds[g] < offsets[r + 1]; g++)
            counts[r]++;
        halo->ghostStart[r + 1] = g;
    }
    transposeCounts(counts);
    for (int r = 0; r < nRanks; r++)
        halo->sendStart[r + 1] = halo->sendStart[r] + counts[r];
    GlobalId *asked = NEW(GlobalId, halo->sendStart[nRanks]);
    trade(halo, halo->ghostIds, halo->ghostStart, asked, halo->sendStart, sizeof *asked);
    halo->sendItems = NEW(int, halo->sendStart[nRanks]);
    for (int i = 0; i < halo->sendStart[nRanks]; i++)
        halo->sendItems[i] = (int)(asked[i] - halo->first);
    release(asked);
    release(counts);
    return halo;
}

static void forEachArray(Halo *halo, void (*action)(void *))
{
    void *arrays[] = {halo->ghostIds,
                      halo->ghostStart,
                      halo->sendStart,
                      halo->sendItems,
                      halo->room->packed,
                      halo->room,
                      halo};
    for (int i = 0; i < COUNT(arrays); i++)
        action(arrays[i]);
}

Halo *keptCopyOfHalo(const Halo *halo)
{
    GlobalId *offsets = rankOffsets(halo->nOwned);
    Halo *copy = newHalo(offsets, halo->ghostIds, halo->nGhosts);
    release(offsets);
    forEachArray(copy, keep);
    return copy;
}

void releaseHalo(Halo *halo)
{
    forEachArray(halo, release);
}

int ghostIndex(const Halo *halo, GlobalId id)
{
    const GlobalId *found =
        bsearch(&id, halo->ghostIds, (size_t)halo->nGhosts, sizeof id, compareIds);
    return found ? halo->nOwned + (int)(found - halo->ghostIds) : -1;
}

void updateGhosts(const Halo *halo, void *items, size_t size)
{
    if (rankCount() == 1)
        return;
    const size_t nSent = (size_t)halo->sendStart[rankCount()];
    char *packed = packingRoom(halo, size);
    for (size_t i = 0; i < nSent; i++)
        memcpy(packed + i * size, (char *)items + (size_t)halo->sendItems[i] * size, size);
    trade(halo, packed, halo->sendStart, (char *)items + (size_t)halo->nOwned * size,
          halo->ghostStart, size);
}

void sumGhosts(const Halo *halo, double *items, int width)
{
    if (rankCount() == 1)
        return;
    const size_t nSent = (size_t)halo->sendStart[rankCount()], n = (size_t)width;
    double *received = packingRoom(halo, n * sizeof *items);
    trade(halo, items + (size_t)halo->nOwned * n, halo->ghostStart, received, halo->sendStart,
          n * sizeof *items);
    for (size_t i = 0; i < nSent; i++)
        for (size_t k = 0; k < n; k++)
            items[(size_t)halo->sendItems[i] * n + k] += received[i * n + k];
    updateGhosts(halo, items, n * sizeof *items);
}

static int *extendRowStarts(const Halo *halo, int *start)
{
    int *lengths = NEW(int, localCount(halo));
    for (int i = 0; i < halo->nOwned; i++)
        lengths[i] = start[i + 1] - start[i];
    updateGhosts(halo, lengths, sizeof *lengths);
    start = reserve(start, (size_t)localCount(halo) + 1, sizeof *start);
    for (int i = halo->nOwned; i < localCount(halo); i++)
        start[i + 1] = start[i] + lengths[i];
    release(lengths);
    return start;
}

void fetchGhostRows(const Halo *halo, int **start, void **entries, size_t size)
{
    const int *row = *start = extendRowStarts(halo, *start);
    char *all = *entries = reserve(*entries, (size_t)row[localCount(halo)], size), *packed = NULL;
    int *fromStart = NEW(int, 2 * rankCount() + 2), *toStart = fromStart + rankCount() + 1;
    for (int r = 0, count = 0; r < rankCount(); r++) {
        for (int i = halo->sendStart[r]; i < halo->sendStart[r + 1]; i++) {
            const int item = halo->sendItems[i], length = row[item + 1] - row[item];
            packed = reserve(packed, (size_t)count + (size_t)length, size);
            memcpy(packed + (size_t)count * size, all + (size_t)row[item] * size,
                   (size_t)length * size);
            count += length;
        }
        fromStart[r + 1] = count;
    }
    for (int r = 0; r <= rankCount(); r++)
        toStart[r] = row[halo->nOwned + halo->ghostStart[r]];
    trade(halo, packed, fromStart, all, toStart, size);
    release(packed);
    release(fromStart);
}

void returnGhostRows(const Halo *halo, int **start, void **entries, size_t size)
{
    const int nRanks = rankCount(), nSent = halo->sendStart[nRanks],
              *ghostRow = *start + halo->nOwned;
    int *lengths = NEW(int, halo->nGhosts + nSent), *received = lengths + halo->nGhosts;
    for (int g = 0; g < halo->nGhosts; g++)
        lengths[g] = ghostRow[g + 1] - ghostRow[g];
    trade(halo, lengths, halo->ghostStart, received, halo->sendStart, sizeof(int));
    int *fromStart = NEW(int, 2 * nRanks + 2), *toStart = fromStart + nRanks + 1,
        *row = NEW(int, halo->nOwned + 2);
    for (int r = 0; r < nRanks; r++) {
        toStart[r + 1] = toStart[r];
        for (int i = halo->sendStart[r]; i < halo->sendStart[r + 1]; i++) {
            toStart[r + 1] += received[i];
            row[halo->sendItems[i] + 2] += received[i];
        }
    }
    for (int r = 0; r <= nRanks; r++)
        fromStart[r] = ghostRow[halo->ghostStart[r]];
    for (int i = 0; i < halo->nOwned; i++)
        row[i + 2] += row[i + 1];
    char *packed = allocate((size_t)toStart[nRanks], size),
         *sorted = allocate((size_t)toStart[nRanks], size), *next = packed;
    trade(halo, *entries, fromStart, packed, toStart, size);
    for (int i = 0; i < nSent; i++) {
        memcpy(sorted + (size_t)row[halo->sendItems[i] + 1] * size, next,
               (size_t)received[i] * size);
        row[halo->sendItems[i] + 1] += received[i];
        next += (size_t)received[i] * size;
    }
    void *spent[] = {lengths, fromStart, packed, *start, *entries};
    for (int i = 0; i < COUNT(spent); i++)
        release(spent[i]);
    *start = row;
    *entries = sorted;
}

Halo *newHaloOfSubset(const Halo *halo, const bool *isChosen, int *places)
{
    int nOwned = 0, nWanted = 0;
    for (int i = 0; i < halo->nOwned; i++)
        nOwned += isChosen[i];
    GlobalId *ids = NEW(GlobalId, localCount(halo)), *wanted = NULL, *offsets = rankOffsets(nOwned),
             next = offsets[thisRank()];
    for (int i = 0; i < halo->nOwned; i++)
        ids[i] = isChosen[i] ? next++ : -1;
    updateGhosts(halo, ids, sizeof *ids);
    for (int ghost = halo->nOwned; ghost < localCount(halo); ghost++)
        if (ids[ghost] >= 0)
            APPEND(wanted, nWanted, ids[ghost]);
    Halo *subset = newHalo(offsets, wanted, nWanted);
    for (int i = 0; i < localCount(halo); i++)
        places[i] = ids[i] < 0 ? -1 : localIndex(subset, ids[i]);
    release(ids);
    release(wanted);
    release(offsets);
    return subset;
}
