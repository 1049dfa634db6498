#include "linearAlgebra/condensation.h"

#include <string.h>

#include "core/memory.h"

typedef struct Interior {
    Element own; // whose values are L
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
    GlobalId *ids = NEW(GlobalId, localCount(halo)), *wanted = NULL;
    int nOwned = 0, nWanted = 0, *places = NEW(int, localCount(halo));
    for (int node = 0; node < halo->nOwned; node++)
        nOwned += counts[node] > 1;
    GlobalId *offsets = rankOffsets(nOwned), next = offsets[thisRank()];
    for (int node = 0; node < halo->nOwned; node++)
        ids[node] = counts[node] > 1 ? next++ : -1;
    updateGhosts(halo, ids, sizeof *ids);
    for (int ghost = halo->nOwned; ghost < localCount(halo); ghost++)
        if (ids[ghost] >= 0)
            APPEND(wanted, nWanted, ids[ghost]);
    c->shared.halo = newHalo(offsets, wanted, nWanted);
    c->origin = NEW(int, localCount(c->shared.halo));
    for (int node = 0; node < localCount(halo); node++) {
        places[node] = ids[node] < 0 ? -1 : localIndex(c->shared.halo, ids[node]);
        if (places[node] >= 0)
            c->origin[places[node]] = node;
    }
    void *spent[] = {counts, ids, wanted, offsets};
    for (int i = 0; i < COUNT(spent); i++)
        release(spent[i]);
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

// Lists the element's own nodes and its shared ones. Returns the row of each of its unknowns among
// the shared ones, or the complement of that among its own.
static int *splitNodes(const int *nodes, int count, const int *places, int size, Element *own,
                       Element *shared)
{
    int *ownNodes = NEW(int, 2 * count), *sharedNodes = ownNodes + count,
        *rows = NEW(int, count *size);
    *own = (Element){.nodes = ownNodes};
    *shared = (Element){.nodes = sharedNodes};
    for (int i = 0; i < count; i++) {
        const bool isOwn = places[nodes[i]] < 0;
        const int slot = isOwn ? enterNode(ownNodes, &own->count, nodes[i])
                               : enterNode(sharedNodes, &shared->count, places[nodes[i]]);
        for (int k = 0; k < size; k++)
            rows[i * size + k] = isOwn ? ~(slot * size + k) : slot * size + k;
    }
    return rows;
}

static bool condenseElement(Dense whole, const int *rows, int size, Interior *interior,
                            Element *shared)
{
    const int nOwn = interior->own.count * size, nShared = shared->count * size;
    const Dense K = interior->own.values = newDense(nOwn, nOwn),
                W = interior->coupling = newDense(nOwn, nShared),
                S = shared->values = newDense(nShared, nShared);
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
    for (int e = 0; e < source.count; e++) {
        const int *nodes = NULL, count = source.listNodes(source.context, e, &nodes);
        int *rows = splitNodes(nodes, count, places, size, &c.interiors[e].own, &c.shared.elements[e]);
        const Dense whole = source.findMatrix(source.context, e);
        c.isSingular |= !condenseElement(whole, rows, size, &c.interiors[e], &c.shared.elements[e]);
        release(whole.values);
        release(rows);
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
