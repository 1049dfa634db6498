// Two ways of loading the whole solid: a spin, and a factor that follows the arc length.
// Both are read once the solid has its conditions and its physics.
#pragma once

#include "simulation/simulation.h"

extern const Keyword rotationKeywords[];

void readRotation(Solid *solid, Settings settings);
void readArcLength(Simulation *simulation, Settings settings);
