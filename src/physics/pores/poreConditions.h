// The conditions that the pore pressure may have: a given pressure, which drains, or a given flow.
// The flow reads them from that field's boundaryField.
#pragma once

#include "core/registry.h"

extern const Registry poreConditions;
