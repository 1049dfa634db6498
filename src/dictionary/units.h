// Physical dimensions, and conversion between units.
// A keyword declares its unit, and a value that is typed with another is converted to that.
#pragma once

#include <stdbool.h>

#include "core/session.h"

// Powers of kg, m, s, K, kmol, A and cd.
typedef struct {
    double power[7];
} Dimensions;

// wanted = factor·typed + offset. Only degrees Celsius and Fahrenheit have an offset.
typedef struct {
    double factor, offset;
} Conversion;

// From five or seven powers, or from units such as "kg/m^3" or "N mm^-2".
Dimensions parseDimensions(const char *text, Place place);
// "[1 -1 -2 0 0 0 0]"
const char *dimensionsText(Dimensions dimensions);
// Whether `typed` can be read, and converted to `unit`. A `unit` of NULL is any SI unit.
bool isUnitOf(const char *typed, const char *unit);
// Whether the word names a unit in any mix of capitals.
bool resemblesUnit(const char *word);
// Fails unless isUnitOf().
Conversion conversionOf(const char *typed, const char *unit, const char *key, Place place);
// The same, for a value that may be a difference of temperatures: an offset is refused.
double unitFactor(const char *typed, const char *unit, const char *key, Place place);
