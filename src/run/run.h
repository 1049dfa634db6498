// The public functions that do a whole job in one call.
// Each opens a session, reads the case, runs its analysis and closes the session.
#pragma once

#include "core/session.h"

// Starts MPI too, if nobody has.
void openSessionFor(Session *session, const SolidFoamOptions *options);
