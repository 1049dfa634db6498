// The surface nodes of explicitDisplacement, which have no mass.
//
// Each keeps its last velocity relative to its cell, and is then corrected by one Newton step on
// its own balance. What force that leaves over goes to the cell, which so gets the exact traction.
// Giving the nodes a mass instead makes them flutter against the cells, and grow.
#pragma once

#include "solidModels/explicit/integrator.h"

typedef struct SurfaceNodes SurfaceNodes;

SurfaceNodes *newSurfaceNodes(Integrator *integrator);
// When the supports have changed, or the old time.
void forgetCompliances(SurfaceNodes *surface);
// Collective, as is the next. Balances the nodes at the start of a run.
void startSurface(SurfaceNodes *surface);
// After the cells have moved, and the loads.
void moveSurface(SurfaceNodes *surface, double step);
// After the stress forces are found. `step` is 0 at the start.
void loadCellsFromSurface(SurfaceNodes *surface, double step);
void settleSurface(const SurfaceNodes *surface);
