#include "core/libraries.h"

#include <dlfcn.h>

#include "core/memory.h"
#include "core/text.h"

static void unload(void *handle)
{
    dlclose(*(void **)handle);
}

void *loadLibrary(const char *path, const char **problem)
{
    void **handle = NEW(void *, 1);
    *handle = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    if (!*handle) {
        *problem = format("%s", dlerror());
        return NULL;
    }
    onRelease(handle, unload);
    APPEND(currentSession()->libraries, currentSession()->nLibraries, *handle);
    return *handle;
}

void *librarySymbol(void *library, const char *name)
{
    return dlsym(library, name);
}

void *findLibrarySymbol(const char *name)
{
    void *address = NULL;
    for (int i = 0; !address && i < currentSession()->nLibraries; i++)
        address = dlsym(currentSession()->libraries[i], name);
    return address;
}
