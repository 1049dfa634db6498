// thermoMechanicalLaw, the wrapper by which the temperature strains any law.
// Its parameter is the property α, and its reference T0.
#pragma once

#include "materialLaws/wrappers.h"

extern const WrapperType thermalWrapper;

// That of OpenFOAM's own solvers, whose `alpha` stands in the given properties.
Wrapper hostThermalWrapper(Dict *properties, FieldSource fields);
