#include "mesh/baffles.h"

#include "core/memory.h"
#include "mesh/mesh.h"

// A corner is a place in facePoints. Those at one point of one cell are joined, and an internal
// face's belong to two cells, so each tree of the result is one side of a point.
static int *joinCorners(const PolyMesh *mesh)
{
    const int nCorners = mesh->faceStart[mesh->nFaces];
    int *parent = NEW(int, nCorners);
    const MemoryMark mark = memoryMark();
    const Lists faces = listCellFaces(mesh);
    int *lastCell = NEW(int, mesh->nPoints), *lastRoot = NEW(int, mesh->nPoints);
    bool *isOuter = NEW(bool, mesh->nPoints);
    for (int k = 0; k < nCorners; k++) {
        parent[k] = k;
        isOuter[mesh->facePoints[k]] = k >= mesh->faceStart[mesh->nInternalFaces];
    }
    for (int c = 0; c < mesh->nCells; c++)
        for (const int *f = faces.items + faces.start[c]; f < faces.items + faces.start[c + 1]; f++)
            for (int k = mesh->faceStart[*f]; k < mesh->faceStart[*f + 1]; k++) {
                const int point = mesh->facePoints[k];
                // A point inside the solid has one side, whichever cell came last.
                if (isOuter[point] ? lastCell[point] == c + 1 : lastCell[point] > 0)
                    parent[rootOf(parent, k)] = lastRoot[point];
                else
                    lastRoot[point] = rootOf(parent, k);
                lastCell[point] = c + 1;
            }
    releaseSince(mark);
    return parent;
}

// Returns the point that each copy was made from. The last patch keeps the file's points, since
// createBaffles puts its patches there: so one lip has them all.
static int *copyPoints(PolyMesh *mesh)
{
    const int nCorners = mesh->faceStart[mesh->nFaces],
              end = mesh->nCommonPatches < mesh->nPatches
                        ? mesh->faceStart[mesh->patches[mesh->nCommonPatches].start]
                        : nCorners;
    int *parent = joinCorners(mesh), *originals = NEW(int, 0);
    bool *isTaken = NEW(bool, mesh->nPoints), *isNamed = NEW(bool, nCorners);
    for (int i = 1; i <= nCorners; i++) {
        const int k = i <= end ? end - i : i - 1, root = rootOf(parent, k),
                  point = mesh->facePoints[root];
        if (!isNamed[root] && isTaken[point]) {
            mesh->facePoints[root] = mesh->nPoints++;
            APPEND(originals, mesh->nPointCopies, point);
        } else if (!isNamed[root]) {
            isTaken[point] = true;
        }
        isNamed[root] = true;
        mesh->facePoints[k] = mesh->facePoints[root];
    }
    release(parent);
    release(isTaken);
    release(isNamed);
    return originals;
}

// Sides that another rank's cells join are one after all.
static void rejoinAcrossRanks(PolyMesh *mesh, int *originals)
{
    const MemoryMark mark = memoryMark();
    checkProcessorPatches(mesh);
    const SharedPoints shared = findSharedPoints(mesh);
    const int first = mesh->nPoints - mesh->nPointCopies;
    int *holder = NEW(int, localCount(shared.halo)), count = 0; // 1 + the point of each slot
    for (int p = 0; p < mesh->nPoints; p++)
        if (p < first) {
            holder[shared.slot[p]] = 1 + p;
        } else if (!holder[shared.slot[p]]) {
            originals[count++] = originals[p - first];
            holder[shared.slot[p]] = first + count;
        }
    for (int k = 0; k < mesh->faceStart[mesh->nFaces]; k++)
        if (mesh->facePoints[k] >= first)
            mesh->facePoints[k] = holder[shared.slot[mesh->facePoints[k]]] - 1;
    mesh->nPointCopies = count;
    mesh->nPoints = first + count;
    releaseSince(mark);
}

static void addCopiesToZone(const PolyMesh *mesh, const int *originals, Zone *zone)
{
    const int first = mesh->nPoints - mesh->nPointCopies;
    bool *isMember = NEW(bool, first);
    for (int i = 0; i < zone->size; i++)
        isMember[zone->members[i]] = true;
    for (int i = 0; i < mesh->nPointCopies; i++)
        if (isMember[originals[i]])
            APPEND(zone->members, zone->size, first + i);
    release(isMember);
}

void splitBafflePoints(PolyMesh *mesh, bool isPiece)
{
    const int first = mesh->nPoints;
    int *originals = copyPoints(mesh);
    if (isPiece)
        rejoinAcrossRanks(mesh, originals);
    Least place = NONE_YET;
    if (mesh->nPointCopies > 0)
        mesh->points = reserve(mesh->points, (size_t)mesh->nPoints, sizeof(Vector));
    for (int i = 0; i < mesh->nPointCopies; i++) {
        mesh->points[first + i] = mesh->points[originals[i]];
        keepLeast(&place, 0, mesh->points[first + i]);
    }
    for (Zone *zone = mesh->zones; zone < mesh->zones + mesh->nZones; zone++)
        if (zone->kind == POINT_ZONE)
            addCopiesToZone(mesh, originals, zone);
    mesh->pointSites.count = mesh->pointSites.countInFile = mesh->nPoints;
    release(originals);
    place = leastOfAll(place);
    if (place.value == 0)
        warnAt((Place){mesh->folder, 0},
               "cells that no face joins share points, as at %s. The sides of such a baffle move "
               "apart freely, but results at points, such as pointD, show only one side. To see "
               "both, run 'mergeOrSplitBaffles -split -overwrite', or splitBaffles",
               vectorText(place.position));
}
