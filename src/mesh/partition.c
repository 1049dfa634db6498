#include "mesh/partition.h"

#include <scotch.h>
#include <stdio.h>
#include <stdlib.h>

#include "caseFiles/patches.h"
#include "core/memory.h"
#include "core/parallel.h"
#include "mesh/mesh.h"

typedef struct {
    SCOTCH_Num *start, *neighbours;
} Graph;

// Two cells may share several faces, but Scotch takes each edge once.
static void dropRepeatedEdges(Graph graph, int nCells)
{
    SCOTCH_Num kept = 0;
    for (int c = 0; c < nCells; c++) {
        const SCOTCH_Num first = graph.start[c];
        graph.start[c] = kept;
        for (SCOTCH_Num i = first; i < graph.start[c + 1]; i++) {
            SCOTCH_Num k = graph.start[c];
            while (k < kept && graph.neighbours[k] != graph.neighbours[i])
                k++;
            if (k == kept)
                graph.neighbours[kept++] = graph.neighbours[i];
        }
    }
    graph.start[nCells] = kept;
}

static Graph cellGraph(const PolyMesh *mesh)
{
    Graph graph = {NEW(SCOTCH_Num, mesh->nCells + 2),
                   NEW(SCOTCH_Num, 2 * (size_t)mesh->nInternalFaces)};
    for (int f = 0; f < mesh->nInternalFaces; f++) {
        graph.start[mesh->owner[f] + 2]++;
        graph.start[mesh->neighbour[f] + 2]++;
    }
    for (int c = 0; c < mesh->nCells; c++)
        graph.start[c + 2] += graph.start[c + 1];
    for (int f = 0; f < mesh->nInternalFaces; f++) {
        graph.neighbours[graph.start[mesh->owner[f] + 1]++] = mesh->neighbour[f];
        graph.neighbours[graph.start[mesh->neighbour[f] + 1]++] = mesh->owner[f];
    }
    dropRepeatedEdges(graph, mesh->nCells);
    return graph;
}

static void partitionCells(const PolyMesh *mesh, int *rankOf)
{
    const MemoryMark mark = memoryMark();
    const Graph graph = cellGraph(mesh);
    SCOTCH_Num *parts = NEW(SCOTCH_Num, mesh->nCells);
    SCOTCH_Graph scotchGraph;
    SCOTCH_Strat strategy;
    SCOTCH_graphInit(&scotchGraph);
    SCOTCH_stratInit(&strategy);
    SCOTCH_randomReset();
    const bool failed =
        SCOTCH_stratGraphMapBuild(&strategy, SCOTCH_STRATSPEED, rankCount(), 0.01) ||
        SCOTCH_graphBuild(&scotchGraph, 0, mesh->nCells, graph.start, NULL, NULL, NULL,
                          graph.start[mesh->nCells], graph.neighbours, NULL) ||
        SCOTCH_graphPart(&scotchGraph, rankCount(), &strategy, parts);
    SCOTCH_stratExit(&strategy);
    SCOTCH_graphExit(&scotchGraph);
    if (failed)
        fail(SOLIDFOAM_SYSTEM_FAILURE, "Scotch could not partition the mesh. Use decomposePar");
    for (int c = 0; c < mesh->nCells; c++)
        rankOf[c] = (int)parts[c];
    releaseSince(mark);
}

// A face of the whole mesh whose other side is on another rank.
typedef struct {
    int rank, cyclic, order, face;
} Cut;

typedef struct {
    const PolyMesh *whole;
    PolyMesh *piece;
    const int *rankOf;
    int *local[3]; // by ZoneKind: each cell's, face's and point's index in the piece, or -1
    int *pointOrigin;
    Cut *cuts;
    int nCuts;
} Split;

static int compareCuts(const void *a, const void *b)
{
    const Cut *first = a, *second = b;
    if (first->rank != second->rank)
        return first->rank - second->rank;
    return first->cyclic != second->cyclic ? first->cyclic - second->cyclic
                                           : first->order - second->order;
}

static bool isMine(const Split *split, int cell)
{
    return split->rankOf[cell] == thisRank();
}

