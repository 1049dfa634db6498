// The force on each slave face, from the pieces of the master that it overlaps or from a shape.
// Each residual and each Jacobian places the facets anew, and adds a constraint for each slave that
// touches.
#pragma once

#include "physics/contact/facets.h"

typedef struct {
    Solid *solid;
    Facets *facets; // for each patch; empty unless it is in contact
} Contact;

// Collective. It sets the slaves' states too.
void addContactConstraints(const Contact *contact, Constraints *constraints);
