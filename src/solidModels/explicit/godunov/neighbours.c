#include "solidModels/explicit/godunov/neighbours.h"

typedef struct {
    Neighbour *items;
    int count;
} List;

// Across cyclic patches one cell may appear at several offsets.
static void addNeighbour(List *list, const StencilEntry *entry, Vector offset)
{
    bool isNew = entry->isCell;
    for (const Neighbour *n = list->items; n < list->items + list->count; n++)
        isNew &= n->cell != entry->node ||
                 magnitude(addScaled(offset, -2, n->reach)) > 0.01 * magnitude(offset);
    if (isNew)
        APPEND(
            list->items, list->count,
            (Neighbour){entry->node, scale(1 / dot(offset, offset), offset), scale(0.5, offset)});
}

static void addStencil(const Discretisation *d, int cell, Vector offset, List *list)
{
    for (int i = d->stencilStart[cell]; i < d->stencilStart[cell + 1]; i++) {
        const Vector total = add(offset, d->stencil[i].offset);
        if (magnitude(total) > 0.1 * magnitude(offset) &&
            d->materialOf[d->stencil[i].node] == d->materialOf[cell])
            addNeighbour(list, &d->stencil[i], total);
    }
}

// Prisms, pyramids and simplices beside the surface have too few neighbours for a stable scheme, so
// they add the stencils of the cells across their faces. Those come first in their own.
static void listNeighbours(const Discretisation *d, int cell, int nFaces, List *list)
{
    const int n = d->mesh->space.nDimensions;
    list->count = 0;
    addStencil(d, cell, (Vector){0}, list);
    const bool isShort = n == 3 ? nFaces < 6 && list->count < 12 : nFaces == 3 && list->count < 2;
    for (int i = d->stencilStart[cell]; isShort && i < d->stencilStart[cell] + nFaces; i++)
        if (d->stencil[i].isCell && d->materialOf[d->stencil[i].node] == d->materialOf[cell])
            addStencil(d, d->stencil[i].node, d->stencil[i].offset, list);
}

// There is no slope in a direction with no other cells.
static void weighNeighbours(List *list)
{
    Tensor moment = {0};
    for (const Neighbour *n = list->items; n < list->items + list->count; n++)
        moment = addOuter(moment, n->weight, scale(2, n->reach));
    const Tensor solver = pseudoInverse(moment, 1e-3);
    for (Neighbour *n = list->items; n < list->items + list->count; n++)
        n->weight = apply(solver, n->weight);
}

static void linkSurfaceFaces(Godunov *g)
{
    const Discretisation *d = g->solid->d;
    g->firstSurfaceFace = memset(NEW(int, d->nCells), -1, (size_t)d->nCells * sizeof(int));
    g->nextSurfaceFace = NEW(int, d->nSurfaceFaces);
    for (int k = 0; k < d->nSurfaceFaces; k++) {
        int *first = &g->firstSurfaceFace[cellOfNode(d, d->nCells + k)];
        g->nextSurfaceFace[k] = *first;
        *first = k;
    }
}

void findNeighbours(Godunov *g)
{
    const Discretisation *d = g->solid->d;
    int *nFaces = countFaces(d);
    List list = {NEW(Neighbour, 0), 0};
    g->neighbourStart = NEW(int, d->nCells + 1);
    g->neighbours = NEW(Neighbour, 0);
    for (int c = 0; c < d->nCells; c++) {
        listNeighbours(d, c, nFaces[c], &list);
        weighNeighbours(&list);
        g->neighbourStart[c + 1] = g->neighbourStart[c];
        for (int i = 0; i < list.count; i++)
            APPEND(g->neighbours, g->neighbourStart[c + 1], list.items[i]);
    }
    release(list.items);
    release(nFaces);
    linkSurfaceFaces(g);
}
