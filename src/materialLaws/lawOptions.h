// Physics that many laws can be given, beyond their own keywords. Each follows the law's `read`.
// A keyword that would have no effect is refused here too.
#pragma once

#include "materialLaws/wrappers.h"

// alternatePressureDefinition
void readVolumetricLaw(Law *law, Settings settings);
// Fails at a keyword that has a physical meaning, but no effect where it stands.
void refuseIdlePhysics(const Law *law, const Wrappers *wrappers);
