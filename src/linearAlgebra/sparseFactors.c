#include "linearAlgebra/sparseFactors.h"

#include <dmumps_c.h>
#include <limits.h>
#include <string.h>

#include "core/memory.h"
#include "linearAlgebra/sparseMatrix.h"

// As the manual of MUMPS numbers them.
#define ICNTL(i) icntl[(i)-1]
#define INFO(i) info[(i)-1]
#define INFOG(i) infog[(i)-1]
#define RINFOG(i) rinfog[(i)-1]

enum { END = -2, START = -1, ANALYSE = 1, FACTORISE = 2, SOLVE = 3 };
enum { NO_ROOM_FOR_INDICES = -8, NO_ROOM = -9, SINGULAR = -10, NOT_POSITIVE = -40 };

struct SparseFactors {
    DMUMPS_STRUC_C mumps;
    int nOwned; // of the unknowns
};

static void finish(void *memory)
{
    SparseFactors *c = memory;
    c->mumps.job = END;
    dmumps_c(&c->mumps);
}

// Returns MUMPS's status on all ranks, which is negative for an error.
static int call(SparseFactors *c, int job)
{
    rollCall();
    c->mumps.job = job;
    dmumps_c(&c->mumps);
    return c->mumps.INFOG(1);
}

bool isLackOfMemory(int status)
{
    return status == -5 || status == -7 || status == -13 || status == -19;
}

void failForMemory(void)
{
    fail(SOLIDFOAM_SYSTEM_FAILURE,
         "the linear solver is out of memory. Use more machines or a "
         "coarser mesh; 'linearSolver multigrid' needs less than 'direct'");
}

static void check(int status)
{
    if (isLackOfMemory(status))
        failForMemory();
    if (status < 0)
        fail(SOLIDFOAM_SYSTEM_FAILURE, "MUMPS failed with error %d. Try 'linearSolver multigrid'",
             status);
}

// A negative size counts millions.
static double sizeOf(int size)
{
    return size < 0 ? -1e6 * size : size;
}

static SparseFactors *startMumps(int nOwned, bool isSymmetric)
{
    SparseFactors *c = NEW(SparseFactors, 1);
    DMUMPS_STRUC_C *mumps = &c->mumps;
    c->nOwned = nOwned;
    mumps->sym = isSymmetric; // and so with no pivoting
    mumps->par = 1;           // the first rank works too
    mumps->comm_fortran = MPI_Comm_c2f(rankCount() > 1 ? currentSession()->comm : MPI_COMM_SELF);
    check(call(c, START));
    onRelease(c, finish);
    mumps->ICNTL(1) = mumps->ICNTL(2) = mumps->ICNTL(3) = mumps->ICNTL(4) = 0; // silent
    mumps->ICNTL(8) = 0;   // no scaling, which changes nothing without pivoting
    mumps->ICNTL(13) = 1;  // nor ScaLAPACK, which stops at a pivot that round-off makes negative
    mumps->ICNTL(14) = 50; // per cent more room than the estimate
    mumps->cntl[0] = isSymmetric ? 0 : 1e-6; // of its column, the least pivot: delays cost room
    mumps->n = (int)globalSum(nOwned);
    return c;
}

// The first row of a column that is stored.
static int firstRow(const DMUMPS_STRUC_C *mumps, int column)
{
    return mumps->sym ? column : 0;
}

static size_t entryCount(const ElementMatrix *m, const DMUMPS_STRUC_C *mumps)
{
    size_t count = 0;
    for (const Element *e = m->elements; e < m->elements + m->nElements; e++)
        for (int j = 0; j < e->values.nRows; j++)
            count += (size_t)(e->values.nRows - firstRow(mumps, j));
    return count;
}

// MUMPS numbers from one.
static int unknownOf(const ElementMatrix *m, const Element *e, int row)
{
    return (int)globalId(m->halo, e->nodes[row / m->size]) * m->size + row % m->size + 1;
}

