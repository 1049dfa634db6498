// The solid model that solidProperties names, and the presets for other programs' names.
// It comes first in reading a solid, since the model decides which other keywords count.
#pragma once

#include "simulation/simulation.h"

typedef struct {
    TypeInfo info;
    bool finiteStrain, isIncremental, tractionsAreDead;
    const char *volumes;
    const ExplicitType *explicitType;
} Preset;

extern const Registry modelPresets;
// Sets the model's name and type, and returns its entries.
Settings readModelChoice(Simulation *simulation, Dict *properties);
Method readModelMethod(Simulation *simulation, Settings settings);
