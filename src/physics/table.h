// The physics that solidFoam has. To add one, give it a folder here that fills a PhysicsType
// (solid/physics.h), and a line in table.c. The reader of a case calls the functions below, and all
// later loops are over the physics that the case has.
#pragma once

#include "solid/physics.h"

// In the order in which they are read and solved; ends with NULL.
extern const PhysicsType *const physicsTypes[];

// Adds their wrappers and conditions to the session's registries.
void registerPhysics(void);
void listPhysics(void);

// The rest are collective. The first two come before there is a solid, and may return NULL.
bool *findLooseFaces(Inputs *inputs, const Method *method);
const Wrapper *findHostWrapper(Inputs *inputs);
// Gives the solid those that the case has.
void readPhysics(Solid *solid, Inputs *inputs);
