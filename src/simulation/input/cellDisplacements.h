// solidProperties' cellDisplacements, as solids4foam spells them.
// They become the solid's held cells.
#pragma once

#include "solid/solid.h"

// Collective. `entry` may be NULL.
extern const Keyword heldCellKeywords[];
void readHeldCells(Solid *solid, const Entry *entry);
