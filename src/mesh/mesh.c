#include "mesh/mesh.h"

#include "core/memory.h"
#include "mesh/baffles.h"
#include "mesh/partition.h"

// Corner k of a face, where k may run one past the last.
static Vector corner(const PolyMesh *poly, int face, int k)
{
    const int at = poly->faceStart[face] + k;
    return poly
        ->points[poly->facePoints[at < poly->faceStart[face + 1] ? at : poly->faceStart[face]]];
}

static int cornerCount(const PolyMesh *poly, int face)
{
    return poly->faceStart[face + 1] - poly->faceStart[face];
}

Vector meanOfFace(const PolyMesh *poly, int face)
{
    Vector mean = {0};
    for (int k = 0; k < cornerCount(poly, face); k++)
        mean = addScaled(mean, 1.0 / cornerCount(poly, face), corner(poly, face, k));
    return mean;
}

// From triangles that meet at the mean of the corners.
static void measureFace(Mesh *mesh, int face)
{
    const PolyMesh *poly = mesh->poly;
    const int n = cornerCount(poly, face);
    const Vector mean = meanOfFace(poly, face);
    Vector area = {0}, moment = {0};
    double weights = 0;
    for (int k = 0; k < n; k++) {
        const Vector a = subtract(corner(poly, face, k), mean),
                     b = subtract(corner(poly, face, k + 1), mean);
        const Vector triangle = scale(0.5, cross(a, b));
        const double weight = magnitude(triangle);
        area = add(area, triangle);
        moment = addScaled(moment, weight / 3, add(a, b));
        weights += weight;
    }
    mesh->faceArea[face] = area;
    mesh->faceCentre[face] = weights > 0 ? addScaled(mean, 1 / weights, moment) : mean;
}

Tensor faceSpread(const Mesh *mesh, int face)
{
    Tensor moment = {0};
    double weights = 0;
    for (int k = 0; k < cornerCount(mesh->poly, face); k++) {
        const Vector a = subtract(corner(mesh->poly, face, k), mesh->faceCentre[face]),
                     b = subtract(corner(mesh->poly, face, k + 1), mesh->faceCentre[face]);
        const double weight = magnitude(cross(a, b));
        // Over a triangle (0, a, b), the mean of xx is (aa + bb + (a + b)(a + b))/12.
        moment = addOuter(addOuter(addOuter(moment, scale(weight, a), a), scale(weight, b), b),
                          scale(weight, add(a, b)), add(a, b));
        weights += weight;
    }
    return tensorScale(1 / (12 * weights), moment);
}

// Over a tetrahedron (0, a, b, c), the mean of xx is (aa + bb + cc + ss)/20, with s = a + b + c.
static Tensor pyramidMoment(const Mesh *mesh, int face, Vector apex)
{
    const Vector c = subtract(meanOfFace(mesh->poly, face), apex);
    Tensor moment = {0};
    for (int k = 0; k < cornerCount(mesh->poly, face); k++) {
        const Vector a = subtract(corner(mesh->poly, face, k), apex),
                     b = subtract(corner(mesh->poly, face, k + 1), apex), s = add(add(a, b), c);
        moment = tensorAddScaled(moment, dot(cross(a, b), c) / 120,
                                 addOuter(addOuter(addOuter(outer(a, a), b, b), c, c), s, s));
    }
    return moment;
}

Tensor *cellSpreads(const Mesh *mesh)
{
    const PolyMesh *poly = mesh->poly;
    Tensor *spreads = NEW(Tensor, poly->nCells);
    for (int f = 0; f < poly->nFaces; f++)
        for (int side = 0; side <= (f < poly->nInternalFaces); side++) {
            const int c = side ? poly->neighbour[f] : poly->owner[f];
            spreads[c] = tensorAddScaled(spreads[c], (side ? -1 : 1) / mesh->volume[c],
                                         pyramidMoment(mesh, f, mesh->cellCentre[c]));
        }
    return spreads;
}

bool isCollapsed(const Mesh *mesh, int face)
{
    const double area = magnitude(mesh->faceArea[face]),
                 volume = mesh->volume[mesh->poly->owner[face]];
    return area * area * area < 1e-30 * volume * volume;
}

typedef struct {
    Vector mean, closure;
    double nFaces, surface;
} CellSums;

static int cellBeside(const PolyMesh *poly, int face, int side)
{
    return side == 0 ? poly->owner[face] : poly->neighbour[face];
}

static int sideCount(const PolyMesh *poly, int face)
{
    return face < poly->nInternalFaces ? 2 : 1;
}

