// The results of a harmonic motion, Re(u exp(iωt)): its amplitudes and phases, and its peaks over a
// cycle. All are collective.
#pragma once

#include "analyses/smallMotions.h"

typedef struct {
    const SmallMotions *motions;
    double *parts[2]; // of u, real and imaginary
    // From measureCycle(), in the cells and on the surface faces.
    Sample *samples[2];
    double displacement, stress; // the largest, and of von Mises
    double angle;                // ωt at the former
} Cycle;

Cycle newCycle(const SmallMotions *motions);
// The function objects see it too, if `isObserved`.
void measureCycle(Cycle *cycle, bool isObserved);
// After that. They take the instant of the largest displacement, and the second adds the
// amplitudes.
void showCycle(const Cycle *cycle);
void writeCycle(const Cycle *cycle);
