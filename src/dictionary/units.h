// Physical dimensions.
#pragma once

#include "core/session.h"

// Powers of kg, m, s, K, mol, A and cd.
typedef struct {
    double power[7];
} Dimensions;

// From five or seven powers, or from SI units such as "kg/m^3" or "N m^-2".
Dimensions parseDimensions(const char *text, Place place);
// "[1 -1 -2 0 0 0 0]"
const char *dimensionsText(Dimensions dimensions);
// Fails unless `typed` has the dimensions of `unit`.
void checkDimensions(const char *typed, const char *unit, const char *key, Place place);
