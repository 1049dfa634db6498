// What a point's surroundings do to any law: they vary its constants, expand it with heat, and
// load it with pore pressure.
#pragma once

#include "materialLaws/response.h"

// A constant of the law, and the number that stands for it in the law's dictionary.
typedef struct {
    Property property;
    Item *number;
} Variable;

typedef struct {
    const Law *law;     // in the reference state
    const Law *present; // at the point in hand
    Dict *lawDict;
    Variable *variables;
    int nVariables;
    double largestBulkModulus;

    Dict *thermalDict; // or NULL
    Property expansion;
    double stressFreeTemperature;

    Dict *poreDict; // or NULL
    Property staticPressure;
    double biot;

    Dict *activeDict; // or NULL
    double activeTension, rampTime;
} Influences;

extern const Registry lawWrappers;

// Reads any wrappers round a law, and sets `lawDict` to what they hold.
Influences readWrappers(Dict *dict, FieldSource fields);
// Puts a number in place of each of the law's constants that varies: its mean over the localities.
// Collective.
void findVariables(Influences *influences, const LawType *type, FieldSource fields,
                   const Locality *cells, int nCells);
// Collective.
double meanOfProperty(const Property *property, const Locality *cells, int nCells);

static inline bool isInfluenced(const Influences *influences)
{
    return influences->nVariables > 0 || influences->thermalDict || influences->poreDict;
}

bool mayBecomeIncompressible(const Influences *influences);
bool constantsUseTemperature(const Influences *influences);
// The law with heat and pores; and round that, after any plane stress, its constants at each point.
// Both keep the pointer.
Response influencedResponse(Influences *influences);
Response withVariables(Influences *influences, Response response);
// Allocates, if constants vary: call it after a memory mark. `at` may be NULL, as it may below.
Law lawAt(const Influences *influences, const Locality *at);
// α (T − T0)
double thermalStrain(const Influences *influences, const Locality *at);
// What the law sees. Sets the derivative of each component by the whole gradient's.
Tensor lessThermalStrain(const Influences *influences, const Locality *at, Tensor gradient,
                         double *slope);
