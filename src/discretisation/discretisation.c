#include "discretisation/discretisation.h"

#include <string.h>

#include "core/memory.h"
#include "discretisation/fluxPoints.h"
#include "discretisation/hybrid/forces.h"
#include "discretisation/stabilisation.h"
#include "discretisation/stencils.h"

static void addSurfaceFace(Discretisation *d, int cell, int face)
{
    int count = d->nSurfaceFaces;
    if (isCollapsed(d->mesh, face))
        return;
    APPEND(d->surfaceCell, count, cell);
    APPEND(d->surfaceFace, d->nSurfaceFaces, face);
}

// The two sides of an internal face come one after the other.
static void cutInterfaces(Discretisation *d, const int *cellMaterials)
{
    const PolyMesh *poly = d->mesh->poly;
    int *beyond = NEW(int, poly->nFaces);
    for (int f = poly->nInternalFaces; f < poly->nFaces; f++)
        beyond[f] = cellMaterials[poly->owner[f]];
    swapWithTwins(poly, beyond + poly->nInternalFaces, sizeof *beyond);
    for (int f = 0; f < poly->nFaces; f++) {
        if (f < poly->nInternalFaces ? !isCutFace(d, cellMaterials, f)
                                     : beyond[f] == cellMaterials[poly->owner[f]] &&
                                           !(d->isLooseFace && d->isLooseFace[f]))
            continue;
        addSurfaceFace(d, poly->owner[f], f);
        if (f < poly->nInternalFaces)
            addSurfaceFace(d, poly->neighbour[f], f);
    }
    release(beyond);
}

static void numberSurfaceFaces(Discretisation *d, const int *cellMaterials)
{
    const PolyMesh *poly = d->mesh->poly;
    d->patchStart = NEW(int, poly->nCommonPatches + 1);
    for (int p = 0; p < poly->nCommonPatches; p++) {
        const Patch *patch = &poly->patches[p];
        for (int f = patch->start; isSurface(patch) && f < patch->start + patch->size; f++)
            addSurfaceFace(d, poly->owner[f], f);
        d->patchStart[p + 1] = d->nSurfaceFaces;
    }
    d->firstInterface = d->nSurfaceFaces;
    if (d->isCut)
        cutInterfaces(d, cellMaterials);
    d->nNodes = d->nCells + d->nSurfaceFaces;
}

static Vector towardsFace(const Mesh *mesh, int cell, int face)
{
    return inSpace(&mesh->space, subtract(mesh->faceCentre[face], mesh->cellCentre[cell]));
}

// A face that is cut leads to its twin's surface node.
static Link *linkCoupledFaces(const Discretisation *d, GlobalId firstId)
{
    const Mesh *mesh = d->mesh;
    const PolyMesh *poly = mesh->poly;
    Link *across = NEW(Link, poly->nFaces - poly->nInternalFaces);
    for (int f = poly->nInternalFaces; f < poly->nFaces; f++)
        across[f - poly->nInternalFaces] = (Link){.id = firstId + poly->owner[f],
                                                  .isCell = true,
                                                  .offset = towardsFace(mesh, poly->owner[f], f)};
    for (int k = d->firstInterface; k < d->nSurfaceFaces; k++)
        if (d->surfaceFace[k] >= poly->nInternalFaces)
            across[d->surfaceFace[k] - poly->nInternalFaces].id = firstId + d->nCells + k;
    swapWithTwins(poly, across, sizeof *across);
    for (const Patch *patch = poly->patches; patch < poly->patches + poly->nPatches; patch++)
        for (int f = patch->start; f < patch->start + patch->size; f++) {
            Link *link = &across[f - poly->nInternalFaces];
            link->offset = subtract(towardsFace(mesh, poly->owner[f], f), link->offset);
            if (!isCoupled(patch))
                link->id = -1;
        }
    return across;
}

