// Solids whose equations have no one answer, however well they are held.
// A solid model asks whenever the supports have changed. All are collective.
#pragma once

#include "solid/solid.h"

// Refuses a mesh that is one cell thick between free surfaces, which could not resist bending.
void checkThickness(const Solid *solid);
// Before the loads are set, it takes all surfaces as free.
bool isOneCellThick(const Solid *solid);
// Refuses an incompressible body whose pressure nothing decides.
void checkRoomToSwell(const Solid *solid);
