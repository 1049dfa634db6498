#include "linearAlgebra/elementMultigrid.h"

#include <string.h>

#include "core/memory.h"
#include "linearAlgebra/patchSmoother.h"
#include "linearAlgebra/sparseFactors.h"

// Up to so many coarse unknowns, factorising them takes less time than the extra iterations would.
static const double mostFactorised = 1e5;
// Some motions of the coarse nodes may move no fine one. This share of the diagonal holds them.
static const double diagonalShift = 1e-11;

typedef struct {
    const ElementMatrix *matrix;
    CoarseSpace space;
    PatchSmoother *smoother;
    SparseFactors *factors; // of the coarse matrix; or NULL, and then the next solves it
    LinearSolver *coarseSolver;
    double *x, *residual, *correction, *coarseRight, *coarseSolution;
} Cycle;

static int *listCoarseNodes(const Element *fine, const CoarseSpace *space, int *slots, int *count)
{
    int *nodes = NULL;
    for (int i = 0; i < fine->count; i++)
        for (int k = space->start[fine->nodes[i]]; k < space->start[fine->nodes[i] + 1]; k++) {
            const int node = space->nodes[k];
            if (slots[node] < *count && nodes[slots[node]] == node)
                continue;
            slots[node] = *count;
            APPEND(nodes, *count, node);
        }
    return nodes;
}

// PᵀKP. `slots` is room for the place of each coarse node in the result.
static Element coarsenElement(const Element *fine, int size, const CoarseSpace *space, int *slots)
{
    Element coarse = {0};
    coarse.nodes = listCoarseNodes(fine, space, slots, &coarse.count);
    const int n = coarse.count * size;
    coarse.values = newDense(n, n);
    const Dense P = newDense(fine->values.nRows, n), KP = newDense(fine->values.nRows, n);
    for (int i = 0; i < fine->count; i++)
        for (int k = space->start[fine->nodes[i]]; k < space->start[fine->nodes[i] + 1]; k++)
            for (int c = 0; c < size; c++)
                *entryOf(P, i * size + c, slots[space->nodes[k]] * size + c) += space->weights[k];
    addProduct(KP, 1, fine->values, P);
    addTransposedProduct(coarse.values, 1, P, KP);
    release(P.values);
    release(KP.values);
    return coarse;
}

// As one more element for each owned node. A node that nothing follows gets a unit diagonal.
static void addShifts(ElementMatrix *m)
{
    double *diagonal = newElementVector(m);
    for (const Element *e = m->elements; e < m->elements + m->nElements; e++)
        for (int i = 0; i < e->values.nRows; i++)
            diagonal[e->nodes[i / m->size] * m->size + i % m->size] += *entryOf(e->values, i, i);
    sumGhosts(m->halo, diagonal, m->size);
    for (int node = 0; node < m->halo->nOwned; node++) {
        const Element shift = {duplicate(&node, 1, sizeof node), 1, newDense(m->size, m->size)};
        for (int c = 0; c < m->size; c++) {
            const double value = diagonal[node * m->size + c];
            *entryOf(shift.values, c, c) = value > 0 ? diagonalShift * value : 1;
        }
        APPEND(m->elements, m->nElements, shift);
    }
}

static void prepareCoarseSolver(Cycle *c)
{
    const ElementMatrix *fine = c->matrix;
    const CoarseSpace *space = &c->space;
    const MemoryMark mark = memoryMark();
    ElementMatrix coarse = {space->halo, fine->size, NEW(Element, fine->nElements),
                            fine->nElements};
    int *slots = NEW(int, localCount(space->halo));
    for (int e = 0; e < fine->nElements; e++)
        coarse.elements[e] = coarsenElement(&fine->elements[e], fine->size, space, slots);
    addShifts(&coarse);
    const MemoryMark end = memoryMark();
    if (globalSum(space->halo->nOwned) * fine->size < mostFactorised) {
        c->factors = planFactors(&coarse, NULL, true, &(FactorCost){0});
        copyEntries(c->factors, &coarse);
    }
    if (!c->factors || !findFactors(c->factors)) {
        c->factors = NULL;
        c->coarseSolver =
            newElementSolver(&coarse, (LinearSetup){SOLVE_ONE_CYCLE, NULL}, space->positions);
    }
    releaseBetween(mark, end);
}

// Adds Pᵀ fine to the coarse vector, or P coarse to the fine one.
static void transfer(const Cycle *c, bool isDownward, double *fine, double *coarse)
{
    const size_t size = (size_t)c->matrix->size;
    for (int node = 0; node < c->matrix->halo->nOwned; node++)
        for (int k = c->space.start[node]; k < c->space.start[node + 1]; k++) {
            double *here = fine + (size_t)node * size,
                   *there = coarse + (size_t)c->space.nodes[k] * size;
            for (size_t i = 0; i < size; i++)
                (isDownward ? there : here)[i] +=
                    c->space.weights[k] * (isDownward ? here : there)[i];
        }
}

static size_t ownedBytes(const Cycle *c)
{
    return (size_t)c->matrix->halo->nOwned * (size_t)c->matrix->size * sizeof(double);
}

static void correctCoarsely(const Cycle *c)
{
    const size_t nodeBytes = (size_t)c->matrix->size * sizeof(double);
    memset(c->coarseRight, 0, (size_t)localCount(c->space.halo) * nodeBytes);
    transfer(c, true, c->residual, c->coarseRight);
    sumGhosts(c->space.halo, c->coarseRight, c->matrix->size);
    if (c->factors)
        solveByFactors(c->factors, c->coarseRight, c->coarseSolution);
    else
        solveLinear(c->coarseSolver, c->coarseRight, c->coarseSolution, 0);
    updateGhosts(c->space.halo, c->coarseSolution, nodeBytes);
    memset(c->correction, 0, ownedBytes(c));
    transfer(c, false, c->correction, c->coarseSolution);
    addElementProducts(c->matrix, -1, c->correction, c->residual);
    for (size_t i = 0; i < ownedBytes(c) / sizeof(double); i++)
        c->x[i] += c->correction[i];
}

static void precondition(void *context, const double *right, double *solution)
{
    const Cycle *c = context;
    memcpy(c->residual, right, ownedBytes(c));
    memset(c->x, 0, ownedBytes(c));
    sweepPatches(c->smoother, true, c->x, c->residual);
    correctCoarsely(c);
    sweepPatches(c->smoother, false, c->x, c->residual);
    memcpy(solution, c->x, ownedBytes(c));
}

static void multiplyElements(void *context, const double *vector, double *result)
{
    const Cycle *c = context;
    memcpy(c->x, vector, ownedBytes(c));
    memset(c->residual, 0, ownedBytes(c));
    addElementProducts(c->matrix, 1, c->x, c->residual);
    memcpy(result, c->residual, ownedBytes(c));
}

LinearOperator newElementMultigrid(const ElementMatrix *matrix, CoarseSpace space)
{
    const ElementMatrix coarse = {space.halo, matrix->size, NULL, 0};
    Cycle *c = NEW(Cycle, 1);
    *c = (Cycle){matrix,
                 space,
                 .x = newElementVector(matrix),
                 .residual = newElementVector(matrix),
                 .correction = newElementVector(matrix),
                 .coarseRight = newElementVector(&coarse),
                 .coarseSolution = newElementVector(&coarse)};
    prepareCoarseSolver(c);
    c->smoother = newPatchSmoother(matrix);
    return (LinearOperator){matrix->halo->nOwned * matrix->size, c, multiplyElements, precondition,
                            NULL};
}
