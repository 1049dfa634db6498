// Shared libraries that a case names. They stay loaded until the session closes.
// Plugins and UMATs are loaded and called through here.
#pragma once

#include "core/session.h"

// NULL, with the cause in `problem`, if it cannot be loaded.
void *loadLibrary(const char *path, const char **problem);
void *librarySymbol(void *library, const char *name);
// From the first loaded library that has it; or NULL.
void *findLibrarySymbol(const char *name);

// Round each call into one. Should it end the process meanwhile, as Fortran's STOP does, an error
// names it and the status is not 0.
void enterUserCode(const char *name);
// Returns that name, or NULL.
const char *leaveUserCode(void);
