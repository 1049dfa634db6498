// The stabiliser of each cell, and its history. An elastic one would carry ever more load in a
// material that flows, so it gets a strength in proportion to the material's.
#pragma once

#include "solid/solid.h"

Stabiliser stabiliserOf(const Solid *solid, int cell);
// To `forces.stress`.
void addStabiliserForces(const Solid *solid);
// Before the laws' new state becomes the old.
void acceptStabilisers(const Solid *solid);