// Each element, or its lower triangle, column by column.
static double *packValues(const ElementMatrix *m, const DMUMPS_STRUC_C *mumps)
{
    double *values = NEW(double, entryCount(m, mumps)), *next = values;
    for (const Element *e = m->elements; e < m->elements + m->nElements; e++)
        for (int j = 0; j < e->values.nRows; j++) {
            const size_t count = (size_t)(e->values.nRows - firstRow(mumps, j));
            memcpy(next, entryOf(e->values, firstRow(mumps, j), j), count * sizeof *next);
            next += count;
        }
    return values;
}

// The places of those values, on each rank. MUMPS adds those that are repeated.
static void listPlaces(const ElementMatrix *m, DMUMPS_STRUC_C *mumps)
{
    mumps->ICNTL(18) = 3;
    mumps->nnz_loc = (MUMPS_INT8)entryCount(m, mumps);
    int *rows = mumps->irn_loc = NEW(int, mumps->nnz_loc),
        *columns = mumps->jcn_loc = NEW(int, mumps->nnz_loc);
    for (const Element *e = m->elements; e < m->elements + m->nElements; e++)
        for (int j = 0; j < e->values.nRows; j++)
            for (int i = firstRow(mumps, j), column = unknownOf(m, e, j); i < e->values.nRows;
                 i++) {
                *rows++ = unknownOf(m, e, i);
                *columns++ = column;
            }
}

// That form is the quicker, but must lie on one rank.
static void listElements(const ElementMatrix *m, DMUMPS_STRUC_C *mumps)
{
    int count = 0;
    mumps->ICNTL(5) = 1;
    APPEND(mumps->eltptr, mumps->nelt, 1);
    for (const Element *e = m->elements; e < m->elements + m->nElements; e++) {
        for (int i = 0; i < e->values.nRows; i++)
            APPEND(mumps->eltvar, count, unknownOf(m, e, i));
        if (e->count > 0)
            APPEND(mumps->eltptr, mumps->nelt, count + 1);
    }
    mumps->nelt--;
}

// With one unknown for each group, and no values.
static ElementMatrix findPattern(const ElementMatrix *matrix, const bool *startsGroup)
{
    int *groups = NEW(int, localCount(matrix->halo));
    const ElementMatrix pattern = {newHaloOfSubset(matrix->halo, startsGroup, groups), 1,
                                   NEW(Element, matrix->nElements), matrix->nElements};
    for (int i = 0; i < matrix->nElements; i++) {
        const Element *e = &matrix->elements[i];
        int *nodes = NEW(int, e->count), count = 0;
        for (int k = 0; k < e->count; k++)
            if (startsGroup[e->nodes[k]])
                nodes[count++] = groups[e->nodes[k]];
        pattern.elements[i] = (Element){nodes, count, {NULL, count, count}};
    }
    return pattern;
}

// The factors, half as much again for the fronts, and a copy of the entries.
static FactorCost findCost(const ElementMatrix *matrix, const ElementMatrix *pattern,
                           const DMUMPS_STRUC_C *analysis)
{
    enum { ENTRIES, UNKNOWNS, GROUPS };
    double sums[3] = {0};
    for (int i = 0; i < matrix->nElements; i++) {
        sums[ENTRIES] += pow(matrix->elements[i].values.nRows, 2);
        sums[UNKNOWNS] += matrix->elements[i].values.nRows;
        sums[GROUPS] += pattern->elements[i].count;
    }
    sumOverRanks(sums, COUNT(sums));
    const double width = sums[UNKNOWNS] / sums[GROUPS];
    return (FactorCost){pow(width, 3) * analysis->RINFOG(1),
                        12 * width * width * sizeOf(analysis->INFOG(20)) + 14 * sums[ENTRIES],
                        sums[ENTRIES]};
}

