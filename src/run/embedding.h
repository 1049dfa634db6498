// What the parts of the public interface share.
// Each function packs its arguments in a Call, and performs it in the solid's own session.
#pragma once

#include "simulation/simulation.h"

struct SolidFoam {
    Session session;
    Simulation *simulation;
    double *answer;
};

// The arguments of any call.
typedef struct {
    SolidFoam *handle;
    const SolidFoamOptions *options;
    const SolidFoamMesh *mesh;
    const SolidFoamSurface *surface;
    const char *text, *patch;
    const double *traction, *pressure, *vectors;
    double *motion;
    size_t count;
    double step;
    bool flag;
} Call;

// Runs `work(call)` in the solid's session. The second undoes the open step if that fails.
SolidFoamStatus perform(void (*work)(void *), Call *call);
SolidFoamStatus performInStep(void (*work)(void *), Call *call);
