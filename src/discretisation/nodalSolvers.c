#include "discretisation/nodalSolvers.h"

#include "core/memory.h"

static int *findAliases(const Mesh *mesh)
{
    const PolyMesh *poly = mesh->poly;
    int *alias = NEW(int, poly->nPoints + poly->nFaces);
    for (int site = 0; site < poly->nPoints + poly->nFaces; site++)
        alias[site] = site;
    for (bool changed = mesh->space.nDimensions < 3; changed;) {
        changed = false;
        for (int f = 0; f < poly->nFaces; f++)
            for (int k = poly->faceStart[f], last = poly->faceStart[f + 1] - 1;
                 k < poly->faceStart[f + 1]; last = k++) {
                const int a = poly->facePoints[last], b = poly->facePoints[k];
                const Vector edge = subtract(poly->points[a], poly->points[b]);
                if (alias[a] == alias[b] ||
                    magnitude(inSpace(&mesh->space, edge)) > 0.1 * magnitude(edge))
                    continue;
                alias[a] = alias[b] = alias[a] < alias[b] ? alias[a] : alias[b];
                changed = true;
            }
    }
    return alias;
}

// A wedge's quadrilateral on the axis has only three faces, but it is no triangle.
static bool *findSimplices(const Discretisation *d)
{
    const PolyMesh *poly = d->mesh->poly;
    const int n = d->mesh->space.nDimensions;
    int *nFaces = countFaces(d);
    bool *isSimplex = NEW(bool, localCount(d->halo));
    for (int c = 0; c < d->nCells; c++)
        isSimplex[c] = n > 1 && nFaces[c] == n + 1;
    for (int f = poly->nInternalFaces; f < poly->nFaces; f++)
        for (int k = poly->faceStart[f]; k < poly->faceStart[f + 1]; k++)
            isSimplex[poly->owner[f]] &= !isOnAxis(d->mesh, poly->points[poly->facePoints[k]]);
    updateGhosts(d->halo, isSimplex, sizeof *isSimplex);
    release(nFaces);
    return isSimplex;
}

// In the order in which the cells come to them.
static int numberSites(const Discretisation *d, NodalSolvers *points)
{
    const PolyMesh *poly = d->mesh->poly;
    int count = 0;
    for (int site = 0; site < poly->nPoints + poly->nFaces; site++)
        points->slot[site] = -1;
    const Incidence incidence = findIncidence(d);
    for (int i = 0; i < incidence.start[d->nCells]; i++) {
        const int point = incidence.points[i] < 0 ? ~incidence.points[i] : incidence.points[i],
                  face = d->flux[point].face;
        for (int k = 0; point < d->nFacePoints && k < siteCount(points, poly, face); k++) {
            int *slot = &points->slot[siteOfFace(points, poly, face, k)];
            *slot = *slot < 0 ? count++ : *slot;
        }
    }
    release(incidence.start);
    release(incidence.points);
    return count;
}

typedef struct {
    GlobalId id;
    Vector offset; // from the face's centre
} Twin;

static Vector offsetInFace(const Mesh *mesh, int face, int site)
{
    return inSpace(&mesh->space, subtract(sitePosition(mesh, site), mesh->faceCentre[face]));
}

static GlobalId nearestTwin(const Twin *twins, int count, Vector offset)
{
    const Twin *best = twins;
    for (const Twin *twin = twins; twin < twins + count; twin++)
        if (magnitude(subtract(twin->offset, offset)) < magnitude(subtract(best->offset, offset)))
            best = twin;
    return best->id;
}

// Gives the sites of each coupled face the lower of their own id and their twin's.
static bool lowerIds(const Discretisation *d, const NodalSolvers *points, int most, GlobalId *ids)
{
    const PolyMesh *poly = d->mesh->poly;
    Twin *twins = NEW(Twin, (size_t)(poly->nFaces - poly->nInternalFaces) * (size_t)most);
    bool changed = false;
    for (int pass = 0; pass < 2; pass++) {
        for (const FluxPoint *p = d->flux + d->firstCoupled; p < d->flux + d->firstSurface; p++) {
            Twin *row = twins + (size_t)(p->face - poly->nInternalFaces) * (size_t)most;
            const int count = siteCount(points, poly, p->face);
            for (int k = 0; k < count; k++) {
                const int site = siteOfFace(points, poly, p->face, k);
                const Twin own = {ids[points->slot[site]], offsetInFace(d->mesh, p->face, site)};
                if (pass == 0)
                    row[k] = own;
                else if (nearestTwin(row, count, own.offset) < own.id) {
                    ids[points->slot[site]] = nearestTwin(row, count, own.offset);
                    changed = true;
                }
            }
        }
        if (pass == 0)
            swapWithTwins(poly, twins, (size_t)most * sizeof *twins);
    }
    release(twins);
    return onAnyRank(changed);
}

NodalSolvers findNodalSolvers(const Discretisation *d)
{
    const PolyMesh *poly = d->mesh->poly;
    const int nSites = poly->nPoints + poly->nFaces;
    NodalSolvers points = {NULL, NEW(bool, poly->nFaces), findAliases(d->mesh), NEW(int, nSites)};
    bool *isSimplex = findSimplices(d);
    int most = 1;
    for (int i = 0; i < d->nFacePoints; i++) {
        const FluxPoint *p = &d->flux[i];
        points.isAtFace[p->face] =
            isSimplex[p->left] && (i >= d->firstSurface || isSimplex[p->right]);
        if (i >= d->firstCoupled && i < d->firstSurface && siteCount(&points, poly, p->face) > most)
            most = siteCount(&points, poly, p->face);
    }
    const int count = numberSites(d, &points);
    GlobalId *offsets = rankOffsets(count), *ids = NEW(GlobalId, count);
    for (int i = 0; i < count; i++)
        ids[i] = offsets[thisRank()] + i;
    most = (int)globalMax(most);
    while (lowerIds(d, &points, most, ids))
        continue;
    points.halo = newHalo(offsets, ids, count);
    for (int site = 0; site < nSites; site++)
        if (points.slot[site] >= 0)
            points.slot[site] = localIndex(points.halo, ids[points.slot[site]]);
    for (int site = 0; site < nSites; site++)
        points.slot[site] = points.slot[points.alias[site]];
    release(isSimplex);
    release(offsets);
    release(ids);
    return points;
}
