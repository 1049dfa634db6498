// Boundary conditions of temperature and of pore pressure.
#pragma once

#include "boundaryConditions/condition.h"

// Either the value is fixed, or the flux into the solid is
// flux + k gradient + transfer (ambient − φ) + radiance (ambient⁴ − φ⁴).
typedef struct {
    bool isFixed;
    double value, flux, gradient, transfer, radiance, ambient;
} ScalarLoad;

extern const Registry heatConditions, poreConditions;

ScalarLoad scalarConditionAt(const Condition *condition, int index, Vector position, double time);

// In mappedValues.c: constant/boundaryData/PATCH, interpolated in space and time.
typedef struct MappedValues MappedValues;
MappedValues *readMappedValues(const Condition *condition, Settings settings);
double mappedValueAt(MappedValues *mapped, int index, Vector position, double time);