static Links findLinks(const Discretisation *d, GlobalId firstId, const int *cellMaterials)
{
    const Mesh *mesh = d->mesh;
    const Links links = {linkCoupledFaces(d, firstId), NEW(Link, d->nSurfaceFaces),
                         NEW(GlobalId, d->nSurfaceFaces - d->firstInterface), cellMaterials};
    for (int k = 0; k < d->nSurfaceFaces; k++)
        links.toSurface[k] = (Link){
            .id = firstId + d->nCells + k,
            .offset = towardsFace(mesh, d->surfaceCell[k], d->surfaceFace[k]),
            .normal =
                unit(inSpace(&mesh->space, areaFrom(mesh, d->surfaceCell[k], d->surfaceFace[k])))};
    for (int k = d->firstInterface; k < d->nSurfaceFaces; k++) {
        const int face = d->surfaceFace[k], boundary = face - mesh->poly->nInternalFaces;
        links.twins[k - d->firstInterface] =
            boundary >= 0
                ? links.across[boundary].id
                : links.toSurface[mesh->poly->owner[face] == d->surfaceCell[k] ? k + 1 : k - 1].id;
        if (boundary >= 0)
            links.across[boundary].id = -1;
    }
    return links;
}

static bool liesBetween(const FluxPoint *p)
{
    return dot(p->area, p->delta) > 1e-9 * magnitude(p->area) * magnitude(p->delta);
}

int findTangledFace(const Discretisation *d)
{
    for (const FluxPoint *p = d->flux; p < d->flux + d->nFacePoints; p++)
        if (!liesBetween(p))
            return p->face;
    return -1;
}

void checkFaces(const Discretisation *d)
{
    const int face = findTangledFace(d->plain);
    if (face >= 0)
        failAt((Place){d->mesh->poly->folder, 0},
               "the face at %s does not lie between its cells' centres: the mesh is tangled or "
               "inside out there, or a cell is concave, which only hybrid volumes allow. Run "
               "checkMesh",
               vectorText(d->mesh->faceCentre[face]));
}

static void addFacePoint(Discretisation *d, int face, int right, Vector delta, bool onSurface)
{
    const Mesh *mesh = d->mesh;
    const int left = onSurface ? cellOfNode(d, right) : mesh->poly->owner[face];
    FluxPoint point = {.left = left,
                       .right = right,
                       .area = inSpace(&mesh->space, areaFrom(mesh, left, face)),
                       .delta = delta,
                       .face = face};
    if (isCollapsed(mesh, face))
        return;
    if (!liesBetween(&point)) {
        d->flux[d->nFlux++] = point;
        return;
    }
    point.leftWeight =
        onSurface
            ? 0
            : fmin(fmax(1 - dot(point.area, towardsFace(mesh, left, face)) / dot(point.area, delta),
                        0),
                   1);
    point.stabilisation =
        stabilisationTensor(&mesh->space, &point, faceSpread(mesh, face), onSurface);
    d->flux[d->nFlux++] = point;
}

// The two wedge faces of a cell add up to an area that points at the axis.
static void addHoopPoints(Discretisation *d)
{
    const PolyMesh *poly = d->mesh->poly;
    FluxPoint *hoop = d->flux + d->nFlux;
    for (int c = 0; c < d->nCells; c++)
        hoop[c] = (FluxPoint){.left = c, .right = c, .leftWeight = 1};
    for (const Patch *patch = poly->patches; patch < poly->patches + poly->nPatches; patch++)
        for (int f = patch->start; patch->kind == PATCH_WEDGE && f < patch->start + patch->size;
             f++)
            hoop[poly->owner[f]].area =
                add(hoop[poly->owner[f]].area, inSpace(&d->mesh->space, d->mesh->faceArea[f]));
    d->nFlux += d->nCells;
}

