// $macros: entries of enclosing dictionaries, or the environment.
#pragma once

#include "dictionary/dictionary.h"

// The entry that `name` means from inside `scope`, or NULL. A name may be scoped by dots
// (a.b, :a.b, ..b) or by slashes (a/b, /a/b, ../b).
Entry *findScoped(Dict *scope, const char *name);
// The environment's value, with FOAM_CASE and FOAM_CASENAME supplied; NULL if there is none.
const char *environmentValue(const Dict *scope, const char *name);
// Replaces $name, ${name} and ${name:-default} in a string.
char *expandMacros(Dict *scope, const char *text, Place place);
// The same, and a leading ~, <case>, <constant> or <system>. Relative paths start at `folder`.
char *expandPath(Dict *scope, const char *text, const char *folder, Place place);
_Noreturn void failUndefined(const Dict *scope, const char *name, Place place);
