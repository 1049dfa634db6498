// The solid's past: accepting a step into it, going back to it, and keeping it on disk.
#pragma once

#include "solidModels/solid.h"

// All are collective.

// Makes the present unknowns the past, at the start of a run.
void startPast(Solid *solid, double time);
// Only copies the unknowns into it.
void copyPresent(Solid *solid);
// Makes the last residual's state the past.
void acceptStep(Solid *solid);
// Sets the unknowns back to the past's.
void returnToPast(Solid *solid);
// Copy the added loads from the past, and to it.
void keepAddedLoads(Solid *solid);
void acceptAddedLoads(Solid *solid);

// In pastBlocks.c.
// A copy of the past, to undo whole steps. Free it with release().
typedef struct Memento Memento;
Memento *rememberPast(const Solid *solid);
void restorePast(Solid *solid, const Memento *memento);

// The checkpoint also takes up to four `others`.
void savePast(const Solid *solid, const Case *foamCase, const char *instance,
              const CheckpointBlock *others, int nOthers);
// False if the time has no checkpoint that fits. Fails if history would be lost by that.
bool loadPast(Solid *solid, const Case *foamCase, const char *timeName);
// Not collective.
bool isOfHybridVolumes(const Checkpoint *checkpoint);
