// constant/solidProperties.
// Reading it makes the solid. Each physics reads its own keywords there later.
#pragma once

#include "simulation/simulation.h"
#include "solid/inputs.h"

extern const Keyword solidKeywords[];
// The one that chooses it.
const Entry *analysisEntry(Settings settings);
void readSolver(Simulation *simulation, Settings settings);
TimeScheme readTimeScheme(const Inputs *inputs);
// Makes the solid, and sets the analysis, the model, the materials and the time scheme.
void readSolidProperties(Simulation *simulation, Inputs *inputs);
