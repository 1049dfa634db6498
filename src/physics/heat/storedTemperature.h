// A temperature that is read from time folders: this case's own, or those of another with the same
// mesh. Each step takes the latest that is not after its end. Both functions are collective.
#pragma once

#include "discretisation/discretisation.h"
#include "solid/inputs.h"

typedef struct {
    Case from;
    Place place;     // that asks for it
    double heldTime; // of an earlier folder, whose T still stands
    bool isOwnCase;  // whose T files are then input
} StoredTemperature;

// `entry` names another case, or is NULL.
StoredTemperature openStoredTemperature(const Inputs *inputs, const Entry *entry, Place place);
// Onto the local nodes. `step` is zero at the start.
void readStoredTemperature(StoredTemperature *stored, const Discretisation *d, double time,
                           double step, double *values);
