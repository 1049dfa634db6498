#include "linearAlgebra/cholesky.h"

#include <dmumps_c.h>

#include "core/memory.h"
#include "linearAlgebra/sparseMatrix.h"

// As the manual of MUMPS numbers them.
#define ICNTL(i) icntl[(i)-1]
#define INFO(i) info[(i)-1]
#define INFOG(i) infog[(i)-1]
#define RINFOG(i) rinfog[(i)-1]

enum { END = -2, START = -1, ANALYSE = 1, FACTORISE = 2, SOLVE = 3 };
enum { SINGULAR = -10, NOT_POSITIVE = -40 };

struct Cholesky {
    DMUMPS_STRUC_C mumps;
    int nOwned; // of the unknowns
};

static void finish(void *memory)
{
    Cholesky *c = memory;
    c->mumps.job = END;
    dmumps_c(&c->mumps);
}

// Returns MUMPS's status on all ranks, which is negative for an error.
static int call(Cholesky *c, int job)
{
    rollCall();
    c->mumps.job = job;
    dmumps_c(&c->mumps);
    return c->mumps.INFOG(1);
}

static void check(int status)
{
    if (status == -5 || status == -7 || status == -13)
        fail(SOLIDFOAM_SYSTEM_FAILURE, "the direct solver is out of memory. Use more ranks, a "
                                       "coarser mesh, or 'linearSolver multigrid'");
    if (status < 0)
        fail(SOLIDFOAM_SYSTEM_FAILURE, "MUMPS failed with error %d. Try 'linearSolver multigrid'",
             status);
}

// Of one triangle, numbered from one. MUMPS adds those that are repeated.
static void listEntries(const ElementMatrix *m, DMUMPS_STRUC_C *mumps)
{
    const Element *const end = m->elements + m->nElements;
    size_t count = 0;
    for (const Element *e = m->elements; e < end; e++)
        count += (size_t)e->values.nRows * ((size_t)e->values.nRows + 1) / 2;
    mumps->nnz_loc = (MUMPS_INT8)count;
    int *rows = mumps->irn_loc = NEW(int, count), *columns = mumps->jcn_loc = NEW(int, count),
        *ids = NULL;
    double *values = mumps->a_loc = NEW(double, count);
    for (const Element *e = m->elements; e < end; e++) {
        ids = reserve(ids, (size_t)e->values.nRows, sizeof *ids);
        for (int j = 0; j < e->values.nRows; j++) {
            ids[j] = (int)globalId(m->halo, e->nodes[j / m->size]) * m->size + j % m->size + 1;
            for (int i = 0; i <= j; i++) {
                *rows++ = ids[i];
                *columns++ = ids[j];
                *values++ = e->values.values ? *entryOf(e->values, i, j) : 0;
            }
        }
    }
    release(ids);
}

Cholesky *newCholesky(const ElementMatrix *matrix)
{
    checkUnknownCount(matrix->halo, matrix->size);
    Cholesky *c = NEW(Cholesky, 1);
    DMUMPS_STRUC_C *mumps = &c->mumps;
    c->nOwned = matrix->halo->nOwned * matrix->size;
    mumps->sym = mumps->par = 1; // positive definite; the first rank works too
    mumps->comm_fortran = MPI_Comm_c2f(rankCount() > 1 ? currentSession()->comm : MPI_COMM_SELF);
    check(call(c, START));
    onRelease(c, finish);
    mumps->ICNTL(1) = mumps->ICNTL(2) = mumps->ICNTL(3) = mumps->ICNTL(4) = 0; // silent
    mumps->ICNTL(8) = 0; // no scaling, which changes nothing without pivoting
    mumps->ICNTL(13) =
        1; // nor ScaLAPACK, which would stop at a pivot that round-off makes negative
    mumps->ICNTL(14) = 50;                                   // per cent more room than the estimate
    mumps->ICNTL(15) = matrix->size > 1 ? -matrix->size : 0; // orders the nodes, not the unknowns
    mumps->ICNTL(18) = 3;                                    // each rank has some entries
    mumps->n = (int)globalSum(c->nOwned);
    listEntries(matrix, mumps);
    return c;
}

// A negative size counts millions.
static double sizeOf(int size)
{
    return size < 0 ? -1e6 * size : size;
}

bool findFactors(Cholesky *c)
{
    DMUMPS_STRUC_C *mumps = &c->mumps;
    check(call(c, ANALYSE));
    mumps->lwk_user = mumps->INFO(8) < 0 ? mumps->INFO(8) - 1 : mumps->INFO(8);
    mumps->wk_user = NEW(double, sizeOf(mumps->lwk_user));
    const int status = call(c, FACTORISE);
    void *spent[] = {mumps->irn_loc, mumps->jcn_loc, mumps->a_loc};
    for (int i = 0; i < COUNT(spent); i++)
        release(spent[i]);
    mumps->irn_loc = mumps->jcn_loc = NULL;
    mumps->a_loc = NULL;
    if (status == SINGULAR || status == NOT_POSITIVE)
        return false;
    check(status);
    return true;
}

void solveByFactors(Cholesky *c, const double *right, double *solution)
{
    int total = 0;
    double *all = c->mumps.rhs = gatherOnFirstRank(right, c->nOwned, sizeof *right, &total);
    check(call(c, SOLVE));
    scatterFromFirstRank(all, solution, c->nOwned, sizeof *solution);
    release(all);
}

FactorCost estimateFactorCost(const ElementMatrix *matrix, const bool *standsForGroup)
{
    const MemoryMark mark = memoryMark();
    int *groups = NEW(int, localCount(matrix->halo));
    const ElementMatrix pattern = {newHaloOfSubset(matrix->halo, standsForGroup, groups), 1,
                                   NEW(Element, matrix->nElements), matrix->nElements};
    enum { ENTRIES, UNKNOWNS, GROUPS };
    double sums[3] = {0};
    for (int i = 0; i < matrix->nElements; i++) {
        const Element *e = &matrix->elements[i];
        int *nodes = NEW(int, e->count), count = 0;
        for (int k = 0; k < e->count; k++)
            if (standsForGroup[e->nodes[k]])
                nodes[count++] = groups[e->nodes[k]];
        pattern.elements[i] = (Element){nodes, count, {NULL, count, count}};
        sums[ENTRIES] += (double)e->values.nRows * e->values.nRows;
        sums[UNKNOWNS] += e->values.nRows;
        sums[GROUPS] += count;
    }
    sumOverRanks(sums, COUNT(sums));
    Cholesky *c = newCholesky(&pattern);
    check(call(c, ANALYSE));
    const double width = sums[UNKNOWNS] / sums[GROUPS];
    // The factors, half as much again for the fronts, and two copies of the entries.
    const FactorCost cost = {pow(width, 3) * c->mumps.RINFOG(1),
                             12 * width * width * sizeOf(c->mumps.INFOG(20)) + 14 * sums[ENTRIES],
                             sums[ENTRIES]};
    releaseSince(mark);
    return cost;
}
