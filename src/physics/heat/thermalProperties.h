// The conductivity, the specific heat and the source of each material, in solids4foam's dialect or
// in that of OpenFOAM's own solvers.
#pragma once

#include "physics/diffusion/transport.h"
#include "solid/inputs.h"

extern const Keyword thermalKeywords[];

// constant/thermalProperties, or the one file of OpenFOAM.org's module. It may be empty.
Dict *findThermalProperties(Inputs *inputs);
// Whether they are the module's, and whether OpenFOAM's own `thermalStress` is on.
bool areModuleProperties(const Dict *properties);
bool hasHostThermalStress(Dict *properties);
TransportMaterial readThermalMaterial(Inputs *inputs, const Material *material, bool isTransient);
