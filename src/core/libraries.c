#include "core/libraries.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "core/memory.h"
#include "core/text.h"

static _Thread_local const char *userCode;

void enterUserCode(const char *name)
{
    userCode = name;
}

const char *leaveUserCode(void)
{
    const char *name = userCode;
    userCode = NULL;
    return name;
}

// Only this rank knows, so it speaks. glibc lets a handler call exit() again: the others still run,
// which flushes Fortran's files, and the last status holds.
static void reportExit(void)
{
    const char *name = leaveUserCode();
    const Session *session = currentSession();
    if (!name)
        return;
    char message[512];
    snprintf(message, sizeof message,
             "'%.200s', of a library in 'libs', ended the program by STOP, exit() or an error of "
             "its own. The run is not complete. The times that were written stand",
             name);
    if (session && session->log)
        session->log(session->user, SOLIDFOAM_ERROR, message);
    exit(SOLIDFOAM_NOT_CONVERGED);
}

static void watchExit(void)
{
    atexit(reportExit);
}

// A program that opens libsolidFoam privately would hide Abaqus's utility routines from a UMAT.
static void shareOwnSymbols(void)
{
    static const char anchor = 0;
    Dl_info self;
    void *handle = dladdr(&anchor, &self)
                       ? dlopen(self.dli_fname, RTLD_NOW | RTLD_NOLOAD | RTLD_GLOBAL)
                       : NULL;
    if (handle)
        dlclose(handle);
}

// A library that has its own XIT or ROTSIG must not get ours in their place.
static void *openLibrary(const char *path)
{
    static const char *const supplied[] = {"xit_", "sinv_", "sprinc_", "sprind_", "rotsig_"};
    void *handle = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    bool hasOwn = false;
    for (int i = 0; path && handle && i < COUNT(supplied); i++) {
        const void *own = dlsym(handle, supplied[i]);
        hasOwn |= own && own != dlsym(RTLD_DEFAULT, supplied[i]);
    }
    if (!hasOwn)
        return handle;
    dlclose(handle);
    return dlopen(path, RTLD_NOW | RTLD_LOCAL | RTLD_DEEPBIND);
}

static void unload(void *handle)
{
    dlclose(*(void **)handle);
}

// A bare name is looked for in the loader's own folders. Returns a descriptor, or -1.
static int openAsLoaderWould(const char *path)
{
    if (strchr(path, '/'))
        return open(path, O_RDONLY | O_CLOEXEC);
    void *program = dlopen(NULL, RTLD_NOW);
    Dl_serinfo size = {0};
    dlinfo(program, RTLD_DI_SERINFOSIZE, &size);
    Dl_serinfo *folders = allocate(1, sizeof size + size.dls_size);
    *folders = size;
    dlinfo(program, RTLD_DI_SERINFO, folders);
    dlclose(program);
    int file = -1;
    const Dl_serpath *list = folders->dls_serpath;
    for (unsigned i = 0; file < 0 && i < folders->dls_cnt; i++)
        file = open(format("%s/%s", list[i].dls_name, path), O_RDONLY | O_CLOEXEC);
    release(folders);
    return file;
}

// Loading one of OpenFOAM's starts OpenFOAM, which ends the process if it misses its settings.
static bool usesOpenFoam(const char *path)
{
    static const char mangledNamespace[] = "_ZN4Foam";
    const int file = openAsLoaderWould(path);
    if (file < 0)
        return false;
    const size_t size = (size_t)lseek(file, 0, SEEK_END);
    void *bytes = mmap(NULL, size, PROT_READ, MAP_PRIVATE, file, 0);
    close(file);
    if (bytes == MAP_FAILED)
        return false;
    const bool found = memmem(bytes, size, mangledNamespace, strlen(mangledNamespace));
    munmap(bytes, size);
    return found;
}

void *loadLibrary(const char *path, const char **problem)
{
    if (path && usesOpenFoam(path)) {
        *problem = "it is for OpenFOAM";
        return NULL;
    }
    void **handle = NEW(void *, 1);
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, watchExit);
    shareOwnSymbols();
    enterUserCode(path);
    *handle = openLibrary(path);
    leaveUserCode();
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
