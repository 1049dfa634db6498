#include "discretisation/hybrid/integrationPoints.h"

#include <stdlib.h>

#include "core/memory.h"
#include "discretisation/hybrid/hybrid.h"

// In principal coordinates. Those behind one another, in a 2-D mesh, are one.
static int listCorners(const PolyMesh *poly, const CellFrame *frame, const int *faces, int nFaces,
                       Site *sites)
{
    int count = 0;
    for (const int *face = faces; face < faces + nFaces; face++)
        for (int i = poly->faceStart[*face]; i < poly->faceStart[*face + 1]; i++) {
            const Vector xi = principalCoordinates(frame, poly->points[poly->facePoints[i]]);
            bool isNew = true;
            for (int k = 0; k < count && isNew; k++) {
                const Vector apart = subtract(xi, sites[k].position);
                isNew = dot(apart, apart) > 1e-6;
            }
            if (isNew)
                sites[count++].position = xi;
        }
    return count;
}

// S^(−1/2), with S the corners' spread.
static Tensor findWhitening(const Space *space, const Site *sites, int count, Vector mean)
{
    Tensor spread = {0}, result = {0};
    double squares[3];
    for (int k = 0; k < count; k++) {
        const Vector r = subtract(sites[k].position, mean);
        spread = addOuter(spread, scale(1.0 / count, r), r);
    }
    symmetricEigen(3, (double *)&spread, squares);
    for (int i = 3 - space->nDimensions; i < 3; i++)
        result = addOuter(result, scale(1 / sqrt(squares[i]), rowOf(spread, i)), rowOf(spread, i));
    return result;
}

static void weighByRadius(const Space *space, const CellFrame *frame, Site *site)
{
    if (space->axisymmetric)
        site->volume *= radiusOf(space, site->position) / radiusOf(space, frame->centroid);
}

static int compareSites(const void *a, const void *b)
{
    return compareAlongSkew(((const Site *)a)->position, ((const Site *)b)->position);
}

int placeIntegrationPoints(const Mesh *mesh, int cell, const CellFrame *frame, const int *faces,
                           int nFaces, Site *sites)
{
    const Space *space = &mesh->space;
    const int count = listCorners(mesh->poly, frame, faces, nFaces, sites);
    Vector mean = {0};
    for (int k = 0; k < count; k++)
        mean = addScaled(mean, 1.0 / count, sites[k].position);
    const Tensor whitening = findWhitening(space, sites, count, mean);
    for (Site *site = sites; site < sites + count; site++) {
        const Vector xi = apply(whitening, subtract(site->position, mean));
        *site = (Site){frame->centroid, cell, frame->volume / count};
        for (int i = 0; i < space->nDimensions; i++) {
            const Vector slope = rowOf(frame->axes, i);
            site->position = addScaled(site->position, xi.c[i] / dot(slope, slope), slope);
        }
        weighByRadius(space, frame, site);
    }
    qsort(sites, (size_t)count, sizeof *sites, compareSites);
    return count;
}

// For each cell, whether most of its corners are on the surface.
static bool *findWallCells(const Discretisation *d)
{
    const PolyMesh *poly = d->mesh->poly;
    bool *isInWall = NEW(bool, d->nCells);
    const MemoryMark mark = memoryMark();
    const SharedPoints shared = findSharedPoints(poly);
    const Lists faces = listCellFaces(poly);
    double *nFaces = NEW(double, localCount(shared.halo));
    for (const int *f = d->surfaceFace; f < d->surfaceFace + d->firstInterface; f++)
        for (int i = poly->faceStart[*f]; i < poly->faceStart[*f + 1]; i++)
            nFaces[shared.slot[poly->facePoints[i]]]++;
    sumGhosts(shared.halo, nFaces, 1);
    for (int c = 0; c < d->nCells; c++) {
        int surplus = 0;
        for (const int *f = faces.items + faces.start[c]; f < faces.items + faces.start[c + 1]; f++)
            for (int i = poly->faceStart[*f]; i < poly->faceStart[*f + 1]; i++)
                surplus += nFaces[shared.slot[poly->facePoints[i]]] > 0 ? 1 : -1;
        isInWall[c] = surplus > 0;
    }
    releaseSince(mark);
    return isInWall;
}

// Two of Gauss's points would put the moment of a plastic hinge 15% too high. Two in each half give
// it exactly: those are at (√3 ξ_i + ξ_j)/2, for all pairs. A polyhedron would have too many pairs,
// and takes only ξ_j = ±ξ_i.
static int splitPoints(const Space *space, const CellFrame *frame, const Site *sites, int count,
                       Site *result)
{
    const int nPartners = count <= 8 ? count : 2;
    for (int i = 0; i < count * nPartners; i++) {
        const Vector own = subtract(sites[i / nPartners].position, frame->centroid),
                     other = count <= 8 ? subtract(sites[i % count].position, frame->centroid)
                                        : scale(i % 2 ? 1 : -1, own);
        result[i] = (Site){addScaled(frame->centroid, 0.5, addScaled(other, sqrt(3), own)),
                           sites->cell, frame->volume / (count * nPartners)};
        weighByRadius(space, frame, &result[i]);
    }
    return count * nPartners;
}

void refineIntegrationPoints(Discretisation *d, const bool *isChosen)
{
    bool *isInWall = findWallCells(d);
    Site *sites = NEW(Site, 0);
    int total = 0;
    for (int c = 0, first = 0; c < d->nCells; c++) {
        int count = d->pointStart[c + 1] - first;
        sites = reserve(sites, (size_t)total + 8 * (size_t)count, sizeof *sites);
        memcpy(sites + total, d->sites + first, (size_t)count * sizeof *sites);
        if (isInWall[c] && isChosen[d->materialOf[c]])
            count = splitPoints(&d->mesh->space, hybridCell(d, c).frame, d->sites + first, count,
                                sites + total);
        first = d->pointStart[c + 1];
        d->pointStart[c + 1] = total += count;
    }
    release(isInWall);
    release(d->sites);
    d->sites = sites;
    d->nPoints = total;
}
