#include "caseFiles/polyMesh.h"

#include "caseFiles/patches.h"
#include "caseFiles/timeFolders.h"
#include "core/files.h"
#include "core/memory.h"
#include "core/parallel.h"
#include "dictionary/arrays.h"
#include "dictionary/parser.h"

enum { MOST_CORNERS = 2000, MOST_CELL_FACES = 2000 };

static void finishFile(FoamFile *file)
{
    Token token = nextToken(&file->source);
    if (isPunctuation(token, ';'))
        token = nextToken(&file->source);
    if (token.kind != TOKEN_END)
        failAt(token.place, "%s follows the end of the list", describeToken(token));
    release(file->contents);
}

static int *readLabelFile(const char *path, int *count)
{
    FoamFile file = openFoamFile(path);
    int *labels = readLabelArray(&file.source, count);
    finishFile(&file);
    return labels;
}

static void checkRange(const int *labels, int count, int limit, const char *what, Place place)
{
    for (int i = 0; i < count; i++)
        if (labels[i] < 0 || labels[i] >= limit)
            failAt(place,
                   "there is no %s %d: the mesh has room for %d. Its files do not belong together; "
                   "make the mesh again",
                   what, labels[i], limit);
}

static int readFaceList(PolyMesh *mesh, Source *source)
{
    const int declared = readListSize(source);
    const Place start = source->place;
    int nStarts = 0, nLabels = 0;
    mesh->facePoints = NEW(int, 0);
    APPEND(mesh->faceStart, nStarts, 0);
    expectPunctuation(source, '(', "to open the list of faces");
    while (peek(source) != ')') {
        appendLabelArray(source, &mesh->facePoints, &nLabels);
        APPEND(mesh->faceStart, nStarts, nLabels);
    }
    source->at++;
    checkListSize(start, declared, nStarts - 1);
    return nStarts - 1;
}

static int readCompactFaces(PolyMesh *mesh, Source *source)
{
    int nStarts = 0, nLabels = 0;
    mesh->faceStart = readLabelArray(source, &nStarts);
    mesh->facePoints = readLabelArray(source, &nLabels);
    if (nStarts == 0)
        APPEND(mesh->faceStart, nStarts, 0);
    checkRange(mesh->faceStart, nStarts, nLabels + 1, "face point", source->place);
    if (mesh->faceStart[0] != 0 || mesh->faceStart[nStarts - 1] != nLabels)
        failAt(source->place, "the faces' offsets do not span their %d points", nLabels);
    return nStarts - 1;
}

static void checkFaces(const PolyMesh *mesh, int nFaces, Place place)
{
    for (int f = 0; f < nFaces; f++) {
        const double nCorners = (double)mesh->faceStart[f + 1] - mesh->faceStart[f];
        if (nCorners < 3)
            failAt(place, "face %d has fewer than three points", f);
        if (nCorners > MOST_CORNERS)
            failAt(place, "face %d has more than %d points. Make the mesh again", f, MOST_CORNERS);
    }
    checkRange(mesh->facePoints, mesh->faceStart[nFaces], mesh->nPoints, "point", place);
}

static int readFaces(PolyMesh *mesh, const char *path)
{
    FoamFile file = openFoamFile(path);
    const Entry *className = findEntry(file.header, "class");
    const bool compact = className && same(wordOf(className), "faceCompactList");
    const int nFaces =
        compact ? readCompactFaces(mesh, &file.source) : readFaceList(mesh, &file.source);
    finishFile(&file);
    checkFaces(mesh, nFaces, (Place){path, 0});
    return nFaces;
}

// Stencils, and the graph for partitioning, cost the square of a cell's faces.
static void checkFaceCounts(const PolyMesh *mesh, Place place)
{
    int *nFaces = NEW(int, mesh->nCells);
    for (int f = 0; f < mesh->nFaces; f++)
        nFaces[mesh->owner[f]]++;
    for (int f = 0; f < mesh->nInternalFaces; f++)
        nFaces[mesh->neighbour[f]]++;
    for (int c = 0; c < mesh->nCells; c++)
        if (nFaces[c] > MOST_CELL_FACES)
            failAt(place, "cell %d has more than %d faces. Make the mesh again", c,
                   MOST_CELL_FACES);
    release(nFaces);
}

static void countCells(PolyMesh *mesh, Place owners, Place neighbours)
{
    checkRange(mesh->owner, mesh->nFaces, mesh->nFaces, "cell", owners);
    checkRange(mesh->neighbour, mesh->nInternalFaces, mesh->nFaces, "cell", neighbours);
    for (int f = 0; f < mesh->nFaces; f++) {
        const int other = f < mesh->nInternalFaces ? mesh->neighbour[f] : -1;
        if (other == mesh->owner[f])
            failAt(neighbours, "face %d has cell %d on both sides", f, other);
        mesh->nCells = (int)fmax(mesh->nCells, 1 + fmax(mesh->owner[f], other));
    }
    checkFaceCounts(mesh, owners);
    mesh->cellSites = (Sites){"cells", mesh->nCells, mesh->nCells, NULL};
    mesh->faceSites = (Sites){"faces", mesh->nFaces, mesh->nFaces, NULL};
    mesh->pointSites = (Sites){"points", mesh->nPoints, mesh->nPoints, NULL};
}

