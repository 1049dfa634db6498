// Hybrid volumes solve linear statics. The rest is named here, to refuse it or to keep cellCentred.
// Each function returns such a feature's name, or NULL.
#pragma once

#include "simulation/simulation.h"

const char *modelBeyondHybrid(const Simulation *simulation);
const char *materialBeyondHybrid(const Material *material);
// Collective. All of it, once the case is read.
const char *caseBeyondHybrid(const Simulation *simulation);