static void placeFluxPoints(Discretisation *d, const Links *links)
{
    const Mesh *mesh = d->mesh;
    const PolyMesh *poly = mesh->poly;
    d->flux = NEW(FluxPoint, poly->nFaces + d->nSurfaceFaces - d->firstInterface);
    for (int f = 0; f < poly->nInternalFaces; f++)
        if (!isCutFace(d, links->cellMaterials, f))
            addFacePoint(d, f, poly->neighbour[f],
                         inSpace(&mesh->space, subtract(mesh->cellCentre[poly->neighbour[f]],
                                                        mesh->cellCentre[poly->owner[f]])),
                         false);
    d->firstCoupled = d->nFlux;
    for (int f = poly->nInternalFaces; f < poly->nFaces; f++) {
        const Link *link = &links->across[f - poly->nInternalFaces];
        if (link->id >= 0)
            addFacePoint(d, f, localIndex(d->halo, link->id), link->offset, false);
    }
    d->firstSurface = d->nFlux;
    for (int k = 0; k < d->nSurfaceFaces; k++)
        addFacePoint(d, d->surfaceFace[k], d->nCells + k, links->toSurface[k].offset, true);
    d->nFacePoints = d->nFlux;
    if (mesh->space.axisymmetric)
        addHoopPoints(d);
}

// Stretched irregular cells lock in bending, and from about 80 degrees can be unstable.
void warnOfSlantedFaces(const Discretisation *d)
{
    const double limitInDegrees = 70;
    Least cosine = {.value = 1};
    for (const FluxPoint *p = d->flux; p < d->flux + d->nFacePoints; p++)
        keepLeast(&cosine, dot(unit(p->area), unit(p->delta)), d->mesh->cellCentre[p->left]);
    cosine = leastOfAll(cosine);
    const double degrees = acos(cosine.value) * 180 / PI;
    if (degrees > limitInDegrees)
        warnAt((Place){d->mesh->poly->folder, 0},
               "a face of the cell at %s is %.0f degrees from orthogonal. Many such cells make a "
               "solid much too stiff; check the result on a better mesh",
               vectorText(cosine.position), degrees);
}

// Ghosts keep their order, so the stencils' rows do too.
static void moveToHalo(Discretisation *d, Halo *halo)
{
    Halo *old = d->halo;
    int *start = NEW(int, localCount(halo) + 1);
    for (int node = 0; node < localCount(halo); node++) {
        const int row = localIndex(old, globalId(halo, node));
        start[node + 1] = row < 0 ? start[node] : d->stencilStart[row + 1];
    }
    for (int i = 0; i < start[localCount(halo)]; i++)
        d->stencil[i].node = localIndex(halo, globalId(old, d->stencil[i].node));
    for (int i = 0; i < d->nFlux; i++)
        d->flux[i].right = localIndex(halo, globalId(old, d->flux[i].right));
    release(d->stencilStart);
    d->stencilStart = start;
    d->halo = halo;
    releaseHalo(old);
}

void widenHalo(Discretisation *d, const GlobalId *offsets, const GlobalId *ids, int count)
{
    const size_t nOld = (size_t)d->halo->nGhosts;
    GlobalId *all =
        reserve(duplicate(d->halo->ghostIds, nOld, sizeof *all), nOld + (size_t)count, sizeof *all);
    for (int i = 0; i < count; i++)
        all[nOld + (size_t)i] = ids[i];
    moveToHalo(d, newHalo(offsets, all, (int)nOld + count));
    release(all);
}

const Discretisation *plainCopy(const Discretisation *d)
{
    Discretisation *plain = duplicate(d, 1, sizeof *d);
    plain->operations = &fluxPointOperations;
    plain->nPoints = plain->nFlux;
    return plain;
}

// Once the halo is final.
static void assignMaterials(Discretisation *d, const Links *links)
{
    Discretisation *plain = (Discretisation *)d->plain;
    plain->materialOf = d->materialOf = NEW(int, localCount(d->halo));
    plain->twin = d->twin = NEW(int, d->nSurfaceFaces - d->firstInterface);
    for (int node = 0; node < d->nNodes; node++)
        d->materialOf[node] = links->cellMaterials[cellOfNode(d, node)];
    updateGhosts(d->halo, d->materialOf, sizeof(int));
    for (int i = 0; i < d->nSurfaceFaces - d->firstInterface; i++)
        d->twin[i] = localIndex(d->halo, links->twins[i]);
    for (int i = 0; i < plain->nFlux; i++)
        plain->flux[i].material = (unsigned short)d->materialOf[plain->flux[i].left];
    for (int i = 0; d->flux != plain->flux && i < d->nFlux && d->nMaterials > 1; i++)
        d->flux[i].material = (unsigned short)d->materialOf[cellOfPoint(d, i)];
}

