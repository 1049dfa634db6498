// What a run does with the solid that it has read. Each analysis is a file under src/analyses,
// which fills an AnalysisType and has one line in the registry there. It uses the solid model to
// solve.
#pragma once

#include "simulation/simulation.h"

// All its functions are collective.
typedef struct AnalysisType {
    TypeInfo info;
    bool needsFluxPoints;   // so cells with polynomials do not serve it
    bool needsCellMatrices; // so only those do
    // Once the solid has its materials, conditions and physics. `place` is where the case has
    // chosen it. May be NULL.
    void (*read)(Simulation *simulation, Settings settings, Place place);
    void (*run)(Simulation *simulation, bool dryRun);
    // The function objects, on the written times. NULL refuses that.
    void (*postProcess)(Simulation *simulation);
    // In the report, in the place of the deformed surface and the steps. May be NULL. Only the
    // first rank has a page.
    void (*printResults)(Simulation *simulation, Output *page);
    const char *argument; // what stands for the time in its histories; or NULL
} AnalysisType;