static void readAddressing(PolyMesh *mesh)
{
    const Place owners = {joinPath(mesh->folder, "owner"), 0},
                neighbours = {joinPath(mesh->folder, "neighbour"), 0};
    const int nFaces = readFaces(mesh, joinPath(mesh->folder, "faces"));
    mesh->owner = readLabelFile(owners.file, &mesh->nFaces);
    mesh->neighbour = readLabelFile(neighbours.file, &mesh->nInternalFaces);
    // Old files give the boundary faces a neighbour of -1; foam-extend may list spare faces.
    while (mesh->nInternalFaces > 0 && mesh->neighbour[mesh->nInternalFaces - 1] == -1)
        mesh->nInternalFaces--;
    if (mesh->nFaces > nFaces || mesh->nInternalFaces > mesh->nFaces)
        failAt(owners,
               "the mesh has %d faces, %d owners and %d neighbours. Its files do not belong "
               "together; make the mesh again",
               nFaces, mesh->nFaces, mesh->nInternalFaces);
    countCells(mesh, owners, neighbours);
}

static void readZones(PolyMesh *mesh, ZoneKind kind, const char *noun, int limit)
{
    const char *path = joinPath(mesh->folder, format("%sZones", noun));
    if (!fileExists(path))
        return;
    FoamFile file = openFoamFile(path);
    const Entry *list = parseValue(&file.source, newDict(NULL, path, file.source.place), "zones");
    release(file.contents);
    if (list->nItems == 1 && same(list->items[0].text, "0"))
        return;
    for (Dict **dict = dictsOf(list); *dict; dict++) {
        Zone zone = {.name = (*dict)->name, .kind = kind};
        Cursor cursor = cursorOn(requireEntry(*dict, format("%sLabels", noun)));
        const double *labels = takeElements(&cursor, 1, &zone.size);
        zone.members = NEW(int, zone.size);
        int nKept = 0;
        // foam-extend's face and point zones may name spare faces and points.
        for (int i = 0; i < zone.size; i++) {
            const int label = toLabel(labels[i], cursor.place);
            if (kind == CELL_ZONE || label < limit)
                zone.members[nKept++] = label;
        }
        zone.size = nKept;
        checkRange(zone.members, zone.size, limit, noun, cursor.place);
        APPEND(mesh->zones, mesh->nZones, zone);
    }
}

Vector *readPoints(const char *path, int *count)
{
    FoamFile file = openFoamFile(path);
    Vector *points = (Vector *)readNumberArray(&file.source, 3, count);
    finishFile(&file);
    return points;
}

static PolyMesh *readCells(const Case *foamCase, double time, bool isForeign)
{
    PolyMesh *mesh = NEW(PolyMesh, 1);
    mesh->isForeign = isForeign;
    mesh->zones = NEW(Zone, 0);
    mesh->folder = dataPath(foamCase, findInstance(foamCase, "polyMesh/faces", time), "polyMesh");
    if (!fileExists(joinPath(mesh->folder, "faces")))
        failAt((Place){mesh->folder, 0}, "the case has no mesh. Run %s first",
               foamCase->decomposed ? "decomposePar" : "blockMesh, or another mesher,");
    mesh->points = readPoints(
        dataPath(foamCase, findInstance(foamCase, "polyMesh/points", time), "polyMesh/points"),
        &mesh->nPoints);
    readAddressing(mesh);
    FoamFile file = openFoamFile(joinPath(mesh->folder, "boundary"));
    readPatches(mesh, &file.source, foamCase->decomposed);
    return mesh;
}

PolyMesh *readForeignMesh(const Case *foamCase)
{
    return readCells(foamCase, -INFINITY, true);
}

PolyMesh *readPolyMesh(const Case *foamCase, double time)
{
    PolyMesh *mesh = readCells(foamCase, time, false);
    readZones(mesh, CELL_ZONE, "cell", mesh->nCells);
    readZones(mesh, FACE_ZONE, "face", mesh->nFaces);
    readZones(mesh, POINT_ZONE, "point", mesh->nPoints);
    return mesh;
}

PolyMesh *polyMeshFromArrays(const SolidFoamMesh *arrays)
{
    const Place place = {"the mesh's arrays", 0};
    const int nFaces = arrays->nFaces;
    if (arrays->nPoints < 0 || arrays->nInternalFaces < 0 || arrays->nInternalFaces > nFaces ||
        !arrays->faceStart || arrays->faceStart[0] != 0 || arrays->faceStart[nFaces] < 0)
        failAt(place,
               "the numbers of points and faces are impossible, or faceStart does not start at 0");
    PolyMesh *mesh = NEW(PolyMesh, 1);
    *mesh = (PolyMesh){
        .folder = place.file,
        .zones = NEW(Zone, 0),
        .nPoints = arrays->nPoints,
        .nFaces = nFaces,
        .nInternalFaces = arrays->nInternalFaces,
        .points = duplicate(arrays->points, (size_t)arrays->nPoints, sizeof(Vector)),
        .faceStart = duplicate(arrays->faceStart, (size_t)nFaces + 1, sizeof(int)),
        .facePoints = duplicate(arrays->facePoints, (size_t)arrays->faceStart[nFaces], sizeof(int)),
        .owner = duplicate(arrays->owner, (size_t)nFaces, sizeof(int)),
        .neighbour = duplicate(arrays->neighbour, (size_t)arrays->nInternalFaces, sizeof(int))};
    checkFaces(mesh, nFaces, place);
    countCells(mesh, place, place);
    Source source = sourceOf((Text){format("%s", arrays->boundary), strlen(arrays->boundary)},
                             (Place){"boundary", 1});
    readPatches(mesh, &source, rankCount() > 1);
    return mesh;
}

void releasePolyMesh(PolyMesh *mesh)
{
    for (int z = 0; z < mesh->nZones; z++)
        release(mesh->zones[z].members);
    void *arrays[] = {mesh->points,    mesh->faceStart, mesh->facePoints, mesh->owner,
                      mesh->neighbour, mesh->patches,   mesh->zones,      mesh};
    for (int i = 0; i < COUNT(arrays); i++)
        release(arrays[i]);
}