// A face seen from its neighbour keeps its first point, and runs the other way round.
static void addFace(Split *split, int face)
{
    const PolyMesh *whole = split->whole;
    PolyMesh *piece = split->piece;
    const bool flipped = !isMine(split, whole->owner[face]);
    const int at = whole->faceStart[face], n = whole->faceStart[face + 1] - at;
    int nLabels = piece->faceStart[piece->nFaces], nStarts = piece->nFaces + 1;
    for (int k = 0; k < n; k++) {
        const int point = whole->facePoints[at + (flipped ? (n - k) % n : k)];
        if (split->local[POINT_ZONE][point] < 0) {
            split->local[POINT_ZONE][point] = piece->nPoints;
            APPEND(split->pointOrigin, piece->nPoints, point);
        }
        APPEND(piece->facePoints, nLabels, split->local[POINT_ZONE][point]);
    }
    APPEND(piece->faceStart, nStarts, nLabels);
    split->local[FACE_ZONE][face] = piece->nFaces;
    APPEND(piece->owner, piece->nFaces,
           split->local[CELL_ZONE][flipped ? whole->neighbour[face] : whole->owner[face]]);
}

static void addCell(Split *split, int cell, int **origin)
{
    if (!isMine(split, cell) || split->local[CELL_ZONE][cell] >= 0)
        return;
    split->local[CELL_ZONE][cell] = split->piece->nCells;
    APPEND(*origin, split->piece->nCells, cell);
}

// With `faces`, breadth first, which puts neighbours near each other in memory.
static void addCells(Split *split, const Lists *faces)
{
    const PolyMesh *whole = split->whole;
    PolyMesh *piece = split->piece;
    int *origin = NEW(int, 0);
    for (int seed = 0, next = 0; seed < whole->nCells; seed++)
        for (addCell(split, seed, &origin); faces && next < piece->nCells; next++)
            for (int c = origin[next], i = faces->start[c]; i < faces->start[c + 1]; i++)
                if (faces->items[i] < whole->nInternalFaces)
                    addCell(split,
                            whole->owner[faces->items[i]] + whole->neighbour[faces->items[i]] - c,
                            &origin);
    piece->cellSites = (Sites){"cells", piece->nCells, whole->nCells, origin};
}

static void addInternalFace(Split *split, int f)
{
    const int a = split->whole->owner[f], b = split->whole->neighbour[f];
    if (isMine(split, a) && isMine(split, b)) {
        addFace(split, f);
        APPEND(split->piece->neighbour, split->piece->nInternalFaces, split->local[CELL_ZONE][b]);
    } else if (isMine(split, a) || isMine(split, b)) {
        APPEND(split->cuts, split->nCuts, (Cut){split->rankOf[isMine(split, a) ? b : a], -1, f, f});
    }
}

// With `faces`, in the order of their cells.
static void addInternalFaces(Split *split, const Lists *faces)
{
    const PolyMesh *whole = split->whole;
    for (int f = 0; !faces && f < whole->nInternalFaces; f++)
        addInternalFace(split, f);
    for (int k = 0; faces && k < split->piece->nCells; k++)
        for (int c = split->piece->cellSites.origin[k], i = faces->start[c];
             i < faces->start[c + 1]; i++) {
            const int f = faces->items[i];
            if (f < whole->nInternalFaces &&
                (whole->owner[f] == c || !isMine(split, whole->owner[f])))
                addInternalFace(split, f);
        }
}

static void addPatch(Split *split, int index)
{
    const PolyMesh *whole = split->whole;
    const Patch *original = &whole->patches[index];
    Patch patch = *original;
    int *origin = NEW(int, 0);
    patch.start = split->piece->nFaces;
    patch.size = 0;
    for (int i = 0; i < original->size; i++) {
        const int face = original->start + i, twin = original->kind == PATCH_CYCLIC
                                                         ? cyclicPartnerFace(whole, original, i)
                                                         : face;
        if (!isMine(split, whole->owner[face]))
            continue;
        if (isMine(split, whole->owner[twin])) {
            addFace(split, face);
            APPEND(origin, patch.size, i);
        } else {
            APPEND(
                split->cuts, split->nCuts,
                (Cut){split->rankOf[whole->owner[twin]], index, face < twin ? face : twin, face});
        }
    }
    patch.sites = (Sites){original->sites.noun, patch.size, original->size, origin};
    APPEND(split->piece->patches, split->piece->nPatches, patch);
}

