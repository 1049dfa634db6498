#include "simulation/input/imperfection.h"

#include "caseFiles/fields.h"
#include "caseFiles/timeFolders.h"
#include "core/files.h"
#include "core/memory.h"
#include "core/parallel.h"

const Keyword imperfectionKeywords[] = {
    {"case", NULL, NULL,
     "another case with the same mesh, which has run `analysis buckling` or `frequencies`. The "
     "path is from this case"},
    {"mode", "", "1", "its number"},
    {"amplitude", "m", NULL,
     "how far the point that moves most is out of place. Its sign chooses the side"},
    {0}};

static Case locateSource(const Case *foamCase, const Entry *entry)
{
    const char *path = wordOf(entry),
               *folder = *path == '/' ? path : joinPath(foamCase->folder, path);
    if (!isFolder(folder))
        failAt(entry->place, "there is no case in %s", folder);
    if (same(realPath(folder), realPath(foamCase->folder)))
        failAt(
            entry->place,
            "this run would write over its own imperfection. Find the modes in a copy of the case");
    const Case source = locateCase(folder, foamCase->region);
    return foamCase->decomposed ? pieceOfCase(source, thisRank()) : source;
}

// The file is read again later, and gives its warnings then.
static Dict *findRequest(const Case *foamCase)
{
    currentSession()->isMuted = true;
    Dict *properties = optionalCaseDict(foamCase, "constant", "solidProperties");
    currentSession()->isMuted = false;
    return findEntry(properties, "imperfection") ? requireDict(properties, "imperfection") : NULL;
}

static void moveByMode(const Case *foamCase, Settings settings, PolyMesh *poly)
{
    const Entry *entry = setting(settings, "case");
    const Case source = locateSource(foamCase, entry);
    const char *mode = format("%d", wholeNumberOf(setting(settings, "mode"), 1));
    const double amplitude = numberSetting(settings, "amplitude");
    if (!holdsShape(&source, mode))
        failAt(entry->place,
               "%s has no mode %s. Run 'analysis buckling' there first, in the same processor "
               "folders if this run has them",
               source.data, mode);
    Dict *field = readFieldFile(&source, mode, "pointD", "m");
    Vector *shape = NEW(Vector, poly->nPoints);
    readSiteValues(field, requireEntry(field, "internalField"), poly->pointSites, poly->points, 3,
                   (double *)shape);
    for (int p = 0; p < poly->nPoints; p++)
        poly->points[p] = addScaled(poly->points[p], amplitude, shape[p]);
    warnUnread(settings.dict);
    logLine("The mesh is moved by up to %g m, in mode %s of %s.", fabs(amplitude), mode,
            source.folder);
}

void addImperfection(const Case *foamCase, PolyMesh *poly)
{
    const MemoryMark mark = memoryMark();
    Dict *request = findRequest(foamCase);
    if (request)
        moveByMode(foamCase, (Settings){request, imperfectionKeywords}, poly);
    releaseSince(mark);
}
