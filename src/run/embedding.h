// What the two halves of the public interface share.
#pragma once

#include "run/simulation.h"

// Starts MPI too, if nobody has.
void openSessionFor(Session *session, const SolidFoamOptions *options);
