// Central differences on the residual that the implicit models solve, as velocity Verlet.
// Its two collective functions serve central differences on any volumes.
#pragma once

#include "solidModels/explicit/integrator.h"

extern const Keyword centralDifferenceKeywords[];
// Gives the solid its viscosity. Returns whether the mesh has tetrahedra.
bool readViscosity(Integrator *integrator, Settings settings);
// From the present displacement. Unless `step` is NO_TIME, the law's state is accepted.
void findStepForces(Integrator *integrator, double step);
extern const ExplicitType explicitDisplacement;
