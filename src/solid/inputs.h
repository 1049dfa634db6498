// The dictionaries of a case, and what else its readers need to know. For a solid that is built
// from arrays, the dictionaries are all the same one.
#pragma once

#include "caseFiles/clock.h"
#include "dictionary/property.h"
#include "mesh/mesh.h"

typedef struct {
    const Case *foamCase; // NULL for such a solid
    const Clock *clock;   // at the start
    const Mesh *mesh;
    Dict *controls, *schemes, *mechanical;
    Dict *solid;   // solidProperties; once the model is chosen, with its coefficients merged in
    Dict *field;   // D, DD or pointD
    Dict **others; // that constantDict() has read
    int nOthers;
    bool isModuleCase;      // of OpenFOAM.org's solidDisplacement module
    bool isEquilibriumCase; // of solidEquilibriumDisplacementFoam

    // Once the model is chosen.
    const char *presetName; // NULL if the model is named as our own
    bool isExplicit;
    double tolerance;
    Text *tuning; // gains the keywords that only tune other programs
    FieldSource fields;
} Inputs;

// A file in `constant`, which is read once; empty if it is absent.
Dict *constantDict(Inputs *inputs, const char *name);
// A field at the start time. A solid that is built from arrays has it as a dictionary of that name.
Dict *readStartField(const Inputs *inputs, const char *name, const char *unit);
bool hasStartField(const Inputs *inputs, const char *name);
