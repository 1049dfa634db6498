// `controlVolumes automatic`. The case is first read with cellCentred volumes, which are kept only
// for one of the reasons here.
//
// Where the mesh leaves a doubt, the first loaded step is a trial.
// All are collective.
#pragma once

#include "simulation/simulation.h"

// Of a simulation that is read with provisional volumes: sets `takesHybrid`, `trial` and `reason`.
void chooseVolumes(Simulation *simulation, Settings settings);
// After the first step that has a load, whose estimate is NULL if it has failed. Returns whether
// the case must be read again.
bool failsTrial(Simulation *simulation, const ErrorEstimate *estimate);

// The case's model or analysis, if that is built on flux points; else NULL.
const char *modelBeyondHybrid(const Simulation *simulation);

// Collective. Whether an automatic choice has changed, to that of the checkpoint in a folder.
bool followsCheckpoint(Simulation *simulation, const Case *folder);

// What the case asks for that no other volumes serve; or NULL.
const char *featureOfHybrid(const Simulation *simulation);

// After a step has ended as CONFINED. The case must then be read again.
void leaveHybrid(Simulation *simulation);
