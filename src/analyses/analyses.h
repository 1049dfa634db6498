// The analyses that `analysis` in solidProperties may name. To add one, fill an AnalysisType
// (simulation/analysis.h) in a file here, and list it in analyses.c.
#pragma once

#include "core/registry.h"

extern const Registry analyses;
