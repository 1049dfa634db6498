// A material's property: a number, a field, a function of temperature, or an expression in x, y, z,
// T.
#pragma once

#include "dictionary/load.h"

// Where a material is asked for its answer, and the conditions there.
typedef struct {
    Vector position;
    double temperature, porePressure;
    int left, right; // nodes, between which a field is interpolated
    double leftWeight;
    Tensor lag; // strain to add to a gradient that was partly taken elsewhere
} Locality;

// Gives the values on all local nodes of the field that an entry names.
typedef struct {
    const double *(*read)(const void *context, const Entry *entry, const char *unit);
    const void *context;
} FieldSource;

typedef struct {
    Load load; // with temperature for time
    const double *field;
    const Entry *entry;
} Property;

// Whether the entry is anything but a number.
bool isVarying(const Entry *entry);
Property propertyOf(Dict *dict, const Entry *entry, const char *unit, FieldSource fields);
// A declared keyword; zero if that is optional and absent.
Property propertySetting(Settings settings, const char *key, FieldSource fields);
bool usesTemperature(const Property *property);
double propertyAt(const Property *property, const Locality *locality);
// Fails unless it is positive, or at least zero.
double checkedPropertyAt(const Property *property, const Locality *locality, bool mayBeZero);
// Over temperature, from `from` to the locality's.
double integrateProperty(const Property *property, Locality locality, double from);
