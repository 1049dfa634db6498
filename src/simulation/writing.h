// What a run leaves at a write time.
// An analysis calls writeTime() with fresh results.
// All are collective.
#pragma once

#include "simulation/simulation.h"

// Writes the solid's checkpoint, and the coupling's history in it.
void saveState(const Simulation *simulation, const Case *foamCase, const char *instance);
// Without results, it holds only the function objects' fields.
void writeFolder(Simulation *simulation, bool withResults);
void writeTime(Simulation *simulation);

// Not collective. ParaView opens a case through any file *.foam in it.
void leaveFoamFile(const Case *foamCase);
