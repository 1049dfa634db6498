#include "analyses/analyses.h"

#include "simulation/analysis.h"

extern const AnalysisType transientAnalysis, homogenisationAnalysis;

const Registry analyses = {
    "analysis",
    (const TypeInfo *const[]){&transientAnalysis.info, &homogenisationAnalysis.info, NULL}};
