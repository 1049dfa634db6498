#include "linearAlgebra/patchSmoother.h"

#include <string.h>

#include "core/memory.h"
#include "core/quad.h"

// Nodes that come in sequence both in a patch and in another element, as those of a face do.
typedef struct {
    int element, first, firstThere, count;
} Overlap;

typedef struct {
    double *inverse; // its lower triangle, column by column; zero for ghosts
    int firstOverlap;
    bool isSeen; // other ranks have ghosts of its nodes
} ElementPatch;

struct PatchSmoother {
    const ElementMatrix *matrix;
    ElementPatch *patches; // one more than the elements
    Overlap *overlaps;
    int nOverlaps;
    ElementMatrix boundary; // the elements that have ghosts
    double *change, *room;
    int mostRows;
};

static int placeOfNode(const Element *element, int node)
{
    int place = 0;
    while (element->nodes[place] != node)
        place++;
    return place;
}

static void findOverlaps(PatchSmoother *s, Lists elementsOf, int index)
{
    const Element *patch = &s->matrix->elements[index];
    for (int i = 0; i < patch->count; i++)
        for (int k = elementsOf.start[patch->nodes[i]];
             patch->nodes[i] < s->matrix->halo->nOwned && k < elementsOf.start[patch->nodes[i] + 1];
             k++) {
            const int other = elementsOf.items[k],
                      there = placeOfNode(&s->matrix->elements[other], patch->nodes[i]);
            Overlap *last = s->nOverlaps > s->patches[index].firstOverlap
                                ? &s->overlaps[s->nOverlaps - 1]
                                : NULL;
            if (other == index)
                continue;
            if (last && last->element == other && last->first + last->count == i &&
                last->firstThere + last->count == there)
                last->count++;
            else
                APPEND(s->overlaps, s->nOverlaps, (Overlap){other, i, there, 1});
        }
    s->patches[index + 1].firstOverlap = s->nOverlaps;
}

// For each owned unknown, a diagonal that is no less than what other ranks' elements add to A.
static double *boundOtherRanks(const ElementMatrix *m)
{
    double *bounds = newElementVector(m);
    for (const Element *e = m->elements; m->halo->nGhosts > 0 && e < m->elements + m->nElements;
         e++)
        for (int j = 0; j < e->values.nRows; j++)
            for (int i = 0; e->nodes[j / m->size] >= m->halo->nOwned && i < e->values.nRows; i++)
                if (e->nodes[i / m->size] >= m->halo->nOwned)
                    bounds[(size_t)e->nodes[j / m->size] * (size_t)m->size +
                           (size_t)(j % m->size)] +=
                        fabs(*entryOf(e->values, i, j)) *
                        sqrt(*entryOf(e->values, j, j) / *entryOf(e->values, i, i));
    sumGhosts(m->halo, bounds, m->size);
    return bounds;
}

static void addOverlaps(const PatchSmoother *s, int index, Dense block)
{
    const int size = s->matrix->size;
    const Overlap *first = s->overlaps + s->patches[index].firstOverlap,
                  *end = s->overlaps + s->patches[index + 1].firstOverlap;
    for (const Overlap *a = first; a < end; a++)
        for (const Overlap *b = first; b < end; b++)
            for (int j = 0; a->element == b->element && j < b->count * size; j++)
                for (int i = 0; i < a->count * size; i++)
                    *entryOf(block, a->first * size + i, b->first * size + j) +=
                        *entryOf(s->matrix->elements[a->element].values, a->firstThere * size + i,
                                 b->firstThere * size + j);
}

static size_t packedSize(const Element *e)
{
    return (size_t)e->values.nRows * ((size_t)e->values.nRows + 1) / 2;
}

// `room` is for its whole matrix.
static void invertPatch(const PatchSmoother *s, int index, const double *bounds, double *room)
{
    const ElementMatrix *m = s->matrix;
    const Element *e = &m->elements[index];
    const int n = e->values.nRows;
    double *packed = s->patches[index].inverse;
    const Dense block = {memcpy(room, e->values.values, (size_t)n * (size_t)n * sizeof *room), n,
                         n};
    addOverlaps(s, index, block);
    gatherElement(e, m->size, bounds, s->room);
    for (int j = 0; j < n; j++) {
        *entryOf(block, j, j) += s->room[j];
        for (int i = 0; e->nodes[j / m->size] >= m->halo->nOwned && i < n; i++)
            *entryOf(block, i, j) = *entryOf(block, j, i) = i == j;
    }
    if (factorise(block)) {
        invertFactorised(block);
        for (int j = 0, k = 0; j < n; j++)
            for (int i = j; i < n; i++)
                packed[k++] = e->nodes[j / m->size] < m->halo->nOwned ? *entryOf(block, i, j) : 0;
    }
}

static void invertPatches(PatchSmoother *s)
{
    const ElementMatrix *m = s->matrix;
    size_t total = 0;
    for (int index = 0; index < m->nElements; index++)
        total += packedSize(&m->elements[index]);
    double *next = NEW(double, total), *bounds = boundOtherRanks(m),
           *room = NEW(double, s->mostRows * s->mostRows);
    for (int index = 0; index < m->nElements; next += packedSize(&m->elements[index++])) {
        s->patches[index].inverse = next;
        invertPatch(s, index, bounds, room);
    }
    release(bounds);
    release(room);
}

