// Physics that many laws can be given, beyond their own keywords. Each follows the law's `read`.
#pragma once

#include "materialLaws/influences.h"

// alternatePressureDefinition
void readVolumetricLaw(Law *law, Settings settings);
// If electroMechanicalLaw wraps it.
void addActiveTension(Law *law, const Influences *influences);
// Fails at a keyword that has a physical meaning, but no effect where it stands.
void refuseIdlePhysics(const Law *law, const Influences *influences);