// On the first rank, gives each unknown its place in the order of its group.
static void spreadOrder(const ElementMatrix *matrix, const bool *startsGroup,
                        const DMUMPS_STRUC_C *analysis, int *order)
{
    int nNodes = 0;
    const bool *starts =
        gatherOnFirstRank(startsGroup, matrix->halo->nOwned, sizeof(bool), &nNodes);
    if (thisRank() > 0)
        return;
    int *next = NEW(int, analysis->n + 2);
    for (int node = 0, group = -1; node < nNodes; node++) {
        group += starts[node];
        next[analysis->sym_perm[group] + 1] += matrix->size;
    }
    for (int place = 0; place <= analysis->n; place++)
        next[place + 1] += next[place];
    for (int i = 0, group = -1; i < nNodes * matrix->size; i++) {
        group += i % matrix->size == 0 && starts[i / matrix->size];
        order[i] = ++next[analysis->sym_perm[group]];
    }
}

SparseFactors *planFactors(const ElementMatrix *matrix, const bool *startsGroup, bool isSymmetric,
                           FactorCost *cost)
{
    checkUnknownCount(matrix->halo, matrix->size);
    SparseFactors *c = startMumps(matrix->halo->nOwned * matrix->size, isSymmetric);
    c->mumps.ICNTL(7) = 1;
    c->mumps.perm_in = NEW(int, thisRank() == 0 ? c->mumps.n : 0);
    const MemoryMark mark = memoryMark();
    if (!startsGroup)
        startsGroup =
            memset(NEW(bool, localCount(matrix->halo)), true, (size_t)localCount(matrix->halo));
    const ElementMatrix pattern = findPattern(matrix, startsGroup);
    SparseFactors *analysis = startMumps(pattern.halo->nOwned, true);
    listPlaces(&pattern, &analysis->mumps);
    check(call(analysis, ANALYSE));
    *cost = findCost(matrix, &pattern, &analysis->mumps);
    cost->operations *= isSymmetric ? 1 : 2;
    cost->bytes *= isSymmetric ? 1 : 2;
    spreadOrder(matrix, startsGroup, &analysis->mumps, c->mumps.perm_in);
    releaseSince(mark);
    return c;
}

void copyEntries(SparseFactors *c, const ElementMatrix *matrix)
{
    if (rankCount() == 1 && entryCount(matrix, &c->mumps) < INT_MAX) {
        listElements(matrix, &c->mumps);
        c->mumps.a_elt = packValues(matrix, &c->mumps);
    } else {
        listPlaces(matrix, &c->mumps);
        c->mumps.a_loc = packValues(matrix, &c->mumps);
    }
}

bool findFactors(SparseFactors *c)
{
    DMUMPS_STRUC_C *mumps = &c->mumps;
    check(call(c, ANALYSE));
    mumps->lwk_user = mumps->INFO(8) < 0 ? mumps->INFO(8) - 1 : mumps->INFO(8);
    mumps->wk_user = NEW(double, sizeOf(mumps->lwk_user));
    const int status = call(c, FACTORISE);
    void *spent[] = {mumps->irn_loc, mumps->jcn_loc, mumps->a_loc, mumps->a_elt};
    for (int i = 0; i < COUNT(spent); i++)
        release(spent[i]);
    mumps->irn_loc = mumps->jcn_loc = NULL;
    mumps->a_loc = mumps->a_elt = NULL;
    // Only the pivots of a matrix that is all but singular outgrow the room.
    if (status == SINGULAR || status == NOT_POSITIVE || status == NO_ROOM ||
        status == NO_ROOM_FOR_INDICES)
        return false;
    check(status);
    return true;
}

void solveByFactors(SparseFactors *c, const double *right, double *solution)
{
    int total = 0;
    double *all = c->mumps.rhs = gatherOnFirstRank(right, c->nOwned, sizeof *right, &total);
    check(call(c, SOLVE));
    scatterFromFirstRank(all, solution, c->nOwned, sizeof *solution);
    release(all);
}

int countNegativePivots(const SparseFactors *c)
{
    return c->mumps.sym ? c->mumps.INFOG(12) : -1;
}
