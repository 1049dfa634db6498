// Reads a table from an entry, an OpenFOAM file or a spreadsheet's file, and converts its units.
// Loads, properties and hardening all come through here.
#pragma once

#include "dictionary/tables/table.h"
#include "dictionary/units.h"

// What a table or a function must give, and against what.
typedef struct {
    const char *key;
    const char *xUnit, *unit;
    int width;
    int depth;     // inside other functions
    bool isFactor; // of a product, so it may instead be a pure number
} Signature;

// The unit that a value typed in `typed` must be converted to.
static inline const char *wantedUnit(Signature signature, const char *typed)
{
    return signature.isFactor && isUnitOf(typed, "") ? "" : signature.unit;
}

// The units of x and of the value, as typed; NULL where none is given.
typedef struct {
    const char *of[2];
    Place place;
} ColumnUnits;

// From `units ([s] [MPa])`. `dict` may be NULL.
ColumnUnits readColumnUnits(Dict *dict);
// Rows in place, with any `valueUnits` that came before. `options` may be NULL.
Table *takeTable(Cursor *cursor, const Item *valueUnits, Dict *options, Signature signature);
// Whether the dictionary has `values`, `file` or `fileName`.
bool holdsTable(Dict *dict);
// From such a dictionary.
Table *readTable(Dict *dict, Signature signature, OutOfBounds fallback);
