// Velocity and deformation gradient as unknowns, with upwind fluxes: its settings and its steps.
// The integrator drives it through this table.
#pragma once

#include "solidModels/explicit/integrator.h"

extern const ExplicitType explicitGodunov;
