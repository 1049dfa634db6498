// The speed of the fastest wave in each cell, and the stable step that follows from it.
// The integrator finds the limit after every step, and a wave again only when it is outdated.
#pragma once

#include "solidModels/explicit/integrator.h"

// The greatest ρc² over the solved directions.
double waveModulus(const Space *space, const Tangent *tangent);
// Also gives the stiffest tangent that the point may next show.
Wave findWave(const Integrator *integrator, int cell, Tensor gradient, const double *state,
              Tangent *tangent);
// Collective, as is the next. Fails at a cell that is inside out.
void findLimit(Integrator *integrator);
// The cell that sets it.
Vector limitingPosition(const Integrator *integrator);