static void addProcessorPatches(Split *split)
{
    PolyMesh *piece = split->piece;
    qsort(split->cuts, (size_t)split->nCuts, sizeof(Cut), compareCuts);
    for (int i = 0; i < split->nCuts; i++) {
        const Cut cut = split->cuts[i];
        if (i == 0 || cut.rank != split->cuts[i - 1].rank ||
            cut.cyclic != split->cuts[i - 1].cyclic)
            APPEND(piece->patches, piece->nPatches,
                   (Patch){.name = "processor",
                           .type = "processor",
                           .kind = PATCH_PROCESSOR,
                           .place = {piece->folder, 0},
                           .start = piece->nFaces,
                           .partner = cut.cyclic,
                           .rank = cut.rank});
        addFace(split, cut.face);
        piece->patches[piece->nPatches - 1].size++;
    }
}

static void addPointsAndZones(Split *split)
{
    PolyMesh *piece = split->piece;
    piece->points = NEW(Vector, piece->nPoints);
    for (int p = 0; p < piece->nPoints; p++)
        piece->points[p] = split->whole->points[split->pointOrigin[p]];
    int *faceOrigin = NEW(int, piece->nFaces);
    for (int f = 0; f < split->whole->nFaces; f++)
        if (split->local[FACE_ZONE][f] >= 0)
            faceOrigin[split->local[FACE_ZONE][f]] = f;
    piece->faceSites = (Sites){"faces", piece->nFaces, split->whole->nFaces, faceOrigin};
    piece->pointSites =
        (Sites){"points", piece->nPoints, split->whole->nPoints, split->pointOrigin};
    piece->zones = NEW(Zone, 0);
    for (int z = 0; z < split->whole->nZones; z++) {
        const Zone *original = &split->whole->zones[z];
        Zone zone = {original->name, original->kind, 0, NULL};
        for (int i = 0; i < original->size; i++) {
            const int member = split->local[zone.kind][original->members[i]];
            if (member >= 0)
                APPEND(zone.members, zone.size, member);
        }
        APPEND(piece->zones, piece->nZones, zone);
    }
}

static int *unassigned(int count)
{
    return memset(NEW(int, count), 0xff, (size_t)count * sizeof(int));
}

// In a block of cells, neighbours are at most a layer apart.
bool isScattered(const PolyMesh *mesh)
{
    double sum = 0;
    for (int f = 0; f < mesh->nInternalFaces; f++)
        sum += abs(mesh->owner[f] - mesh->neighbour[f]);
    return mesh->nCells > 4000 && sum > 2 * pow(mesh->nCells, 2.0 / 3) * mesh->nInternalFaces;
}

PolyMesh *takeShare(PolyMesh *whole, bool renumbers)
{
    int *rankOf = NEW(int, whole->nCells);
    if (thisRank() == 0 && rankCount() > 1 && whole->nCells > 0)
        partitionCells(whole, rankOf);
    broadcast(rankOf, whole->nCells, sizeof *rankOf);
    PolyMesh *piece = NEW(PolyMesh, 1);
    *piece = (PolyMesh){.folder = whole->folder,
                        .faceStart = NEW(int, 1),
                        .owner = NEW(int, 0),
                        .nCommonPatches = whole->nPatches,
                        .nPointCopies = whole->nPointCopies,
                        .sharesFiles = true};
    Split split = {
        whole,
        piece,
        rankOf,
        {unassigned(whole->nCells), unassigned(whole->nFaces), unassigned(whole->nPoints)},
        NEW(int, 0),
        NEW(Cut, 0),
        0};
    const Lists faces = renumbers ? listCellFaces(whole) : (Lists){0};
    addCells(&split, renumbers ? &faces : NULL);
    addInternalFaces(&split, renumbers ? &faces : NULL);
    for (int p = 0; p < whole->nPatches; p++)
        addPatch(&split, p);
    addProcessorPatches(&split);
    addPointsAndZones(&split);
    void *arrays[] = {rankOf,     split.local[0], split.local[1], split.local[2],
                      split.cuts, faces.start,    faces.items};
    for (int i = 0; i < COUNT(arrays); i++)
        release(arrays[i]);
    releasePolyMesh(whole);
    return piece;
}
