#include "analyses/analyses.h"

#include "simulation/analysis.h"

extern const AnalysisType transientAnalysis, frequencyAnalysis, bucklingAnalysis, harmonicAnalysis,
    homogenisationAnalysis;

const Registry analyses = {
    "analysis", (const TypeInfo *const[]){&transientAnalysis.info, &frequencyAnalysis.info,
                                          &bucklingAnalysis.info, &harmonicAnalysis.info,
                                          &homogenisationAnalysis.info, NULL}};
