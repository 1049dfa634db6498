// Heat that crosses a contact. Which faces touch, and how hard, is known only once the forces
// balance. So conduction is then solved again, and the two take turns until they agree.
#pragma once

#include "physics/diffusion/transport.h"
#include "solid/physics.h"

typedef struct {
    Transport *conduction;
    int nTurns;         // in this step
    double *lastChange; // of the temperature on the owned nodes, before it was relaxed
    double relaxation;
} ContactHeat;

// Both are collective. Until the first turn, the temperature stays as it was.
void beginContactHeat(ContactHeat *heat);
Event takeTurn(ContactHeat *heat);
