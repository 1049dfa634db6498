// Writes the solid's old time as a checkpoint, and takes it up from one. Reading checks that the
// checkpoint fits this mesh, method and law, and brings older layouts up to date. Both are
// collective.
#pragma once

#include "solid/solid.h"

// The checkpoint also takes the `others`.
void saveCheckpoint(const Solid *solid, const Case *foamCase, const char *instance,
                    const CheckpointBlock *others, int nOthers);
// False if the time has no checkpoint that fits. Fails if history would be lost by that.
bool loadCheckpoint(Solid *solid, const Case *foamCase, const char *timeName);
