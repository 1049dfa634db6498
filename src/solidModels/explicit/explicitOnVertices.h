// Central differences on vertexCentred volumes. Every point has mass, those on the surface too.
// The reader of a case puts it in the place of explicitDisplacement.
#pragma once

#include "solidModels/explicit/integrator.h"

// explicitDisplacement on vertexCentred volumes.
extern const ExplicitType explicitOnVertices;
