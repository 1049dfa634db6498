// The conditions that the field M may have: a given content or flux, and evaporation.
// The diffusion reads them from that field's boundaryField.
#pragma once

#include "core/registry.h"

extern const Registry moistureConditions;