Discretisation *newDiscretisation(const Mesh *mesh, Method method, const int *cellMaterials,
                                  int nMaterials, const bool *isLooseFace)
{
    Discretisation *d = NEW(Discretisation, 1);
    *d = (Discretisation){.mesh = mesh,
                          .method = method,
                          .operations =
                              method.volumes == HYBRID ? &hybridOperations : &fluxPointOperations,
                          .nCells = mesh->poly->nCells,
                          .plain = d,
                          .nMaterials = nMaterials,
                          .isCut = (nMaterials > 1 && !method.joinsMaterials) || isLooseFace,
                          .isLooseFace = isLooseFace,
                          .shedVolume = NEW(double, nMaterials),
                          .precedence = NEW(double, nMaterials)};
    numberSurfaceFaces(d, cellMaterials);
    void *draft = d->operations->addNodes(d);
    GlobalId *offsets = rankOffsets(d->nNodes);
    const Links links = findLinks(d, offsets[thisRank()], cellMaterials);
    buildStencils(d, offsets, &links);
    placeFluxPoints(d, &links);
    for (unsigned k = 0; k < 9; k++) {
        const double row = mesh->space.projector.c[k / 3][k / 3],
                     column = mesh->space.projector.c[k % 3][k % 3];
        d->idleGradients |= (unsigned)(fabs(row - column) == 1) << k;
    }
    d->volume = memcpy(NEW(double, d->nNodes), mesh->volume, (size_t)d->nCells * sizeof(double));
    d->operations->build(d, draft, offsets);
    assignMaterials(d, &links);
    release(links.across);
    release(links.toSurface);
    release(links.twins);
    release(offsets);
    return d;
}

Incidence findIncidence(const Discretisation *d)
{
    const int nNodes = localCount(d->halo);
    Incidence incidence = {NEW(int, nNodes + 2), NEW(int, 2 * (size_t)d->nFlux)};
    for (int p = 0; p < d->nFlux; p++) {
        incidence.start[d->flux[p].left + 2]++;
        if (actsOnRight(d, p))
            incidence.start[d->flux[p].right + 2]++;
    }
    for (int node = 0; node < nNodes; node++)
        incidence.start[node + 2] += incidence.start[node + 1];
    for (int p = 0; p < d->nFlux; p++) {
        incidence.points[incidence.start[d->flux[p].left + 1]++] = p;
        if (actsOnRight(d, p))
            incidence.points[incidence.start[d->flux[p].right + 1]++] = ~p;
    }
    return incidence;
}

int *countFaces(const Discretisation *d)
{
    d = d->plain;
    int *counts = NEW(int, d->nCells);
    for (int p = 0; p < d->nFacePoints; p++) {
        counts[d->flux[p].left]++;
        if (p < d->firstCoupled)
            counts[d->flux[p].right]++;
    }
    return counts;
}

double countUnknowns(const Discretisation *d, int perNode)
{
    const int nSingle = d->nodeAxis ? d->nNodes - sampleCount(d) : 0;
    int nCopies = 0;
    for (int node = d->nCells + d->firstInterface; node < sampleCount(d); node++)
        nCopies += isCopy(d, node);
    return globalSum((double)(d->nNodes - d->nTied - nSingle - nCopies) * perNode + nSingle);
}

// A block of a × b × c cells with c ≤ b ≤ a has about 2ab surface faces, so volume over surface
// gives c; a cut is at most c √(cells/c), and a bar's is c².
double estimateFrontSize(const Discretisation *d, int perNode)
{
    const double nCells = d->mesh->nCellsInAll, n = d->mesh->space.nDimensions;
    const double depth =
        fmin(2 * n * nCells / fmax(globalSum(d->firstInterface), 1), pow(nCells, 1 / n));
    return perNode * (n == 3 ? sqrt(nCells * depth) : n == 2 ? depth : 1);
}
