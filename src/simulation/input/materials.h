// The materials of a case, and the cells that each one fills.
// The zones come first, since the discretisation needs them, and then the laws. All are collective.
#pragma once

#include "simulation/simulation.h"

// All are collective.
typedef struct {
    Dict **dicts;
    int *cellMaterials, count;
} Zoning;

Zoning findZoning(const Mesh *mesh, Dict *mechanical);
FieldSource propertyFields(const Simulation *simulation);
// That of an implicit model on cellCentred volumes.
MaterialContext plainContext(Simulation *simulation);
Material readZoneMaterial(const Solid *solid, Dict *mechanical, Dict *dict, int zone,
                          MaterialContext context);
void readMaterials(Solid *solid, Dict *mechanical, Zoning zoning, MaterialContext context);
void checkExplicitMaterials(const Solid *solid);
