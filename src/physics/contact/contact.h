// Contact with Coulomb friction, between patches and with rigid shapes. It is read from the
// conditions of the displacement, and acts as constraints on the slaves' faces. See
// docs/contact.md.
#pragma once

#include "solid/physics.h"

extern const PhysicsType contactPhysics;
