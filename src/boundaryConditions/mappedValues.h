// A scalar from constant/boundaryData/PATCH, interpolated in space and time. A condition reads it
// once, and then asks for each face's value.
#pragma once

#include "boundaryConditions/condition.h"

typedef struct MappedValues MappedValues;

MappedValues *readMappedValues(const Condition *condition, Settings settings);
double mappedValueAt(MappedValues *mapped, int index, Vector position, double time);
