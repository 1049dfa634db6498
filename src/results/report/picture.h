// The deformed surface as SVG: its faces from the farthest to the nearest, coloured by stress.
// The report calls it once, with fresh results.
#pragma once

#include "results/results.h"

// Collective, with a page on the first rank alone.
void printSurface(Output *page, Results *results);
