// Items that this rank owns, followed by ghosts: copies of items that other ranks own.
// An array over a halo has the owned items first. Update its ghosts before reading them.
#pragma once

#include "core/parallel.h"

typedef struct {
    int nOwned, nGhosts;
    GlobalId first;     // of the owned items, which are numbered in sequence
    GlobalId *ghostIds; // rising
    int *ghostStart;    // for each rank, where its ghosts start; nRanks + 1 values
    int *sendStart;     // likewise for `sendItems`, the owned items that it has ghosts of
    int *sendItems;
    struct HaloRoom *room; // so that repeated exchanges allocate nothing
} Halo;

// Collective. `offsets` come from rankOffsets(); `wanted` may hold owned ids and repeats.
Halo *newHalo(const GlobalId *offsets, const GlobalId *wanted, int nWanted);
// Collective. It outlives any mark.
Halo *keptCopyOfHalo(const Halo *halo);
void releaseHalo(Halo *halo);
int ghostIndex(const Halo *halo, GlobalId id);

// -1 if it is not there.
static inline int localIndex(const Halo *halo, GlobalId id)
{
    return id >= halo->first && id < halo->first + halo->nOwned ? (int)(id - halo->first)
                                                                : ghostIndex(halo, id);
}

static inline GlobalId globalId(const Halo *halo, int index)
{
    return index < halo->nOwned ? halo->first + index : halo->ghostIds[index - halo->nOwned];
}

static inline int localCount(const Halo *halo)
{
    return halo->nOwned + halo->nGhosts;
}

// Refreshes the ghosts in an array of localCount() items.
void updateGhosts(const Halo *halo, void *items, size_t size);
// Adds each ghost to its owner, and then refreshes the ghosts.
void sumGhosts(const Halo *halo, double *items, int width);
// Extends rows of the owned items (row i runs from start[i] to start[i + 1]) by the ghosts' rows.
void fetchGhostRows(const Halo *halo, int **start, void **entries, size_t size);
// The reverse: replaces rows of all local items by, for each owned one, its ghosts' rows joined.
void returnGhostRows(const Halo *halo, int **start, void **entries, size_t size);
// Collective. For the local items that are chosen, in their order. Sets each item's place, or -1.
Halo *newHaloOfSubset(const Halo *halo, const bool *isChosen, int *places);