static CellSums *sumFaces(const Mesh *mesh)
{
    const PolyMesh *poly = mesh->poly;
    CellSums *sums = NEW(CellSums, poly->nCells);
    for (int f = 0; f < poly->nFaces; f++)
        for (int side = 0; side < sideCount(poly, f); side++) {
            CellSums *sum = &sums[cellBeside(poly, f, side)];
            *sum = (CellSums){add(sum->mean, mesh->faceCentre[f]),
                              addScaled(sum->closure, 1 - 2 * side, mesh->faceArea[f]),
                              sum->nFaces + 1, sum->surface + magnitude(mesh->faceArea[f])};
        }
    for (int c = 0; c < poly->nCells; c++)
        sums[c].mean = scale(1 / fmax(sums[c].nFaces, 1), sums[c].mean);
    return sums;
}

static void checkCell(const Mesh *mesh, int cell, const CellSums *sum)
{
    const Place place = {mesh->poly->folder, 0};
    if (sum->nFaces < 4 || !(magnitude(sum->closure) <= 1e-6 * sum->surface))
        failAt(place,
               "the cell at %s is not closed: a face is missing or points the wrong way. Run "
               "checkMesh",
               vectorText(sum->mean));
    if (!(mesh->volume[cell] > 0 && isfinite(mesh->volume[cell])))
        failAt(place,
               "the cell at %s is inside out: its volume is %g. Check the order of the block's "
               "vertices, or a mirrored scaling, and run checkMesh",
               vectorText(sum->mean), mesh->volume[cell]);
}

// From pyramids that meet at the mean of the face centres.
static void measureCells(Mesh *mesh)
{
    const PolyMesh *poly = mesh->poly;
    CellSums *sums = sumFaces(mesh);
    for (int f = 0; f < poly->nFaces; f++)
        for (int side = 0; side < sideCount(poly, f); side++) {
            const int c = cellBeside(poly, f, side);
            const Vector height = subtract(mesh->faceCentre[f], sums[c].mean);
            const double volume = (1 - 2 * side) * dot(mesh->faceArea[f], height) / 3;
            mesh->volume[c] += volume;
            mesh->cellCentre[c] = addScaled(mesh->cellCentre[c], 0.75 * volume, height);
        }
    for (int c = 0; c < poly->nCells; c++) {
        checkCell(mesh, c, &sums[c]);
        mesh->cellCentre[c] = addScaled(sums[c].mean, 1 / mesh->volume[c], mesh->cellCentre[c]);
    }
    release(sums);
}

static double boxDiagonal(const PolyMesh *poly)
{
    double box[6] = {-INFINITY, -INFINITY, -INFINITY, -INFINITY, -INFINITY, -INFINITY};
    for (int p = 0; p < poly->nPoints; p++)
        for (int i = 0; i < 3; i++) {
            box[i] = fmax(box[i], poly->points[p].c[i]);
            box[3 + i] = fmax(box[3 + i], -poly->points[p].c[i]);
        }
    maxOverRanks(box, 6);
    return magnitude((Vector){{box[0] + box[3], box[1] + box[4], box[2] + box[5]}});
}

// Twins must face each other, and all of a patch's must be the same shift apart.
static void checkTwins(const Mesh *mesh, const Patch *patch, const Vector *twinArea)
{
    const PolyMesh *poly = mesh->poly;
    const int first = patch->start - poly->nInternalFaces;
    const Patch *named = patch->kind == PATCH_PROCESSOR && patch->partner >= 0
                             ? &poly->patches[patch->partner]
                             : patch;
    const Vector shift =
        named->kind == PATCH_CYCLIC && patch->size > 0 ? mesh->twinOffset[first] : (Vector){0};
    for (int i = 0; i < patch->size; i++) {
        const Vector area = mesh->faceArea[patch->start + i], offset = mesh->twinOffset[first + i];
        const double error =
            fmin(magnitude(subtract(offset, shift)), magnitude(add(offset, shift)));
        if (magnitude(add(area, twinArea[first + i])) > 0.01 * magnitude(area) ||
            error > 0.01 * sqrt(magnitude(area)))
            failAt(named->place, "the face at %s of patch '%s' does not match its twin. %s",
                   vectorText(mesh->faceCentre[patch->start + i]), named->name,
                   named->kind == PATCH_CYCLIC
                       ? "solidFoam joins only translational cyclics, not rotational ones"
                       : "Decompose again");
    }
}

