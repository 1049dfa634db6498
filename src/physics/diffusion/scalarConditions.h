// Boundary conditions of a diffusing scalar. A physics lists the general ones below in a registry
// of its own, beside any that it makes by filling a ScalarCondition.
#pragma once

#include "boundaryConditions/mappedValues.h"

// Either the value is fixed, or the flux into the solid is
// flux + k gradient + transfer (ambient − φ) + radiance (ambient⁴ − φ⁴).
typedef struct {
    bool isFixed;
    double value, flux, gradient, transfer, radiance, ambient;
} ScalarLoad;

// The parameters of a condition. A load that its type lacks is zero.
typedef struct {
    bool isFixed;
    Load value, flux, gradient, transfer, ambient;
    Load emissivity;      // from 0 to 1
    double fullRadiance;  // at an emissivity of one
    MappedValues *mapped; // or NULL; added to the value
    const char *limits;   // of the transfer and the emissivity, in the type's own words
} ScalarCondition;

extern const ConditionType closedCondition, fixedValueCondition, fixedGradientCondition,
    mappedCondition;

// Readers for a type whose first keyword is its value, or its flux. A value's wins over `value`.
void readFixedScalar(Condition *condition, Settings settings);
void readScalarFlux(Condition *condition, Settings settings);
ScalarLoad scalarConditionAt(const Condition *condition, int index, Vector position, double time);
