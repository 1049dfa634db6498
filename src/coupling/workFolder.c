#include "coupling/workFolder.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/file.h>
#include <unistd.h>

#include "caseFiles/timeFolders.h"
#include "core/files.h"
#include "core/memory.h"

const char *workTimeName(const Fluid *fluid)
{
    return format("%.*g", fluid->timeDigits, fluid->time);
}

static void unlock(void *file)
{
    close(*(int *)file);
}

static void lockCase(const char *folder)
{
    int *file = NEW(int, 1);
    *file = open(folder, O_RDONLY | O_CLOEXEC);
    onRelease(file, unlock);
    if (flock(*file, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        failAt((Place){folder, 0},
               "another solidFoam is running this fluid. Wait for it, or copy the case");
}

static void linkTo(const char *target, const char *path)
{
    if (symlink(target, path) != 0 && errno != EEXIST)
        failOnFile("create the link", path);
}

static bool isWrittenBySolver(const char *name)
{
    double time = 0;
    return isTimeName(name, &time) || isOneOf(name, "system postProcessing") ||
           startsWith(name, "processor") || startsWith(name, "log") || *name == '.';
}

static void linkInputs(const char *from, const char *to)
{
    makeFolders(to);
    for (char **name = listFolder(from); *name; name++)
        if (!isWrittenBySolver(*name))
            linkTo(joinPath(from, *name), joinPath(to, *name));
}

static void linkSystem(const Fluid *fluid)
{
    const char *from = casePath(&fluid->files, "system", ""),
               *to = casePath(&fluid->work, "system", "");
    makeFolders(to);
    for (char **name = listFolder(from); *name; name++)
        linkTo(joinPath(from, *name),
               joinPath(to, same(*name, "controlDict") ? "usersControlDict" : *name));
}

// Dictionaries often include a file from there.
static void linkTimeZero(const Fluid *fluid)
{
    if (fluid->time > 0 && isFolder(joinPath(fluid->files.absolute, "0")))
        linkTo(joinPath(fluid->files.absolute, "0"), joinPath(fluid->work.folder, "0"));
}

// Beside the case, so that a path which leaves the case leads to the same file.
static char *workFolderOf(const Fluid *fluid)
{
    const char *folder = fluid->files.absolute;
    if (access(folderOf(folder), W_OK) == 0)
        return joinPath(folderOf(folder), format(".%s.coupled", strrchr(folder, '/') + 1));
    warnAt((Place){folderOf(folder), 0},
           "this folder cannot be written to, so the fluid runs one level down. Its dictionaries "
           "must not reach outside its case by a relative path");
    return joinPath(folder, ".coupled");
}

void openWorkFolder(Fluid *fluid)
{
    lockCase(fluid->files.absolute);
    char *folder = workFolderOf(fluid);
    removeTree(folder);
    onRelease(folder, discardTree);
    fluid->work = (Case){folder, folder, "", folder, false};
    linkInputs(fluid->files.absolute, folder);
    linkSystem(fluid);
    for (int i = 0; i < fluid->nPieces; i++) {
        FluidPiece *piece = &fluid->pieces[i];
        piece->work = piece->files.decomposed ? pieceOfCase(fluid->work, i) : fluid->work;
        linkInputs(piece->files.data, piece->work.data);
        copyTree(dataPath(&piece->files, fluid->startName, ""),
                 dataPath(&piece->work, workTimeName(fluid), ""));
        // It may have come with fields from another time.
        if (fluid->lastStep == 0)
            removeTree(dataPath(&piece->work, workTimeName(fluid), "uniform/time"));
    }
    linkTimeZero(fluid);
}

void discardAttempt(const Fluid *fluid)
{
    for (int i = 0; i < fluid->nPieces && *fluid->attemptName; i++)
        removeTree(dataPath(&fluid->pieces[i].work, fluid->attemptName, ""));
    removeTree(joinPath(fluid->work.folder, "postProcessing"));
}

const char *keepFluidLog(const Fluid *fluid)
{
    const char *from = joinPath(fluid->work.folder, "log"),
               *to = joinPath(fluid->files.absolute, format("log.%s", fluid->solverName));
    if (!fileExists(from))
        return to;
    const Text log = readFile(from);
    writeBytes(to, "a", log.chars, log.length);
    removeTree(from);
    return to;
}

// Returns whether this run has not written the file before.
static bool beginHistory(Fluid *fluid, const char *path)
{
    for (int i = 0; i < fluid->nHistories; i++)
        if (same(fluid->histories[i], path))
            return false;
    char *copy = format("%s", path);
    keep(copy);
    APPEND(fluid->histories, fluid->nHistories, copy);
    return true;
}

static void extendHistories(Fluid *fluid, const char *from, const char *to)
{
    if (isFolder(from)) {
        makeFolders(to);
        for (char **name = listFolder(from); *name; name++)
            extendHistories(fluid, joinPath(from, *name), joinPath(to, *name));
    } else if (beginHistory(fluid, to)) {
        copyTree(from, to);
    } else {
        const char *rows = readFile(from).chars;
        while (*rows == '#' && strchr(rows, '\n'))
            rows = strchr(rows, '\n') + 1;
        writeBytes(to, "a", rows, strlen(rows));
    }
}

typedef struct {
    double time, step;
    const char *name; // for it in the user's case
    Fluid *extended;  // or NULL, to copy whole folders
} Harvest;

// Function objects keep a history in a folder named for the start, and a snapshot in one named for
// its own time.
static void harvest(const Harvest *h, const char *from, const char *to)
{
    for (char **name = listFolder(from); *name; name++) {
        double time = 0;
        if (!isTimeName(*name, &time))
            harvest(h, joinPath(from, *name), joinPath(to, *name));
        else if (fabs(time - h->time) > 0.01 * h->step)
            continue;
        else if (h->extended)
            extendHistories(h->extended, joinPath(from, *name), joinPath(to, h->name));
        else
            copyTree(joinPath(from, *name), joinPath(to, h->name));
    }
}

static void harvestAll(const Fluid *fluid, Harvest h)
{
    harvest(&h, joinPath(fluid->work.folder, "postProcessing"),
            joinPath(fluid->files.absolute, "postProcessing"));
}

// The first file below `path` that is in no time folder, and is neither ours nor a link.
static const char *findStray(const char *path, bool isTop)
{
    const char *stray = NULL;
    for (char **name = listFolder(path); *name && !stray; name++) {
        const char *item = joinPath(path, *name);
        double time = 0;
        char target[1];
        if (isTimeName(*name, &time) || readlink(item, target, 1) >= 0 ||
            (isTop && isOneOf(*name, "system log dynamicCode")))
            continue;
        stray = isFolder(item) ? findStray(item, false) : item;
    }
    return stray;
}

// Such a file is usually an index of all the times, which one step cannot make.
static void warnOfStrays(Fluid *fluid)
{
    const char *stray = fluid->hasWarnedOfStrays ? NULL : findStray(fluid->work.folder, true);
    if (!stray)
        return;
    warnAt((Place){fluid->files.absolute, 0},
           "the fluid writes %s, which is not kept since it is in no time folder. Make such output "
           "afterwards, with -postProcess",
           stray + strlen(fluid->work.folder) + 1);
    fluid->hasWarnedOfStrays = true;
}

void acceptAttempt(Fluid *fluid, double time, double step)
{
    keepFluidLog(fluid);
    warnOfStrays(fluid);
    harvestAll(fluid, (Harvest){fluid->time, step, fluid->startName, fluid});
    const char *before = workTimeName(fluid);
    fluid->time = time;
    fluid->lastStep = step;
    for (const FluidPiece *piece = fluid->pieces; piece < fluid->pieces + fluid->nPieces; piece++) {
        const char *path = dataPath(&piece->work, workTimeName(fluid), "");
        if (rename(dataPath(&piece->work, fluid->attemptName, ""), path) != 0)
            failOnFile("create", path);
        removeTree(dataPath(&piece->work, before, ""));
    }
    *fluid->attemptName = '\0';
    linkTimeZero(fluid);
}

void publishFluid(const Fluid *fluid, const char *timeName)
{
    for (const FluidPiece *piece = fluid->pieces; piece < fluid->pieces + fluid->nPieces; piece++) {
        removeTimeFolder(&piece->files, timeName);
        copyTree(dataPath(&piece->work, workTimeName(fluid), ""),
                 dataPath(&piece->files, beginTimeFolder(&piece->files), ""));
        finishTimeFolder(&piece->files, timeName, "");
    }
    harvestAll(fluid, (Harvest){fluid->time, fluid->lastStep, timeName, NULL});
}