// Rounded points tilt single faces at random, but a small rotation tilts them all the same way.
static void checkParallel(const Mesh *mesh, const Vector *twinArea)
{
    const PolyMesh *poly = mesh->poly;
    for (int p = 0; p < poly->nCommonPatches; p++) {
        double sums[4] = {0};
        for (const Patch *part = poly->patches;
             part < poly->patches + poly->nPatches && poly->patches[p].kind == PATCH_CYCLIC; part++)
            for (int f = part->start;
                 (part->kind == PATCH_PROCESSOR ? part->partner == p : part == &poly->patches[p]) &&
                 f < part->start + part->size;
                 f++) {
                const Vector mismatch = add(mesh->faceArea[f], twinArea[f - poly->nInternalFaces]);
                for (int i = 0; i < 4; i++)
                    sums[i] += i < 3 ? mismatch.c[i] : magnitude(mesh->faceArea[f]);
            }
        sumOverRanks(sums, 4);
        if (magnitude((Vector){{sums[0], sums[1], sums[2]}}) > 2e-4 * sums[3])
            failAt(poly->patches[p].place,
                   "patch '%s' is not parallel to its twin. solidFoam joins only translational "
                   "cyclics, not rotational ones",
                   poly->patches[p].name);
    }
}

static void joinTwins(Mesh *mesh)
{
    const PolyMesh *poly = mesh->poly;
    const int first = poly->nInternalFaces, count = poly->nFaces - first;
    checkProcessorPatches(poly);
    mesh->twinOffset = duplicate(mesh->faceCentre + first, (size_t)count, sizeof(Vector));
    Vector *twinArea = duplicate(mesh->faceArea + first, (size_t)count, sizeof(Vector));
    swapWithTwins(poly, mesh->twinOffset, sizeof(Vector));
    swapWithTwins(poly, twinArea, sizeof(Vector));
    for (int i = 0; i < count; i++)
        mesh->twinOffset[i] = subtract(mesh->faceCentre[first + i], mesh->twinOffset[i]);
    for (int p = 0; p < poly->nPatches; p++)
        if (isCoupled(&poly->patches[p]))
            checkTwins(mesh, &poly->patches[p], twinArea);
    checkParallel(mesh, twinArea);
    release(twinArea);
}

Mesh *newMesh(PolyMesh *poly)
{
    Mesh *mesh = NEW(Mesh, 1);
    *mesh = (Mesh){.poly = poly,
                   .faceArea = NEW(Vector, poly->nFaces),
                   .faceCentre = NEW(Vector, poly->nFaces),
                   .cellCentre = NEW(Vector, poly->nCells),
                   .volume = NEW(double, poly->nCells)};
    mesh->nCellsInAll = globalSum(poly->nCells);
    if (mesh->nCellsInAll == 0)
        failAt((Place){poly->folder, 0},
               "the mesh has no cells. Run blockMesh, or another mesher, again");
    mesh->size = boxDiagonal(poly);
    // Geometry takes the sixth power of a length.
    if (!(mesh->size <= 1e30))
        failAt((Place){poly->folder, 0},
               "the mesh's points lie more than 1e30 m apart. Make the mesh again");
    for (int f = 0; f < poly->nFaces; f++)
        measureFace(mesh, f);
    measureCells(mesh);
    joinTwins(mesh);
    mesh->space = findSpace(mesh);
    return mesh;
}

Mesh *shareMesh(const Case *foamCase, PolyMesh *poly, bool mayRenumber)
{
    splitBafflePoints(poly, foamCase->decomposed);
    const bool renumbers = mayRenumber && isScattered(poly);
    return newMesh((rankCount() > 1 || renumbers) && !foamCase->decomposed
                       ? takeShare(poly, renumbers)
                       : poly);
}

Mesh *readMesh(const Case *foamCase, double time, bool mayRenumber)
{
    return shareMesh(foamCase, readPolyMesh(foamCase, time), mayRenumber);
}

Lists listCellFaces(const PolyMesh *poly)
{
    const int nSides = poly->nFaces + poly->nInternalFaces;
    Lists lists = {NEW(int, poly->nCells + 2), NEW(int, nSides)};
    for (int f = 0; f < nSides; f++)
        lists.start[(f < poly->nFaces ? poly->owner[f] : poly->neighbour[f - poly->nFaces]) + 2]++;
    for (int c = 0; c < poly->nCells; c++)
        lists.start[c + 2] += lists.start[c + 1];
    for (int f = 0; f < nSides; f++)
        lists.items[lists.start[(f < poly->nFaces ? poly->owner[f]
                                                  : poly->neighbour[f - poly->nFaces]) +
                                1]++] = f % poly->nFaces;
    return lists;
}

double faceWidth(const Mesh *mesh, int face)
{
    return sqrt(12 * largestEigenvalue(pushForward(mesh->space.projector, faceSpread(mesh, face))));
}
