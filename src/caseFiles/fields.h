// Field files.
// A field is read as a dictionary, whose entries are then taken for this rank's sites, and is
// written whole.
#pragma once

#include "caseFiles/output.h"
#include "caseFiles/polyMesh.h"

// Checks the file's dimensions against `unit`.
Dict *readFieldFile(const Case *foamCase, const char *timeName, const char *name, const char *unit);
// Whether a value is plainly nothing: zeros, or an empty dictionary.
bool isZero(const Entry *entry);
// A patch's part of boundaryField: by its name, else by a group, else by a pattern. NULL if none.
// Patterns apply to ordinary patches only.
Dict *patchDictionary(Dict *boundaryField, const Patch *patch);
// The values of this rank's `sites` in an entry such as internalField; `positions` are theirs.
Load readSiteValues(Dict *dict, const Entry *entry, Sites sites, const Vector *positions, int width,
                    double *values);

// What to repeat of a patch's dictionary, so that a run can start from the written field.
typedef struct {
    Dict *dict;           // NULL: the patch's own type if it has one, else `calculated`
    const char *valueKey; // if `value` was input, the key that keeps it; else NULL
    bool overridesPatch;  // so it is kept on a patch that imposes its type
} PatchRecord;

typedef struct {
    const char *name, *unit;
    int width;
    const double *values;         // in cells, or at points
    const double *boundaryValues; // on each face after the internal ones; NULL for a point field
    const PatchRecord *records;   // for each common patch; may be NULL
} Field;

// Collective.
void writeField(const Case *foamCase, const char *instance, const PolyMesh *mesh,
                FileFormat fileFormat, const Field *field);
