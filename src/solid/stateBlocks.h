// The old time as named blocks, which are copied to undo a step or kept in a checkpoint. Their
// names are part of its format. A physics adds its own with the functions below.
#pragma once

#include "solid/solid.h"

typedef struct StateBlocks {
    const Discretisation *d;
    CheckpointBlock *list; // which point into the solid
    int count;
    const int *cellKeys, *surfaceKeys, *addedKeys, *pointKeys; // the last for flux points
} StateBlocks;

// Allocates: call it after a memory mark.
StateBlocks listBlocks(const Solid *solid);
// Of `width` numbers on each owned node or each surface face, unless `values` is NULL; and of one
// row in all.
void addNodeBlocks(StateBlocks *b, const char *name, const void *values, int width);
void addSurfaceBlock(StateBlocks *b, const char *name, const void *values, int width);
void addSingleBlock(StateBlocks *b, const char *name, const void *values, int width);
// Those that have a history, in the materials' order. They name the blocks of their state.
const char *lawNames(const Solid *solid);

static inline size_t bytesOf(const CheckpointBlock *block)
{
    return (size_t)block->nRows * (size_t)block->width * sizeof(double);
}

// A copy of the old time, to undo whole steps. Free it with release(). Restoring is collective.
typedef struct Memento Memento;
Memento *rememberOldTime(const Solid *solid);
void restoreOldTime(Solid *solid, const Memento *memento);
