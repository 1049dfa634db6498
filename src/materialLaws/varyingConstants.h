// Constants of a law that vary with position or temperature.
//
// They are inputs of the law: at each material point its own reader is given their numbers there,
// beside the constants that do not vary. So any law takes them, and the case's dictionary stays as
// it was typed.
#pragma once

#include "materialLaws/response.h"

typedef struct {
    Dict *dict;     // the law's
    const Law *law; // with their mean values
    Property *properties;
    int count;
    double largestBulkModulus;
} VaryingConstants;

VaryingConstants findVaryingConstants(Dict *dict, const LawType *type, FieldSource fields);
// Collective. Reads the law with each one's mean over the points.
void readWithMeans(const VaryingConstants *varying, Law *law, const MaterialPoint *points,
                   int nPoints);
// Collective.
double meanOfProperty(const Property *property, const MaterialPoint *points, int nPoints);
bool mayBecomeIncompressible(const VaryingConstants *varying);
bool constantsUseTemperature(const VaryingConstants *varying);
// Allocates, if any vary: call it after a memory mark. `point` may be NULL.
Law lawAt(const VaryingConstants *varying, const MaterialPoint *point);
// Gives a wrapped response the law of each point. It keeps the pointer.
Response withVaryingConstants(const VaryingConstants *varying, Response response);
