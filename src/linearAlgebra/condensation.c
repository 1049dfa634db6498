#include "linearAlgebra/condensation.h"

#include <string.h>

#include "core/memory.h"

typedef struct Interior {
    Element own;    // whose values are L
    Dense coupling; // W
} Interior;

static double *countElements(const Halo *halo, ElementSource source)
{
    double *counts = NEW(double, localCount(halo));
    int *latest = NEW(int, localCount(halo)); // element, plus one
    for (int e = 0; e < source.count; e++) {
        const int *nodes = NULL, count = source.listNodes(source.context, e, &nodes);
        for (int i = 0; i < count; i++) {
            counts[nodes[i]] += latest[nodes[i]] != e + 1;
            latest[nodes[i]] = e + 1;
        }
    }
    sumGhosts(halo, counts, 1);
    release(latest);
    return counts;
}

// Sets the shared halo and the origins. Returns each local node's place in that halo, or -1.
static int *numberSharedNodes(Condensation *c, ElementSource source)
{
    const Halo *halo = c->halo;
    double *counts = countElements(halo, source);
    bool *isShared = NEW(bool, localCount(halo));
    int *places = NEW(int, localCount(halo));
    for (int node = 0; node < localCount(halo); node++)
        isShared[node] = counts[node] > 1;
    c->shared.halo = newHaloOfSubset(halo, isShared, places);
    c->origin = NEW(int, localCount(c->shared.halo));
    for (int node = 0; node < localCount(halo); node++)
        if (places[node] >= 0)
            c->origin[places[node]] = node;
    release(counts);
    release(isShared);
    return places;
}

static int enterNode(int *list, int *count, int node)
{
    int slot = 0;
    while (slot < *count && list[slot] != node)
        slot++;
    list[slot] = node;
    *count += slot == *count;
    return slot;
}

// Lists the element's own nodes and its shared ones, in `room` for twice its count. Sets the row of
// each of its unknowns among the shared ones, or the complement of that among its own.
static void splitNodes(const int *nodes, int count, const int *places, int size, int *room,
                       Element *own, Element *shared, int *rows)
{
    *own = (Element){.nodes = room};
    *shared = (Element){.nodes = room + count};
    for (int i = 0; i < count; i++) {
        const bool isOwn = places[nodes[i]] < 0;
        const int slot = isOwn ? enterNode(room, &own->count, nodes[i])
                               : enterNode(room + count, &shared->count, places[nodes[i]]);
        for (int k = 0; k < size; k++)
            rows[i * size + k] = isOwn ? ~(slot * size + k) : slot * size + k;
    }
}

// For all elements together, since many small blocks would be slow to get and to give back.
typedef struct {
    int *nodes, *rows;
    double *interiors, *shared;
} Room;

static Room findRoom(ElementSource source, const int *places, size_t size)
{
    size_t nNodes = 0, most = 0, nInterior = 0, nShared = 0;
    for (int e = 0; e < source.count; e++) {
        const int *nodes = NULL;
        const size_t count = (size_t)source.listNodes(source.context, e, &nodes);
        size_t nOwn = 0;
        for (size_t i = 0; i < count; i++)
            nOwn += places[nodes[i]] < 0;
        nNodes += count;
        most = count > most ? count : most;
        nInterior += nOwn * count;
        nShared += (count - nOwn) * (count - nOwn);
    }
    return (Room){NEW(int, 2 * nNodes), NEW(int, most *size), NEW(double, nInterior *size *size),
                  NEW(double, nShared *size *size)};
}

