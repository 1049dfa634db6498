// What a UMAT is told of the place at which it is called.
// Each batch of points gets them, if any law asks.
#pragma once

#include "solid/solid.h"

// Collective. Sets `cellLengths`, if the solid shows surroundings.
void measureCellLengths(Solid *solid);
// Of a cell, or else of an integration point, which has that gradient.
Surroundings surroundingsOf(const Solid *solid, int item, bool isCell, Tensor gradient);
// Collective. The position and the length alone.
Surroundings smallestCellOf(const Solid *solid, int material);
