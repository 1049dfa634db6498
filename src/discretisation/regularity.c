#include "discretisation/regularity.h"

#include "core/memory.h"

// Within these, cellCentred bends as it does on equal cubes.
static const double largestSlant = 10 * PI / 180, largestGrowth = 1.25, largestAspect = 5,
                    largestWarp = 0.01;

typedef enum { IS_REGULAR, IS_LONG, IS_GRADED, IS_SLANTED, IS_NOT_HEXAHEDRAL } Fault;

// Of its corners from its plane, over the distance between its cells.
static double warpOf(const Mesh *mesh, const FluxPoint *p)
{
    const PolyMesh *poly = mesh->poly;
    const int *corners = poly->facePoints + poly->faceStart[p->face];
    return fabs(dot(mesh->faceArea[p->face],
                    subtract(poly->points[corners[0]], poly->points[corners[1]]))) /
           dot(p->area, p->delta);
}

static Fault faultOfFace(const Discretisation *d, const FluxPoint *p)
{
    const PolyMesh *poly = d->mesh->poly;
    if (poly->faceStart[p->face + 1] - poly->faceStart[p->face] != 4)
        return IS_NOT_HEXAHEDRAL;
    if (dot(p->area, p->delta) < cos(largestSlant) * magnitude(p->area) * magnitude(p->delta) ||
        warpOf(d->mesh, p) > largestWarp)
        return IS_SLANTED;
    const double near = fmin(p->leftWeight, 1 - p->leftWeight);
    return p < d->flux + d->firstSurface && 1 - near > largestGrowth * near ? IS_GRADED
                                                                            : IS_REGULAR;
}

// A cell's faces in the solved directions, as flux points; ~p if it is on their right.
typedef struct {
    int count, points[6];
} Sides;

static Sides *listSides(const Discretisation *d)
{
    Sides *sides = NEW(Sides, d->nCells);
    for (int p = 0; p < d->nFacePoints; p++)
        for (int side = 0; side < (p < d->firstCoupled ? 2 : 1); side++) {
            Sides *own = &sides[side ? d->flux[p].right : d->flux[p].left];
            own->points[own->count++ % 6] = side ? ~p : p;
        }
    return sides;
}

static Vector outwardArea(const Discretisation *d, int point)
{
    return scale(point < 0 ? -1 : 1, d->flux[point < 0 ? ~point : point].area);
}

static Fault faultOfCell(const Discretisation *d, const Sides *sides)
{
    if (sides->count != 2 * d->mesh->space.nDimensions)
        return IS_NOT_HEXAHEDRAL;
    double least = INFINITY, most = 0;
    for (int i = 0; i < sides->count; i++) {
        const Vector area = outwardArea(d, sides->points[i]);
        least = fmin(least, dot(area, area));
        most = fmax(most, dot(area, area));
    }
    return most > largestAspect * largestAspect * least ? IS_LONG : IS_REGULAR;
}

// The way on from a cell, straight ahead: its flux point, or -1 if there is none.
static int faceAhead(const Discretisation *d, const Sides *sides, Vector *heading)
{
    for (int i = 0; i < sides->count; i++) {
        const Vector n = unit(outwardArea(d, sides->points[i]));
        if (dot(n, *heading) > 0.8) {
            *heading = n;
            return sides->points[i] < 0 ? ~sides->points[i] : sides->points[i];
        }
    }
    return -1;
}

// A row of cells that has entered one, from a surface.
typedef struct {
    Vector heading;
    int nCrossed;
} Row;

// Follows a row until it has crossed enough cells, meets a surface, which is a fault, or leaves
// this rank. Then it is put in `leaving`, at its boundary face.
static bool endsSoon(const Discretisation *d, const Sides *sides, int cell, Row row, int fewest,
                     Row *leaving)
{
    for (row.nCrossed++; row.nCrossed < fewest; row.nCrossed++) {
        const int point = faceAhead(d, &sides[cell], &row.heading);
        if (point < 0 || point >= d->firstSurface)
            return true;
        const FluxPoint *p = &d->flux[point];
        if (point >= d->firstCoupled) {
            leaving[p->face - d->mesh->poly->nInternalFaces] = row;
            return false;
        }
        cell = p->left == cell ? p->right : p->left;
    }
    return false;
}

// Each material counts as a wall of its own.
static bool hasThinWall(const Discretisation *d, const Sides *sides, int fewest)
{
    const PolyMesh *poly = d->mesh->poly;
    const int nBoundary = poly->nFaces - poly->nInternalFaces;
    Row *leaving = NEW(Row, nBoundary), *entering = NEW(Row, nBoundary);
    bool isThin = false;
    for (const FluxPoint *p = d->flux + d->firstSurface; p < d->flux + d->nFacePoints; p++)
        isThin |= endsSoon(d, sides, p->left, (Row){unit(scale(-1, p->area)), 0}, fewest, leaving);
    for (int round = 1; round < fewest && onAnyRank(d->firstSurface > d->firstCoupled); round++) {
        swapWithTwins(poly, leaving, sizeof *leaving);
        memcpy(entering, leaving, (size_t)nBoundary * sizeof *leaving);
        memset(leaving, 0, (size_t)nBoundary * sizeof *leaving);
        for (int i = 0; i < nBoundary; i++)
            if (entering[i].nCrossed > 0)
                isThin |= endsSoon(d, sides, poly->owner[poly->nInternalFaces + i], entering[i],
                                   fewest, leaving);
    }
    release(leaving);
    release(entering);
    return onAnyRank(isThin);
}

const char *findIrregularity(const Discretisation *d, int fewestAcross)
{
    static const char *const texts[] = {[IS_LONG] = "some cells are long and thin",
                                        [IS_GRADED] = "the cells' size changes quickly",
                                        [IS_SLANTED] = "some cells are slanted or twisted",
                                        [IS_NOT_HEXAHEDRAL] = "not all cells are hexahedra"};
    Sides *sides = listSides(d);
    double worst = IS_REGULAR;
    for (int c = 0; c < d->nCells; c++)
        worst = fmax(worst, faultOfCell(d, &sides[c]));
    for (int p = 0; p < d->nFacePoints && worst < IS_NOT_HEXAHEDRAL; p++)
        worst = fmax(worst, faultOfFace(d, &d->flux[p]));
    const Fault fault = (Fault)globalMax(worst);
    const bool isThin = fault == IS_REGULAR && hasThinWall(d, sides, fewestAcross);
    release(sides);
    return isThin ? format("a wall has fewer than %d cells across it", fewestAcross) : texts[fault];
}
