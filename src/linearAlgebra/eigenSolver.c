#include "linearAlgebra/eigenSolver.h"

#include <slepceps.h>

#include "core/memory.h"
#include "linearAlgebra/arnoldi.h"
#include "linearAlgebra/petscSupport.h"

enum { MOST_RESTARTS = 40, RESTARTS_OF_SEARCH = 5, ROOM_OF_SEARCH = 6 };

// Of the residual, over the value. That of a symmetric matrix is the root of the value's error.
static const double symmetricTolerance = 1e-3, generalTolerance = 1e-8, roughTolerance = 0.03;

// An orthonormal basis of the invariant subspace that has been found so far.
typedef struct {
    LinearOperator shell;
    WantedValues wanted;
    bool isSymmetric;
    MPI_Comm comm;
    Mat matrix;
    EPS solver;
    Vec *basis;
    double *values;
    int count;
} Search;

static void destroy(void *memory)
{
    Search *s = memory;
    EPSDestroy(&s->solver);
    MatDestroy(&s->matrix);
    for (int i = 0; i < s->count; i++)
        VecDestroy(&s->basis[i]);
}

static double rankOf(const Search *s, double value, double imaginaryPart)
{
    return s->wanted == LARGEST_IN_SIZE ? hypot(value, imaginaryPart) : value;
}

// Outside the basis. Returns how many have converged.
static int solve(Search *s, int count, bool isRough)
{
    const int left = (int)globalSum(s->shell.nRows) - s->count;
    if (left < count)
        return 0;
    checkPetsc(EPSDestroy(&s->solver));
    checkPetsc(EPSCreate(s->comm, &s->solver));
    checkPetsc(EPSSetOperators(s->solver, s->matrix, NULL));
    checkPetsc(EPSSetProblemType(s->solver, s->isSymmetric ? EPS_HEP : EPS_NHEP));
    checkPetsc(EPSSetWhichEigenpairs(s->solver, s->wanted == LARGEST_IN_SIZE ? EPS_LARGEST_MAGNITUDE
                                                                             : EPS_LARGEST_REAL));
    checkPetsc(EPSSetDimensions(s->solver, count,
                                (int)fmin(left, isRough ? ROOM_OF_SEARCH : fmax(2 * count + 4, 10)),
                                PETSC_DEFAULT));
    checkPetsc(EPSSetTolerances(s->solver,
                                isRough          ? roughTolerance
                                : s->isSymmetric ? symmetricTolerance
                                                 : generalTolerance,
                                isRough ? RESTARTS_OF_SEARCH : MOST_RESTARTS));
    checkPetsc(EPSSetDeflationSpace(s->solver, s->count, s->basis));
    // SLEPc's own start is the same each time, and so would lack just what the last has missed.
    Vec start = NULL;
    double *numbers = NULL;
    checkPetsc(MatCreateVecs(s->matrix, &start, NULL));
    checkPetsc(VecGetArrayWrite(start, &numbers));
    fillAtRandom(numbers, s->shell.nRows, s->count);
    checkPetsc(VecRestoreArrayWrite(start, &numbers));
    checkPetsc(EPSSetInitialSpace(s->solver, 1, &start));
    checkPetsc(VecDestroy(&start));
    int nConverged = 0;
    checkPetsc(EPSSolve(s->solver));
    checkPetsc(EPSGetConverged(s->solver, &nConverged));
    return nConverged;
}

static double rankOfSolution(const Search *s, int index)
{
    double value = 0, imaginaryPart = 0;
    checkPetsc(EPSGetEigenvalue(s->solver, index, &value, &imaginaryPart));
    return rankOf(s, value, imaginaryPart);
}

static void extendBasis(Search *s, int count)
{
    const int first = s->count;
    s->basis = reserve(s->basis, (size_t)first + (size_t)count, sizeof(Vec));
    s->values = reserve(s->values, (size_t)first + (size_t)count, sizeof(double));
    for (int i = 0; i < count; i++, s->count++) {
        checkPetsc(MatCreateVecs(s->matrix, &s->basis[first + i], NULL));
        checkPetsc(EPSGetEigenpair(s->solver, i, &s->values[first + i], NULL, NULL, NULL));
    }
    for (int i = 0; s->isSymmetric && i < count; i++)
        checkPetsc(EPSGetEigenvector(s->solver, i, s->basis[first + i], NULL));
    if (!s->isSymmetric && count > 0)
        checkPetsc(EPSGetInvariantSubspace(s->solver, s->basis + first));
}