PatchSmoother *newPatchSmoother(const ElementMatrix *matrix)
{
    PatchSmoother *s = NEW(PatchSmoother, 1);
    *s = (PatchSmoother){matrix, NEW(ElementPatch, matrix->nElements + 1), NEW(Overlap, 0),
                         .boundary = {matrix->halo, matrix->size, NULL, 0},
                         .change = newElementVector(matrix)};
    const Lists elementsOf = listElementsOfNodes(matrix);
    for (int index = 0; index < matrix->nElements; index++) {
        const Element *e = &matrix->elements[index];
        bool hasGhosts = false;
        for (int i = 0; i < e->count; i++)
            hasGhosts |= e->nodes[i] >= matrix->halo->nOwned;
        if (hasGhosts)
            APPEND(s->boundary.elements, s->boundary.nElements, *e);
        findOverlaps(s, elementsOf, index);
        s->mostRows = e->values.nRows > s->mostRows ? e->values.nRows : s->mostRows;
    }
    const Halo *halo = matrix->halo;
    for (const int *node = halo->sendItems; node < halo->sendItems + halo->sendStart[rankCount()];
         node++)
        for (int k = elementsOf.start[*node]; k < elementsOf.start[*node + 1]; k++)
            s->patches[elementsOf.items[k]].isSeen = true;
    s->room = NEW(double, 2 * s->mostRows);
    invertPatches(s);
    release(elementsOf.start);
    release(elementsOf.items);
    return s;
}

KERNEL static void multiplyPacked(const double *packed, int n, const double *x,
                                  double *restrict result)
{
    memset(result, 0, (size_t)n * sizeof *result);
    for (int j = 0; j < n; packed += n - j++) {
        double sum = packed[0] * x[j];
#pragma omp simd reduction(+ : sum)
        for (int i = j + 1; i < n; i++) {
            sum += packed[i - j] * x[i];
            result[i] += packed[i - j] * x[j];
        }
        result[j] += sum;
    }
}

// Takes from the residual what a change in some of an element's nodes does to it.
static void subtractColumns(const Element *e, int size, int first, int count, const double *change,
                            double *room, double *residual)
{
    memset(room, 0, (size_t)e->values.nRows * sizeof *room);
    addColumns(e->values, first * size, count * size, change, room);
    scatterElement(e, size, -1, room, residual);
}

static void relaxPatch(const PatchSmoother *s, int index, double *residual)
{
    const Element *elements = s->matrix->elements, *e = &elements[index];
    const int size = s->matrix->size;
    double *change = s->room + s->mostRows;
    gatherElement(e, size, residual, s->room);
    multiplyPacked(s->patches[index].inverse, e->values.nRows, s->room, change);
    scatterElement(e, size, 1, change, s->change);
    subtractColumns(e, size, 0, e->count, change, s->room, residual);
    for (const Overlap *o = s->overlaps + s->patches[index].firstOverlap;
         o < s->overlaps + s->patches[index + 1].firstOverlap; o++)
        subtractColumns(&elements[o->element], size, o->firstThere, o->count,
                        change + o->first * size, s->room, residual);
}

// What the other ranks have changed comes in at the end.
static void joinRanks(const PatchSmoother *s, double *residual)
{
    const ElementMatrix *m = s->matrix;
    updateGhosts(m->halo, s->change, (size_t)m->size * sizeof(double));
    for (const Element *e = s->boundary.elements; e < s->boundary.elements + s->boundary.nElements;
         e++)
        for (int i = 0; i < e->count; i++)
            if (e->nodes[i] >= m->halo->nOwned)
                subtractColumns(e, m->size, i, 1, s->change + (size_t)e->nodes[i] * (size_t)m->size,
                                s->room, residual);
    sumGhosts(m->halo, residual, m->size);
}

static void sweep(PatchSmoother *s, bool isForward, bool areSeen, double *x, double *residual)
{
    const ElementMatrix *m = s->matrix;
    const size_t nOwned = (size_t)m->halo->nOwned * (size_t)m->size;
    memset(s->change, 0, nOwned * sizeof *x);
    memset(residual + nOwned, 0, (size_t)m->halo->nGhosts * (size_t)m->size * sizeof *x);
    for (int i = 0; i < m->nElements; i++) {
        const int index = isForward ? i : m->nElements - 1 - i;
        if (s->patches[index].isSeen == areSeen)
            relaxPatch(s, index, residual);
    }
    for (size_t i = 0; i < nOwned; i++)
        x[i] += s->change[i];
    joinRanks(s, residual);
}

// If both sides of a border moved at once they would overshoot, so the side that owns it waits.
void sweepPatches(PatchSmoother *s, bool isForward, double *x, double *residual)
{
    if (!isForward && rankCount() > 1)
        sweep(s, false, true, x, residual);
    sweep(s, isForward, false, x, residual);
    if (isForward && rankCount() > 1)
        sweep(s, true, true, x, residual);
}
