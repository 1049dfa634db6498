// constant/fsiProperties.
// They are read once, whether we run the fluid or it runs us.
#pragma once

#include "dictionary/values.h"

typedef enum { IQN_ILS, AITKEN, FIXED_RELAXATION, WEAK, ONE_WAY } CouplingScheme;

typedef struct {
    Settings entries;
    CouplingScheme scheme;
    const char *schemeName;
    double tolerance, relaxation;
    int mostExchanges, nReusedSteps;
} CouplingSettings;

extern const Keyword couplingKeywords[];

CouplingSettings readCouplingSettings(Dict *dict);

static inline bool iterates(const CouplingSettings *settings)
{
    return settings->scheme < WEAK;
}
