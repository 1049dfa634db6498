#include "discretisation/stencils.h"

#include "core/memory.h"

// Surface faces whose normals differ by more than 40 degrees meet at an edge.
static const double smoothCosine = 0.766;

typedef struct {
    int *start;
    Link *links;
} LinkRows;

// With no room for links, only counts them.
static void enterLink(LinkRows rows, int cell, Link link)
{
    if (rows.links)
        rows.links[rows.start[cell + 1]++] = link;
    else
        rows.start[cell + 2]++;
}

static void enterLinks(const Discretisation *d, GlobalId first, const Links *links, LinkRows rows)
{
    const Mesh *mesh = d->mesh;
    const PolyMesh *poly = mesh->poly;
    for (int f = 0; f < poly->nInternalFaces; f++) {
        const int a = poly->owner[f], b = poly->neighbour[f];
        if (isCutFace(d, links->cellMaterials, f))
            continue;
        const Vector offset =
            inSpace(&mesh->space, subtract(mesh->cellCentre[b], mesh->cellCentre[a]));
        enterLink(rows, a, (Link){.id = first + b, .isCell = true, .offset = offset});
        enterLink(rows, b, (Link){.id = first + a, .isCell = true, .offset = scale(-1, offset)});
    }
    for (int k = 0; k < d->nSurfaceFaces; k++)
        enterLink(rows, d->surfaceCell[k], links->toSurface[k]);
    for (int f = poly->nInternalFaces; f < poly->nFaces; f++)
        if (links->across[f - poly->nInternalFaces].id >= 0)
            enterLink(rows, poly->owner[f], links->across[f - poly->nInternalFaces]);
}

static LinkRows faceNeighbours(const Discretisation *d, GlobalId first, const Links *links)
{
    LinkRows rows = {NEW(int, d->nNodes + 2), NULL};
    enterLinks(d, first, links, rows);
    for (int i = 0; i < d->nNodes; i++)
        rows.start[i + 2] += rows.start[i + 1];
    rows.links = NEW(Link, rows.start[d->nNodes + 1]);
    enterLinks(d, first, links, rows);
    return rows;
}

