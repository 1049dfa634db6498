// solidProperties' pointConstraints: supports on points and lines.
// They become the solid's constraints.
#pragma once

#include "solid/solid.h"

// `entry` may be NULL.
extern const Keyword constraintKeywords[];
_Noreturn void refusePointConstraints(const Entry *entry);
void readPointConstraints(Solid *solid, const Entry *entry);