static int countAbove(const Search *s, double rank)
{
    int count = 0;
    for (int i = 0; i < s->count; i++)
        count += rankOf(s, s->values[i], 0) >= rank;
    return count;
}

// One Krylov space holds only one vector of a repeated value. So the search starts again outside
// the basis, until the best that it finds there is not wanted.
static void findBasis(Search *s, int count)
{
    extendBasis(s, solve(s, count, false));
    for (int nFound = s->count; nFound > 0 && solve(s, 1, true) > 0;) {
        const double rank = rankOfSolution(s, 0);
        if (countAbove(s, rank - 1e-6 * fabs(rank)) >= count)
            return;
        nFound = solve(s, 1, false);
        extendBasis(s, nFound);
    }
}

static Dense copyBasis(const Search *s)
{
    const Dense basis = newDense(s->shell.nRows, s->count);
    for (int i = 0; i < s->count; i++) {
        const double *numbers = NULL;
        checkPetsc(VecGetArrayRead(s->basis[i], &numbers));
        for (int row = 0; row < basis.nRows; row++)
            *entryOf(basis, row, i) = numbers[row];
        checkPetsc(VecRestoreArrayRead(s->basis[i], &numbers));
    }
    return basis;
}

// The eigenpairs of QᵀAQ. They are those of A, since Q spans an invariant subspace.
static void project(const Search *s, Eigenpairs *pairs)
{
    const Dense basis = pairs->vectors, image = newDense(basis.nRows, s->count),
                small = newDense(s->count, s->count), vectors = newDense(s->count, s->count);
    for (int i = 0; i < s->count; i++)
        s->shell.multiply(s->shell.context, entryOf(basis, 0, i), entryOf(image, 0, i));
    if (basis.nRows > 0)
        addTransposedProduct(small, 1, basis, image);
    sumOverRanks(small.values, s->count * s->count);
    findAllEigenpairs(small, pairs->values, pairs->imaginaryParts, vectors);
    broadcast(vectors.values, s->count * s->count, sizeof(double));
    pairs->vectors = newDense(basis.nRows, s->count);
    if (basis.nRows > 0)
        addProduct(pairs->vectors, 1, basis, vectors);
    release(basis.values);
    release(image.values);
}

static Eigenpairs takeBest(const Search *s, Eigenpairs all, int count)
{
    const Eigenpairs best = {count, NEW(double, count), NEW(double, count),
                             newDense(all.vectors.nRows, count)};
    bool *isTaken = NEW(bool, all.count);
    for (int i = 0; i < count; i++) {
        int next = -1;
        for (int k = 0; k < all.count; k++)
            if (!isTaken[k] &&
                (next < 0 || rankOf(s, all.values[k], all.imaginaryParts[k]) >
                                 rankOf(s, all.values[next], all.imaginaryParts[next])))
                next = k;
        isTaken[next] = true;
        best.values[i] = all.values[next];
        best.imaginaryParts[i] = all.imaginaryParts[next];
        memcpy(entryOf(best.vectors, 0, i), entryOf(all.vectors, 0, next),
               (size_t)all.vectors.nRows * sizeof(double));
    }
    release(all.vectors.values);
    return best;
}

Eigenpairs findEigenpairs(LinearOperator matrix, int count, WantedValues wanted, bool isSymmetric)
{
    Vec *basis = NEW(Vec, 0);
    Search *s = NEW(Search, 1);
    *s = (Search){matrix, wanted, isSymmetric, startPetsc(), .basis = basis};
    onRelease(s, destroy);
    checkPetsc(SlepcInitializeNoArguments());
    s->matrix = newShellMatrix(s->comm, &s->shell);
    findBasis(s, count);
    Eigenpairs all = {s->count, s->values, NEW(double, s->count), copyBasis(s)};
    if (!isSymmetric && s->count > 0)
        project(s, &all);
    const Eigenpairs best = takeBest(s, all, count < s->count ? count : s->count);
    release(s);
    return best;
}
