// A case, read and ready to run.
#pragma once

#include "functionObjects/functionObject.h"
#include "solidModels/model.h"

typedef struct {
    Case foamCase;
    Clock clock;
    Solid *solid;
    Model model;
    const char *modelName; // as the case spells it
    Results *results;
    Observers *observers;
    Text tuning; // other programs' keywords that were set aside
} Simulation;

// In setup.c. With `fromFirstTime`, ignores controlDict's start.
Simulation *readSimulation(Case foamCase, bool fromFirstTime);
// Sets the displacement from the field D of the clock's time.
void readStoredDisplacement(Simulation *simulation);

// In solidProperties.c.
extern const Keyword solidKeywords[];
extern const Registry modelPresets;
// Returns the dictionary, for its unread entries.
Dict *readSolidProperties(Simulation *simulation);

// In unsupported.c: physics that a case may ask for, and that we lack.
void refuseUnsupportedPhysics(Simulation *simulation, Dict *controls);

// In summary.c.
void logUnderstanding(const Simulation *simulation);
void logOutcome(const Simulation *simulation);
