// Whether the supports hold the solid, and what to do where they do not.
// A static run finds the free motions whenever the supports change, and keeps them out of every
// residual and step.
#pragma once

#include "solid/solid.h"

// All are collective.

void findFreeMotions(Solid *solid);
// Refuses loads that would drive a free motion. Returns the largest share of them that does.
double checkLoadBalance(const Solid *solid, bool withInterfaces);
// Takes from nodal forces the inertia forces of the free motions that they would cause.
void relieveInertia(const Solid *solid, Vector *forces);
// Leaves the displacement with no mean part in any free motion.
void removeFreeMotions(Solid *solid);
// Such as "slide along (1 0 0)".
const char *describeMotion(const FreeMotion *motion);

static inline int freeMotionCount(const Solid *solid)
{
    return solid->bodies.motionStart[solid->bodies.count];
}
