#include "caseFiles/timeFolders.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include "core/files.h"
#include "core/memory.h"
#include "core/parallel.h"
#include "dictionary/parser.h"
#include "dictionary/values.h"

static int compareInstants(const void *a, const void *b)
{
    const Instant *first = a, *second = b;
    return first->value == second->value  ? strcmp(first->name, second->name)
           : first->value < second->value ? -1
                                          : 1;
}

bool isTimeName(const char *name, double *value)
{
    char *end = NULL;
    *value = strtod(name, &end);
    return !*end && isfinite(*value);
}

static Instant *listOwnTimes(const Case *foamCase, int *count)
{
    Instant *times = NEW(Instant, 0);
    *count = 0;
    for (char **name = listFolder(foamCase->data); *name; name++) {
        double value = 0;
        if (!isTimeName(*name, &value))
            continue;
        const char *folder = dataPath(foamCase, *name, "");
        if (isFolder(folder))
            APPEND(times, *count, (Instant){*name, value});
        else
            refuseBrokenLink(folder);
    }
    qsort(times, (size_t)*count, sizeof *times, compareInstants);
    return times;
}

Instant *listTimes(const Case *foamCase, int *count)
{
    int nOwn = 0, nAll = 0;
    Instant *times = listOwnTimes(foamCase, &nOwn);
    const Instant *all = gatherEverywhere(times, nOwn, sizeof *times, &nAll);
    *count = 0;
    for (int i = 0; i < nOwn; i++) {
        int holders = 0;
        for (int k = 0; k < nAll && rankCount() > 1; k++)
            holders += all[k].value == times[i].value;
        if (rankCount() == 1 || holders >= rankCount())
            times[(*count)++] = times[i];
    }
    return times;
}

// A folder's name may be rounded up from the time that it was written at, and that a run resumes
// at.
static bool isReached(const Case *foamCase, Instant folder, double time)
{
    const double gap = folder.value - time;
    if (gap <= 0 || gap > 0.1 * fabs(folder.value))
        return gap <= 0;
    const MemoryMark mark = memoryMark();
    Dict *stored = readDictionaryIfPresent(dataPath(foamCase, folder.name, "uniform/time"),
                                           foamCase->absolute);
    const Entry *value = findEntry(stored, "value"), *step = findEntry(stored, "deltaT");
    const bool isRounded =
        value && numberOf(value, NULL) <= time && (!step || gap <= 0.1 * numberOf(step, NULL));
    releaseSince(mark);
    return isRounded;
}

const char *findInstance(const Case *foamCase, const char *name, double time)
{
    int nTimes = 0, count = 0;
    const Instant *times = listOwnTimes(foamCase, &nTimes);
    while (count < nTimes && isReached(foamCase, times[count], time))
        count++;
    while (count-- > 0)
        if (fileExists(dataPath(foamCase, times[count].name, name)))
            return times[count].name;
    return "constant";
}

static const char *stagingName(const Case *foamCase)
{
    return format(".unfinished%s", foamCase->region);
}

const char *beginTimeFolder(const Case *foamCase)
{
    const char *staging = stagingName(foamCase);
    if (writesFiles(foamCase)) {
        removeTree(joinPath(foamCase->data, staging));
        onRelease(joinPath(foamCase->data, staging), discardTree);
        makeFolders(dataPath(foamCase, staging, ""));
    }
    return staging;
}

static bool isRealFolder(const char *path)
{
    struct stat status;
    return lstat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

static bool isOurResult(const char *path)
{
    char start[256] = {0};
    gzFile file = isFile(path) ? gzopen(path, "rb") : NULL;
    if (!file)
        return false;
    gzread(file, start, sizeof start - 1);
    gzclose(file);
    return strstr(start, "note        \"solidFoam\";") != NULL;
}

// D.gz counts as D.
static bool isTaken(const char *path)
{
    const char *plain = endsWith(path, ".gz") ? copyChars(path, strlen(path) - 3) : path;
    return isFile(plain) || isFile(format("%s.gz", plain));
}

// Links, or where links are impossible moves, what `to` lacks. New results replace all earlier
// ones, since those that are not written again would be out of date.
static void keepOtherFiles(const char *from, const char *to, bool keepsResults, const char *inputs)
{
    for (char **name = listFolder(from); *name; name++) {
        const char *source = joinPath(from, *name), *target = joinPath(to, *name);
        if (isRealFolder(source)) {
            makeFolders(target);
            keepOtherFiles(source, target, true, inputs);
        } else if ((keepsResults || isOneOf(*name, inputs) || !isOurResult(source)) &&
                   !isTaken(target) && link(source, target) != 0 && rename(source, target) != 0) {
            failOnFile("keep", source);
        }
    }
}

static void replaceFolder(const char *fresh, const char *path, const char *inputs)
{
    keepOtherFiles(path, fresh, !fileExists(joinPath(fresh, "D")), inputs);
    if (renameat2(AT_FDCWD, fresh, AT_FDCWD, path, RENAME_EXCHANGE) == 0)
        return;
    const char *aside = format("%s.replaced", fresh);
    removeTree(aside);
    if (rename(path, aside) != 0 || rename(fresh, path) != 0)
        failOnFile("replace", path);
    removeTree(aside);
}

void finishTimeFolder(const Case *foamCase, const char *timeName, const char *inputs)
{
    rollCall();
    if (!writesFiles(foamCase))
        return;
    const char *fresh = dataPath(foamCase, stagingName(foamCase), ""),
               *path = dataPath(foamCase, timeName, "");
    makeFolders(folderOf(path));
    if (isFolder(path))
        replaceFolder(fresh, path, inputs);
    else if (rename(fresh, path) != 0)
        failOnFile("create", path);
    removeTree(joinPath(foamCase->data, stagingName(foamCase)));
}

void removeTimeFolder(const Case *foamCase, const char *timeName)
{
    if (!writesFiles(foamCase))
        return;
    const char *path = dataPath(foamCase, timeName, ""),
               *aside = joinPath(foamCase->data, stagingName(foamCase));
    removeTree(aside);
    if (rename(path, aside) != 0 && errno != ENOENT)
        failOnFile("remove", path);
    removeTree(aside);
    rmdir(joinPath(foamCase->data, timeName));
}

bool holdsShape(const Case *foamCase, const char *timeName)
{
    return onAnyRank(fileExists(dataPath(foamCase, timeName, SHAPE_FILE)));
}
