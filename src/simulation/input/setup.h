// Reads a case.
// It makes a Simulation, which is then ready for its analysis. All the other files here are its
// steps, and are collective.
#pragma once

#include "simulation/simulation.h"
#include "solid/inputs.h"

Simulation *readSimulation(Case foamCase, Purpose purpose, const Registry *analyses);
// With the volumes that `takesHybrid` now says.
void readAgain(Simulation *simulation);
Simulation *buildSimulation(PolyMesh *poly, Dict *dictionary, const Registry *analyses);
// Returns its entry, or NULL.
const Entry *readGravity(const Inputs *inputs, Vector *gravity);
// D, DD or pointD.
Dict *readConditionField(Simulation *simulation);

// As readAgain(), for one that was built.
void buildAgain(Simulation *simulation);