static bool condenseElement(Dense whole, Room *room, int size, Interior *interior, Element *shared)
{
    const int *rows = room->rows, nOwn = interior->own.count * size, nShared = shared->count * size;
    const Dense K = interior->own.values = takeDense(&room->interiors, nOwn, nOwn),
                W = interior->coupling = takeDense(&room->interiors, nOwn, nShared),
                S = shared->values = takeDense(&room->shared, nShared, nShared);
    for (int j = 0; j < whole.nColumns; j++)
        for (int i = 0; i < whole.nRows; i++)
            if (rows[i] < 0)
                *(rows[j] < 0 ? entryOf(K, ~rows[i], ~rows[j]) : entryOf(W, ~rows[i], rows[j])) +=
                    *entryOf(whole, i, j);
            else if (rows[j] >= 0)
                *entryOf(S, rows[i], rows[j]) += *entryOf(whole, i, j);
    if (!factorise(K))
        return false;
    substituteForward(K, W);
    addTransposedProduct(S, -1, W, W);
    return true;
}

Condensation condense(const Halo *halo, int size, ElementSource source)
{
    Condensation c = {{NULL, size, NEW(Element, source.count), source.count},
                      .halo = halo,
                      .interiors = NEW(Interior, source.count)};
    int *places = numberSharedNodes(&c, source);
    Room room = findRoom(source, places, (size_t)size);
    c.sharedValues = room.shared;
    for (int e = 0; e < source.count; e++) {
        const int *nodes = NULL, count = source.listNodes(source.context, e, &nodes);
        splitNodes(nodes, count, places, size, room.nodes, &c.interiors[e].own,
                   &c.shared.elements[e], room.rows);
        room.nodes += 2 * count;
        c.isSingular |= !condenseElement(source.findMatrix(source.context, e), &room, size,
                                         &c.interiors[e], &c.shared.elements[e]);
    }
    release(places);
    c.isSingular = onAnyRank(c.isSingular);
    return c;
}

// Zeroed room for an element's own unknowns, and then its shared ones.
static double *makeRoom(double *room, Dense coupling)
{
    const size_t count = (size_t)coupling.nRows + (size_t)coupling.nColumns;
    return memset(reserve(room, count, sizeof *room), 0, count * sizeof *room);
}

void reduceRight(const Condensation *c, const double *right, double *reduced, double *solution)
{
    const int size = c->shared.size;
    double *room = NULL;
    memset(solution, 0, (size_t)c->halo->nOwned * (size_t)size * sizeof *solution);
    memset(reduced, 0, (size_t)localCount(c->shared.halo) * (size_t)size * sizeof *reduced);
    gatherElement(&(Element){c->origin, c->shared.halo->nOwned, {0}}, size, right, reduced);
    for (int e = 0; e < c->shared.nElements; e++) {
        const Interior *interior = &c->interiors[e];
        const Dense W = interior->coupling;
        room = makeRoom(room, W);
        const Dense own = {room, W.nRows, 1}, shared = {room + W.nRows, W.nColumns, 1};
        gatherElement(&interior->own, size, right, own.values);
        substituteForward(interior->own.values, own);
        scatterElement(&interior->own, size, 1, own.values, solution);
        addTransposedProduct(shared, 1, W, own);
        scatterElement(&c->shared.elements[e], size, -1, shared.values, reduced);
    }
    release(room);
    sumGhosts(c->shared.halo, reduced, size);
}

void recoverSolution(const Condensation *c, double *reduced, double *solution)
{
    const int size = c->shared.size;
    double *room = NULL;
    updateGhosts(c->shared.halo, reduced, (size_t)size * sizeof *reduced);
    scatterElement(&(Element){c->origin, c->shared.halo->nOwned, {0}}, size, 1, reduced, solution);
    for (int e = 0; e < c->shared.nElements; e++) {
        const Interior *interior = &c->interiors[e];
        const Dense W = interior->coupling;
        room = makeRoom(room, W);
        const Dense own = {room, W.nRows, 1}, shared = {room + W.nRows, W.nColumns, 1};
        gatherElement(&interior->own, size, solution, own.values);
        scatterElement(&interior->own, size, -1, own.values, solution);
        gatherElement(&c->shared.elements[e], size, reduced, shared.values);
        addProduct(own, -1, W, shared);
        substituteBackward(interior->own.values, own);
        scatterElement(&interior->own, size, 1, own.values, solution);
    }
    release(room);
}