static Halo *haloOf(const GlobalId *offsets, const Link *links, int count, const GlobalId *others,
                    int nIds)
{
    GlobalId *ids = duplicate(others, (size_t)nIds, sizeof *ids);
    const GlobalId first = offsets[thisRank()], end = offsets[thisRank() + 1];
    for (int i = rankCount() == 1 ? count : 0; i < count; i++)
        if (links[i].id >= 0 && (links[i].id < first || links[i].id >= end))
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

typedef struct {
    const Discretisation *d;
    const Halo *touching; // the cells across coupled faces
    LinkRows near;        // face neighbours, of owned and touching cells
    LinkRows stencils;
    int count; // of the stencils' links
} Builder;

static void addLink(Builder *b, Link link)
{
    APPEND(b->stencils.links, b->count, link);
}

static bool isTetrahedron(const Builder *b, int cell)
{
    return b->d->mesh->space.nDimensions == 3 && b->near.start[cell + 1] - b->near.start[cell] <= 4;
}

// A tetrahedron has too few face neighbours for a stable scheme, so it adds theirs. All other
// cells, prisms and triangles too, are more accurate without.
static void addNeighbours(Builder *b, int cell)
{
    const LinkRows near = b->near;
    const int first = b->count;
    for (int i = near.start[cell]; i < near.start[cell + 1]; i++)
        addLink(b, near.links[i]);
    for (int i = near.start[cell]; isTetrahedron(b, cell) && i < near.start[cell + 1]; i++) {
        const int via = localIndex(b->touching, near.links[i].id);
        const double nearness = 0.1 * magnitude(near.links[i].offset);
        for (int k = near.start[via]; k < near.start[via + 1]; k++) {
            Link link = near.links[k];
            link.offset = add(link.offset, near.links[i].offset);
            if (magnitude(link.offset) > nearness &&
                !isListed(b->stencils.links + first, b->count - first, link, nearness))
                addLink(b, link);
        }
    }
}

// Weights of 1/|d|³ make the gradient second order on a graded line of nodes.
static void weigh(const Mesh *mesh, int cell, Link *links, int count)
{
    Tensor moment = {0};
    for (int i = 0; i < count; i++) {
        const double distance = magnitude(links[i].offset);
        links[i].weight = scale(1 / (distance * distance * distance), links[i].offset);
        moment = addOuter(moment, links[i].weight, links[i].offset);
    }
    const double size = trace(moment);
    moment =
        tensorAddScaled(moment, size, tensorAddScaled(spherical(1), -1, mesh->space.projector));
    if (!(determinant(moment) > 1e-18 * size * size * size))
        failAt((Place){mesh->poly->folder, 0},
               "the cell at %s is too flat to have a gradient. Run checkMesh",
               vectorText(mesh->cellCentre[cell]));
    const Tensor inverseMoment = inverse(moment);
    for (int i = 0; i < count; i++)
        links[i].weight = apply(inverseMoment, links[i].weight);
}

// Appends, for each face that continues the surface from `face`, its cell and then itself. The
// face's offset is from that cell, and its weight is for the gradient along the surface.
static void addContinuations(Builder *b, int cell, Link face)
{
    const int first = b->count;

    Tensor moment = {0};
    for (const Link *via = b->near.links + b->near.start[cell];
         via < b->near.links + b->near.start[cell + 1]; via++) {
        const int row = localIndex(b->touching, via->id);
        for (int k = b->near.start[row]; k < b->near.start[row + 1]; k++) {
            Link next = b->near.links[k];
            if (next.isCell || dot(next.normal, face.normal) < smoothCosine)
                continue;
            const Vector along =
                apply(tangential(face.normal),
                      addScaled(via->offset, 0.5, subtract(next.offset, face.offset)));
            next.weight = scale(1 / dot(along, along), along);
            moment = addOuter(moment, next.weight, along);
            addLink(b, *via);
            addLink(b, next);
        }
    }
    const Tensor solver = softInverse(moment, 1e-4);
    for (int i = first + 1; i < b->count; i += 2)
        b->stencils.links[i].weight = apply(solver, b->stencils.links[i].weight);
}

// The gradient on a surface face b is its cell P's, plus the slope along the surface of u_b − u_P:
// G_P + Σ [(u_b' − u_P') − (u_b − u_P) − G_P·(d' − d)] ⊗ w.
static void addSurfaceStencil(Builder *b, int cell, Link face)
{
    const int first = b->count;
    if (!isTetrahedron(b, cell))
        addContinuations(b, cell, face);
    Tensor carry = spherical(1);
    Link own = {.id = globalId(b->touching, cell)};
    for (Link *pair = b->stencils.links + first; pair < b->stencils.links + b->count; pair += 2) {
        carry = addOuter(carry, pair[1].weight, subtract(face.offset, pair[1].offset));
        pair[0].weight = scale(-1, pair[1].weight);
        own.weight = add(own.weight, pair[1].weight);
    }
    for (int i = b->stencils.start[cell]; i < b->stencils.start[cell + 1]; i++) {
        Link link = b->stencils.links[i];
        link.weight = apply(carry, link.weight);
        own.weight = subtract(own.weight, link.weight);
        addLink(b, link);
    }
    addLink(b, own);
}

static LinkRows ownedStencils(const Discretisation *d, const Halo *touching, LinkRows near,
                              const Link *toSurface)
{
    // Room to spare costs nothing, and growing would copy it all.
    const size_t room = 5 * (size_t)near.start[d->nCells] + 24 * (size_t)d->nSurfaceFaces;
    Builder b = {d, touching, near, {NEW(int, d->nNodes + 1), NEW(Link, room)}, 0};
    for (int node = 0; node < d->nNodes; node++) {
        const int first = b.count;
        if (node < d->nCells) {
            addNeighbours(&b, node);
            weigh(d->mesh, node, b.stencils.links + first, b.count - first);
        } else if (node < sampleCount(d)) {
            addSurfaceStencil(&b, cellOfNode(d, node), toSurface[node - d->nCells]);
        }
        b.stencils.start[node + 1] = b.count;
    }
    return b.stencils;
}

static void localise(Discretisation *d, const Halo *touching, LinkRows rows)
{
    d->stencilStart = NEW(int, localCount(d->halo) + 1);
    d->stencil = NEW(StencilEntry, rows.start[localCount(touching)]);
    for (int node = 0, count = 0; node < localCount(d->halo); node++) {
        const int row = localIndex(touching, globalId(d->halo, node));
        for (int i = row < 0 ? 0 : rows.start[row]; row >= 0 && i < rows.start[row + 1]; i++) {
            const Link *link = &rows.links[i];
            d->stencil[count++] = (StencilEntry){localIndex(d->halo, link->id), link->isCell,
                                                 link->offset, link->weight};
        }
        d->stencilStart[node + 1] = count;
    }
}

void buildStencils(Discretisation *d, const GlobalId *offsets, const Links *links)
{
    const PolyMesh *poly = d->mesh->poly;
    Halo *touching =
        haloOf(offsets, links->across, poly->nFaces - poly->nInternalFaces, links->twins, 0);
    LinkRows near = faceNeighbours(d, offsets[thisRank()], links);
    fetchGhostRows(touching, &near.start, (void **)&near.links, sizeof(Link));
    LinkRows stencils = ownedStencils(d, touching, near, links->toSurface);
    release(near.start);
    release(near.links);
    fetchGhostRows(touching, &stencils.start, (void **)&stencils.links, sizeof(Link));
    d->halo = haloOf(offsets, stencils.links, stencils.start[localCount(touching)], links->twins,
                     d->nSurfaceFaces - d->firstInterface);
    localise(d, touching, stencils);
    release(stencils.start);
    release(stencils.links);
    releaseHalo(touching);
}
