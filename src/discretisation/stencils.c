#include "discretisation/stencils.h"

#include "core/memory.h"

typedef struct {
    int *start;
    Link *links;
} Rows;

static Rows faceNeighbours(const Discretisation *d, GlobalId first, const Link *across)
{
    const Mesh *mesh = d->mesh;
    const PolyMesh *poly = mesh->poly;
    Rows rows = {NEW(int, d->nNodes + 2), NULL};
    for (int f = 0; f < poly->nFaces; f++) {
        if (f < poly->nInternalFaces)
            rows.start[poly->neighbour[f] + 2]++;
        if (f < poly->nInternalFaces || across[f - poly->nInternalFaces].id >= 0)
            rows.start[poly->owner[f] + 2]++;
    }
    for (int i = 0; i < d->nNodes; i++)
        rows.start[i + 2] += rows.start[i + 1];
    rows.links = NEW(Link, rows.start[d->nNodes + 1]);
    for (int f = 0; f < poly->nInternalFaces; f++) {
        const int a = poly->owner[f], b = poly->neighbour[f];
        const Vector offset =
            inSpace(&mesh->space, subtract(mesh->cellCentre[b], mesh->cellCentre[a]));
        rows.links[rows.start[a + 1]++] = (Link){first + b, true, offset};
        rows.links[rows.start[b + 1]++] = (Link){first + a, true, scale(-1, offset)};
    }
    for (int f = poly->nInternalFaces; f < poly->nFaces; f++)
        if (across[f - poly->nInternalFaces].id >= 0)
            rows.links[rows.start[poly->owner[f] + 1]++] = across[f - poly->nInternalFaces];
    return rows;
}

static Halo *haloOf(const GlobalId *offsets, const Link *links, int count)
{
    GlobalId *ids = NEW(GlobalId, 0);
    int nIds = 0;
    for (int i = 0; i < count; i++)
        if (links[i].id >= 0 &&
            (links[i].id < offsets[thisRank()] || links[i].id >= offsets[thisRank() + 1]))
            APPEND(ids, nIds, links[i].id);
    Halo *halo = newHalo(offsets, ids, nIds);
    release(ids);
    return halo;
}

// Across cyclic patches one node may appear at several offsets.
static bool isListed(const Link *links, int count, Link link, double nearness)
{
    for (int i = 0; i < count; i++)
        if (links[i].id == link.id && magnitude(subtract(links[i].offset, link.offset)) < nearness)
            return true;
    return false;
}

// A tetrahedron has too few face neighbours for a stable scheme, so it adds theirs. All other
// cells, prisms and triangles too, are more accurate without.
static Rows widen(const Discretisation *d, const Halo *touching, Rows near)
{
    Rows wide = {NEW(int, d->nNodes + 1), NEW(Link, 0)};
    int count = 0;
    for (int c = 0; c < d->nNodes; c++) {
        const int first = count, nNear = near.start[c + 1] - near.start[c];
        const bool isTetrahedron = d->mesh->space.nDimensions == 3 && nNear <= 4;
        for (int i = near.start[c]; i < near.start[c + 1]; i++)
            APPEND(wide.links, count, near.links[i]);
        for (int i = near.start[c]; isTetrahedron && i < near.start[c + 1];
             i++) {
            const int via = localIndex(touching, near.links[i].id);
            const double nearness = 0.1 * magnitude(near.links[i].offset);
            for (int k = near.start[via]; k < near.start[via + 1]; k++) {
                Link link = near.links[k];
                link.offset = add(link.offset, near.links[i].offset);
                if (magnitude(link.offset) > nearness &&
                    !isListed(wide.links + first, count - first, link, nearness))
                    APPEND(wide.links, count, link);
            }
        }
        wide.start[c + 1] = count;
    }
    return wide;
}

// Weights of 1/|d|³ make the gradient second order on a graded line of nodes.
static void weigh(const Discretisation *d, int node, StencilEntry *entries, int count)
{
    Tensor moment = {0};
    for (int i = 0; i < count; i++) {
        const double distance = magnitude(entries[i].offset);
        entries[i].weight = scale(1 / (distance * distance * distance), entries[i].offset);
        moment = addOuter(moment, entries[i].weight, entries[i].offset);
    }
    const double size = trace(moment);
    const Tensor unsolved = tensorAddScaled(spherical(1), -1, d->mesh->space.projector);
    moment = tensorAddScaled(moment, size, unsolved);
    if (node < d->nCells && !(determinant(moment) > 1e-18 * size * size * size))
        failAt((Place){d->mesh->poly->folder, 0},
               "the cell at %s is too flat to have a gradient. Run checkMesh",
               vectorText(d->mesh->cellCentre[node]));
    const Tensor inverseMoment = inverse(moment);
    for (int i = 0; i < count; i++)
        entries[i].weight = apply(inverseMoment, entries[i].weight);
}

static void localise(Discretisation *d, const Halo *touching, Rows rows)
{
    d->stencilStart = NEW(int, localCount(d->halo) + 1);
    d->stencil = NEW(StencilEntry, rows.start[localCount(touching)]);
    for (int node = 0, count = 0; node < localCount(d->halo); node++) {
        const int row = localIndex(touching, globalId(d->halo, node));
        for (int i = row < 0 ? 0 : rows.start[row]; row >= 0 && i < rows.start[row + 1]; i++)
            d->stencil[count++] = (StencilEntry){.node = localIndex(d->halo, rows.links[i].id),
                                                 .isCell = rows.links[i].isCell,
                                                 .offset = rows.links[i].offset};
        d->stencilStart[node + 1] = count;
        if (count > d->stencilStart[node])
            weigh(d, node, d->stencil + d->stencilStart[node], count - d->stencilStart[node]);
    }
}

void buildStencils(Discretisation *d, const GlobalId *offsets, const Link *across)
{
    const PolyMesh *poly = d->mesh->poly;
    Halo *touching = haloOf(offsets, across, poly->nFaces - poly->nInternalFaces);
    Rows near = faceNeighbours(d, offsets[thisRank()], across);
    fetchGhostRows(touching, &near.start, (void **)&near.links, sizeof(Link));
    Rows wide = widen(d, touching, near);
    release(near.start);
    release(near.links);
    fetchGhostRows(touching, &wide.start, (void **)&wide.links, sizeof(Link));
    d->halo = haloOf(offsets, wide.links, wide.start[localCount(touching)]);
    localise(d, touching, wide);
    release(wide.start);
    release(wide.links);
    releaseHalo(touching);
}
