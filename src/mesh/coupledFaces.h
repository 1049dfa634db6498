// Cyclic and processor faces: boundary faces that have a twin, here or on another rank.
// Any array over the boundary faces can be swapped with the twins'.
#pragma once

#include "caseFiles/polyMesh.h"
#include "mesh/halo.h"

// Fails unless the processor patches of all ranks pair up.
void checkProcessorPatches(const PolyMesh *mesh);
// Collective. In an array over the boundary faces, gives each coupled face its twin's item.
void swapWithTwins(const PolyMesh *mesh, void *items, size_t size);

// Joins the copies that ranks hold of a point. Cyclic points stay apart, as they do in serial.
typedef struct {
    Halo *halo;
    int *slot; // for each point, its place in an array over the halo
} SharedPoints;

SharedPoints findSharedPoints(const PolyMesh *mesh);

// In a forest whose roots are their own parents. Shortens the way for the next call.
static inline int rootOf(int *parent, int item)
{
    while (parent[item] != item)
        item = parent[item] = parent[parent[item]];
    return item;
}

// Numbers the pieces of the solid that no face joins, the same on all ranks. One for each cell;
// those that are left out, if that is not NULL, join nothing and get zero.
int *findBodies(const PolyMesh *mesh, const bool *isLeftOut, int *nBodies);
