// The conditions that the field T may have: a given temperature or flux, convection and radiation.
// Conduction reads them from that field's boundaryField.
#pragma once

#include "core/registry.h"

extern const Registry heatConditions;
