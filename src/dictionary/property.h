// A material's property: a number, a field, a table against temperature, or an expression in x, y,
// z and T. Read it with propertySetting(), and evaluate it at a material point with propertyAt().
#pragma once

#include "dictionary/load.h"

// A material point has a slot for each scalar field of the solid. The first is the temperature's.
enum { TEMPERATURE, MOST_SCALARS = 4 };

// Where a material is asked for its answer, and the conditions there.
typedef struct {
    Vector position;
    union {
        double scalars[MOST_SCALARS];
        double temperature;
    };
    int left, right; // nodes, between which a field is interpolated
    double leftWeight;
    Tensor lag;          // strain to add to a gradient that was partly taken elsewhere
    const double *state; // the law's at the old time; or NULL
} MaterialPoint;

// The scalar that a property may vary with.
typedef struct {
    const char *name, *unit;
    int slot;
    double resolution; // the narrowest feature that an integral must not miss
} Argument;

// Gives the values on all local nodes of the field that an entry names.
typedef struct {
    const double *(*read)(const void *context, const Entry *entry, const char *unit);
    const void *context;
} FieldSource;

typedef struct {
    Load load; // with the argument for time
    Argument argument;
    const double *field;
    const Entry *entry;
} Property;

// Whether the entry is anything but a number.
bool isVarying(const Entry *entry);
Property propertyOf(Dict *dict, const Entry *entry, const char *unit, FieldSource fields);
// A declared keyword; zero if that is optional and absent.
Property propertySetting(Settings settings, const char *key, FieldSource fields);
// The same, against another scalar than the temperature.
Property propertyAgainst(Settings settings, const char *key, FieldSource fields, Argument argument);
bool usesArgument(const Property *property);
bool usesTemperature(const Property *property);
double propertyAt(const Property *property, const MaterialPoint *point);
// Fails unless it is positive, or at least zero.
double checkedPropertyAt(const Property *property, const MaterialPoint *point, bool mayBeZero);
// Over its argument, from `from` to the point's.
double integrateProperty(const Property *property, MaterialPoint point, double from);
