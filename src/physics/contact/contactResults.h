// Contact as fields and in the log, which also warns where it is rough. Both are collective, and
// `areas` are those of the deformed faces.
#pragma once

#include "discretisation/nodeFields.h"
#include "solid/solid.h"

void writeContact(const Solid *solid, const Vector *areas, Destination destination);
void logContact(const Solid *solid, const Vector *areas);
