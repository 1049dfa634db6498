#include "linearAlgebra/condensedFactors.h"

#include <string.h>

#include "core/memory.h"
#include "linearAlgebra/sparseFactors.h"

struct CondensedFactors {
    Condensation condensation;
    SparseFactors *factors;   // NULL if no node is shared
    double *right, *solution; // on the shared nodes
    MemoryMark first, last;
};

CondensedFactors *newCondensedFactors(const Halo *halo, int size, ElementSource source)
{
    const MemoryMark mark = memoryMark();
    CondensedFactors *f = NEW(CondensedFactors, 1);
    Condensation *c = &f->condensation;
    *c = condense(halo, size, source);
    f->right = newElementVector(&c->shared);
    f->solution = newElementVector(&c->shared);
    if (!c->isSingular && onAnyRank(c->shared.halo->nOwned > 0)) {
        f->factors = planFactors(&c->shared, NULL, source.isDefinite, &(FactorCost){0});
        copyEntries(f->factors, &c->shared);
        release(c->sharedValues);
        c->isSingular = !findFactors(f->factors);
    }
    f->first = mark;
    f->last = memoryMark();
    return f;
}

void solveCondensed(const CondensedFactors *f, const double *right, double *solution)
{
    const Condensation *c = &f->condensation;
    memset(solution, 0, (size_t)c->halo->nOwned * (size_t)c->shared.size * sizeof *solution);
    if (c->isSingular)
        return;
    reduceRight(c, right, f->right, solution);
    if (f->factors)
        solveByFactors(f->factors, f->right, f->solution);
    recoverSolution(c, f->solution, solution);
}

void releaseCondensedFactors(CondensedFactors *f)
{
    if (f)
        releaseBetween(f->first, f->last);
}
