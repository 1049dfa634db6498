#include "linearAlgebra/condensation.h"

#include <string.h>

#include "core/memory.h"

typedef struct Interior {
    Element own;    // whose values are the factors of K
    Dense coupling; // W, or K⁻¹C
    Dense rows;     // R; these two only if the matrix is not definite
    int *pivots;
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
    int *nodes, *rows, *pivots;
    double *interiors, *shared;
} Room;

static Room findRoom(ElementSource source, const int *places, size_t size)
{
    size_t nNodes = 0, most = 0, nPivots = 0, nInterior = 0, nShared = 0;
    for (int e = 0; e < source.count; e++) {
        const int *nodes = NULL;
        const size_t count = (size_t)source.listNodes(source.context, e, &nodes);
        size_t own = (size_t)source.nInternal, shared = 0;
        for (size_t i = 0; i < count; i++)
            *(places[nodes[i]] < 0 ? &own : &shared) += size;
        nNodes += count;
        most = own + shared > most ? own + shared : most;
        nPivots += own;
        nInterior += own * (own + (source.isDefinite ? 1 : 2) * shared);
        nShared += shared * shared;
    }
    return (Room){NEW(int, 2 * nNodes), NEW(int, most),
                  source.isDefinite ? NULL : NEW(int, nPivots), NEW(double, nInterior),
                  NEW(double, nShared)};
}

static void splitMatrix(Dense whole, const int *rows, const Interior *interior, Dense shared)
{
    for (int j = 0; j < whole.nColumns; j++) {
        double *own = rows[j] < 0 ? entryOf(interior->own.values, 0, ~rows[j])
                                  : entryOf(interior->coupling, 0, rows[j]),
               *other = rows[j] >= 0       ? entryOf(shared, 0, rows[j])
                        : interior->pivots ? entryOf(interior->rows, 0, ~rows[j])
                                           : NULL;
        for (int i = 0; i < whole.nRows; i++)
            if (rows[i] < 0)
                own[~rows[i]] += *entryOf(whole, i, j);
            else if (other)
                other[rows[i]] += *entryOf(whole, i, j);
    }
}

static bool condenseElement(Dense whole, Room *room, const Condensation *c, Interior *interior,
                            Element *shared)
{
    const int nOwn = interior->own.count * c->shared.size + c->nInternal,
              nShared = shared->count * c->shared.size;
    const Dense K = interior->own.values = takeDense(&room->interiors, nOwn, nOwn),
                W = interior->coupling = takeDense(&room->interiors, nOwn, nShared),
                S = shared->values = takeDense(&room->shared, nShared, nShared);
    for (int i = 1; i <= c->nInternal; i++)
        room->rows[whole.nRows - i] = ~(nOwn - i);
    if (room->pivots) {
        interior->rows = takeDense(&room->interiors, nShared, nOwn);
        interior->pivots = room->pivots;
        room->pivots += nOwn;
    }
    splitMatrix(whole, room->rows, interior, S);
    if (!(interior->pivots ? factoriseGeneral(K, interior->pivots) : factorise(K)))
        return false;
    if (interior->pivots) {
        solveGeneral(K, interior->pivots, W);
        addProduct(S, -1, interior->rows, W);
    } else {
        substituteForward(K, W);
        addTransposedProduct(S, -1, W, W);
    }
    return true;
}

Condensation condense(const Halo *halo, int size, ElementSource source)
{
    Condensation c = {{NULL, size, NEW(Element, source.count), source.count},
                      .halo = halo,
                      .interiors = NEW(Interior, source.count),
                      .nInternal = source.nInternal};
    int *places = numberSharedNodes(&c, source);
    Room room = findRoom(source, places, (size_t)size);
    c.sharedValues = room.shared;
    for (int e = 0; e < source.count; e++) {
        const int *nodes = NULL, count = source.listNodes(source.context, e, &nodes);
        splitNodes(nodes, count, places, size, room.nodes, &c.interiors[e].own,
                   &c.shared.elements[e], room.rows);
        room.nodes += 2 * count;
        c.isSingular |= !condenseElement(source.findMatrix(source.context, e), &room, &c,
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

// Of an element's internal unknowns, in a vector.
static size_t internalStart(const Condensation *c, int element)
{
    return (size_t)c->halo->nOwned * (size_t)c->shared.size +
           (size_t)element * (size_t)c->nInternal;
}

static void gatherOwn(const Condensation *c, int element, const double *all, Dense own)
{
    gatherElement(&c->interiors[element].own, c->shared.size, all, own.values);
    memcpy(own.values + own.nRows - c->nInternal, all + internalStart(c, element),
           (size_t)c->nInternal * sizeof *all);
}

static void scatterOwn(const Condensation *c, int element, double factor, Dense own, double *all)
{
    scatterElement(&c->interiors[element].own, c->shared.size, factor, own.values, all);
    for (int i = 0; i < c->nInternal; i++)
        all[internalStart(c, element) + (size_t)i] +=
            factor * own.values[own.nRows - c->nInternal + i];
}

void reduceRight(const Condensation *c, const double *right, double *reduced, double *solution)
{
    const int size = c->shared.size;
    double *room = NULL;
    memset(solution, 0, internalStart(c, c->shared.nElements) * sizeof *solution);
    memset(reduced, 0, (size_t)localCount(c->shared.halo) * (size_t)size * sizeof *reduced);
    gatherElement(&(Element){c->origin, c->shared.halo->nOwned, {0}}, size, right, reduced);
    for (int e = 0; e < c->shared.nElements; e++) {
        const Interior *interior = &c->interiors[e];
        const Dense W = interior->coupling;
        room = makeRoom(room, W);
        const Dense own = {room, W.nRows, 1}, shared = {room + W.nRows, W.nColumns, 1};
        gatherOwn(c, e, right, own);
        if (interior->pivots) {
            solveGeneral(interior->own.values, interior->pivots, own);
            addProduct(shared, 1, interior->rows, own);
        } else {
            substituteForward(interior->own.values, own);
            addTransposedProduct(shared, 1, W, own);
        }
        scatterOwn(c, e, 1, own, solution);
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
        gatherOwn(c, e, solution, own);
        scatterOwn(c, e, -1, own, solution);
        gatherElement(&c->shared.elements[e], size, reduced, shared.values);
        addProduct(own, -1, W, shared);
        if (!interior->pivots)
            substituteBackward(interior->own.values, own);
        scatterOwn(c, e, 1, own, solution);
    }
    release(room);
}
