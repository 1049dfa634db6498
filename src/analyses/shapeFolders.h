// Modes and harmonic motions as time folders, and their tables under postProcessing. A file in each
// folder tells it from a state of the solid. All are collective.
#pragma once

#include "results/report/page.h"
#include "simulation/simulation.h"

// Refuses a case whose other time folders they would mix with, or write over.
void checkRoomForShapes(const Simulation *simulation);
// Those of an earlier run.
void removeShapes(const Simulation *simulation);
// Sets the clock, for the function objects and for the folder's name.
void nameShape(Simulation *simulation, const char *name, double value);
// From fresh results. `others` are more fields on the cells and the surface faces.
void writeShape(Simulation *simulation, const char *meaning, const Field *others, int nOthers);
// As postProcessing/0/`name`.
void writeColumns(const Simulation *simulation, const char *name, const History *table);
