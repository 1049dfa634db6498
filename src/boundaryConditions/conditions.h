// The registry of conditions for the displacement, and the reading of any field's boundaryField. A
// new type is one file here and one line in the registry. Its reader takes its loads with
// conditionLoad().
#pragma once

#include "boundaryConditions/condition.h"

extern const Registry boundaryConditions;
// The rest of a condition that has its patch and its dialect.
void readCondition(const Registry *registry, Dict *field, const PolyMesh *mesh,
                   Condition *condition);
// One for each common patch.
Condition *readConditions(const Registry *registry, Dict *field, const PolyMesh *mesh,
                          Dialect dialect);
// A load over the condition's faces.
Load conditionLoad(Condition *condition, Settings settings, const char *key, int width);
// A vector for the whole patch.
Load totalLoad(Condition *condition, Settings settings, const char *key);
// For optional keys, without which the patch would silently be free of a load or of friction.
void refuseMisspelt(const Dict *dict, const char *keys);
