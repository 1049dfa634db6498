#include "linearAlgebra/elementMatrix.h"

#include <string.h>

#include "core/memory.h"

double *newElementVector(const ElementMatrix *matrix)
{
    return NEW(double, (size_t)localCount(matrix->halo) * (size_t)matrix->size);
}

Lists listElementsOfNodes(const ElementMatrix *matrix)
{
    const int nNodes = localCount(matrix->halo);
    const Element *const end = matrix->elements + matrix->nElements;
    Lists lists = {NEW(int, nNodes + 2), NULL};
    for (const Element *e = matrix->elements; e < end; e++)
        for (int i = 0; i < e->count; i++)
            lists.start[e->nodes[i] + 2]++;
    for (int node = 0; node < nNodes; node++)
        lists.start[node + 2] += lists.start[node + 1];
    lists.items = NEW(int, lists.start[nNodes + 1]);
    for (const Element *e = matrix->elements; e < end; e++)
        for (int i = 0; i < e->count; i++)
            lists.items[lists.start[e->nodes[i] + 1]++] = (int)(e - matrix->elements);
    return lists;
}

void gatherElement(const Element *element, int size, const double *all, double *own)
{
    for (int i = 0; i < element->count; i++)
        for (int k = 0; k < size; k++)
            *own++ = all[(size_t)element->nodes[i] * (size_t)size + (size_t)k];
}

void scatterElement(const Element *element, int size, double factor, const double *own, double *all)
{
    for (int i = 0; i < element->count; i++)
        for (int k = 0; k < size; k++)
            all[(size_t)element->nodes[i] * (size_t)size + (size_t)k] += factor * *own++;
}

void addElementProducts(const ElementMatrix *matrix, double factor, double *x, double *sum)
{
    const size_t nodeBytes = (size_t)matrix->size * sizeof *x;
    double *room = NULL;
    updateGhosts(matrix->halo, x, nodeBytes);
    memset((char *)sum + (size_t)matrix->halo->nOwned * nodeBytes, 0,
           (size_t)matrix->halo->nGhosts * nodeBytes);
    for (const Element *e = matrix->elements; e < matrix->elements + matrix->nElements; e++) {
        const int n = e->values.nRows;
        room = memset(reserve(room, 2 * (size_t)n, sizeof *room), 0, 2 * (size_t)n * sizeof *room);
        gatherElement(e, matrix->size, x, room);
        addColumns(e->values, 0, n, room, room + n);
        scatterElement(e, matrix->size, factor, room + n, sum);
    }
    release(room);
    sumGhosts(matrix->halo, sum, matrix->size);
}

int *countNeighbours(const ElementMatrix *matrix)
{
    const Halo *halo = matrix->halo;
    int *result = NEW(int, 2 * (size_t)halo->nOwned);
    const MemoryMark mark = memoryMark();
    const Lists elementsOf = listElementsOfNodes(matrix);
    int *lastRow = NEW(int, localCount(halo));
    double(*counts)[2] = allocate((size_t)localCount(halo), sizeof *counts);
    for (int row = 0; row < localCount(halo); row++)
        for (int k = elementsOf.start[row]; k < elementsOf.start[row + 1]; k++) {
            const Element *e = &matrix->elements[elementsOf.items[k]];
            for (const int *column = e->nodes; column < e->nodes + e->count; column++) {
                const bool isNew = lastRow[*column] != row + 1;
                counts[row][0] += isNew && (row >= halo->nOwned || *column < halo->nOwned);
                counts[row][1] += isNew && (row >= halo->nOwned || *column >= halo->nOwned);
                lastRow[*column] = row + 1;
            }
        }
    sumGhosts(halo, (double *)counts, 2);
    const double limits[] = {halo->nOwned, globalSum(halo->nOwned) - halo->nOwned};
    for (int i = 0; i < 2 * halo->nOwned; i++)
        result[i] = (int)fmin(counts[i % halo->nOwned][i / halo->nOwned], limits[i / halo->nOwned]);
    releaseSince(mark);
    return result;
}
