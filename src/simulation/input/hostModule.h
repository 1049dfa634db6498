// Cases of OpenFOAM.org's solidDisplacement module, which keeps all properties in one file.
// That file is read in the place of mechanicalProperties, and its forms of a property are
// translated.
#pragma once

#include "discretisation/discretisation.h"

// constant/mechanicalProperties, or else the module's physicalProperties.
Dict *readMechanicalProperties(const Case *foamCase, Dict *controls);
// Whether those came from the module's file.
bool isModuleCase(const Case *foamCase);

// Fills all local nodes, if the property is { type zonal; value ...; zones { ... } }.
bool readZonalProperty(const Discretisation *d, const Entry *entry, const char *unit,
                       double *values);
