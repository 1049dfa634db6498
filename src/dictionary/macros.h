// $macros: entries of enclosing dictionaries, or the environment.
// The parser expands them as it reads, and a reader expands those inside a string or a path.
#pragma once

#include "dictionary/calculator.h"

// Where a macro stands, and the budget of the file that it is in.
typedef struct {
    Dict *scope;
    Place place;
    Budget *budget;
} MacroUse;

// The entry that `name` means, or NULL. A name may be scoped by dots (a.b, :a.b, ..b) or by slashes
// (a/b, /a/b, ../b). Patterns match its first part only if `anyPattern`.
Entry *findScoped(MacroUse use, const char *name, bool anyPattern);
bool matchesOnBudget(MacroUse use, const Pattern *pattern, const char *key);
// Replaces $name, ${name}, ${name:-default}, ${name:+other}, ${{ arithmetic }}, $[(type)name] and
// $<type>name in a string.
char *expandMacros(Dict *scope, const char *text, Place place);
// The same, and a leading ~, <case>, <constant> or <system>. Relative paths start at `folder`.
char *expandPath(Dict *scope, const char *text, const char *folder, Place place);
// Those two, while a file is being parsed.
char *expandMacrosAt(MacroUse use, const char *text);
char *expandPathAt(MacroUse use, const char *text, const char *folder);
// An expression as typed, with its comments and macros.
Item calculateAt(MacroUse use, const char *typed, Language language);
_Noreturn void failUndefined(const Dict *scope, const char *name, Place place);
