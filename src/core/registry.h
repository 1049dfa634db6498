// What a selectable type declares once: parsing, checking, -list and the reference come from it.
// A type begins with a TypeInfo. List it in a Registry, and find it by its name in a case.
#pragma once

#include "core/session.h"

typedef struct {
    const char *name;
    const char *unit;     // such as "kg/m^3"; "" for a pure number; NULL if not a quantity
    const char *fallback; // the default as it would be typed; NULL if required; "" if optional
    const char *meaning;
} Keyword;

// The first member of every registered type.
typedef struct {
    const char *names; // separated by spaces: ours, then other programs' spellings
    const char *summary;
    const Keyword *keywords; // ends with an unnamed one; may be NULL
} TypeInfo;

typedef struct {
    const char *kind;
    const TypeInfo *const *types; // ends with NULL
} Registry;

// For the current session only.
void addType(const Registry *registry, const TypeInfo *type);
// The built-in types and then the added ones, ending with NULL.
const TypeInfo *const *allTypes(const Registry *registry);
// NULL if there is none.
const void *findType(const Registry *registry, const char *name);
const void *requireType(const Registry *registry, const char *name, Place place);
const char *typeNames(const Registry *registry);
void listKeywords(const Keyword *keywords);
void listTypes(const Registry *registry);
