// Whether the supports hold the solid, and what to do where they do not.
#pragma once

#include "solidModels/solid.h"

// All are collective.

// In solvability.c.
// Refuses a mesh that is one cell thick between free surfaces, which could not resist bending.
void checkThickness(const Solid *solid);
// Before the loads are set, it takes all surfaces as free.
bool isOneCellThick(const Solid *solid);
// Refuses an incompressible body whose pressure nothing decides.
void checkRoomToSwell(const Solid *solid);

// In supports.c.
void findFreeMotions(Solid *solid);
// Refuses loads that would drive a free motion. Returns the largest share of them that does.
double checkLoadBalance(const Solid *solid, bool withJoints);
// Takes from nodal forces the inertia forces of the free motions that they would cause.
void relieveInertia(const Solid *solid, Vector *forces);
// Leaves the displacement with no mean part in any free motion.
void removeFreeMotions(Solid *solid);
// Such as "slide along (1 0 0)".
const char *describeMotion(const FreeMotion *motion);

static inline int freeMotionCount(const Solid *solid)
{
    return solid->freeMotionStart[solid->nBodies];
}
