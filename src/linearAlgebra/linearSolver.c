#include "linearAlgebra/linearSolver.h"

#include <petscksp.h>

#include "core/memory.h"
#include "linearAlgebra/petscSupport.h"
#include "linearAlgebra/sparseFactors.h"

_Static_assert(sizeof(PetscInt) == sizeof(int) && sizeof(PetscScalar) == sizeof(double),
               "solidFoam needs a real, double precision PETSc with 32-bit indices");
#ifndef PETSC_HAVE_MUMPS
#error "solidFoam needs a PETSc that was built with MUMPS"
#endif

// A factorisation costs about as much as 25 iterations.
enum { MOST_STALE_ITERATIONS = 10 };

struct LinearSolver {
    SparseMatrix rows;
    int *otherColumns;    // as given, since PETSc renumbers those in `rows`
    LinearOperator shell; // if there are no rows
    Mat matrix;
    Vec right, solution;
    KSP ksp;
    PetscOptions options;
    bool isStale; // the preconditioner is of an earlier matrix
    int lastIterations;
};

static const char *const methodOptions[] = {
    [SOLVE_DIRECT] =
        "-ksp_type preonly -pc_type lu -pc_factor_mat_solver_type mumps -mat_mumps_icntl_14 100",
    [SOLVE_REFACTORING] = ("-ksp_type fgmres -ksp_max_it 16 -pc_type lu -pc_factor_mat_solver_type "
                           "mumps -mat_mumps_icntl_14 35"),
    [SOLVE_KRYLOV] = "-ksp_type gmres -ksp_pc_side right -ksp_gmres_restart 100 -ksp_max_it 400",
    [SOLVE_COARSEST] =
        "-ksp_type preonly -pc_type redundant -redundant_pc_factor_shift_type inblocks",
    [SOLVE_SCALAR] = ("-ksp_type gmres -ksp_pc_side right -ksp_max_it 300 -pc_type gamg "
                      "-pc_gamg_threshold 0.01 -pc_gamg_sym_graph"),
    [SOLVE_SYMMETRIC] = ("-ksp_type preonly -pc_type cholesky -pc_factor_mat_solver_type mumps "
                         "-mat_mumps_icntl_14 100"),
    [SOLVE_CONJUGATE] = "-ksp_type cg -ksp_norm_type unpreconditioned -ksp_max_it 3000",
    [SOLVE_ONE_CYCLE] = "-ksp_type preonly -pc_type gamg -pc_gamg_threshold 0.01"};

static void destroy(void *memory)
{
    LinearSolver *solver = memory;
    KSPDestroy(&solver->ksp);
    VecDestroy(&solver->right);
    VecDestroy(&solver->solution);
    MatDestroy(&solver->matrix);
    PetscOptionsDestroy(&solver->options);
}

static Mat wrapMatrix(const SparseMatrix *rows, MPI_Comm comm)
{
    const SparseRows own = rows->own, other = rows->other;
    Mat matrix = NULL;
    if (rankCount() == 1)
        checkPetsc(MatCreateSeqAIJWithArrays(comm, rows->nRows, rows->nColumns, own.start,
                                             own.column, own.value, &matrix));
    else
        checkPetsc(MatCreateMPIAIJWithSplitArrays(
            comm, rows->nRows, rows->nColumns, PETSC_DETERMINE, PETSC_DETERMINE, own.start,
            own.column, own.value, other.start, other.column, other.value, &matrix));
    checkPetsc(MatSetBlockSizes(matrix, rows->rowBlockSize, rows->blockSize));
    return matrix;
}

// The segregated model solves thousands of times, and MUMPS is slow to start each solve. PETSc's
// own Cholesky is serial, so each rank takes a copy of a small matrix.
static const char *quickCholesky(const LinearSolver *solver)
{
    if (rankCount() == 1)
        return "-pc_factor_mat_solver_type petsc -pc_factor_mat_ordering_type nd";
    return globalSum(solver->rows.nRows) < 30000 ? "-pc_type redundant -redundant_pc_type cholesky "
                                                   "-redundant_pc_factor_mat_ordering_type nd"
                                                 : NULL;
}

static void setOptions(LinearSolver *solver, LinearSetup setup)
{
    const char *const layers[] = {
        methodOptions[setup.method], setup.method == SOLVE_SYMMETRIC ? quickCholesky(solver) : NULL,
        setup.method == SOLVE_COARSEST || setup.method == SOLVE_ONE_CYCLE ? NULL
                                                                          : getenv("PETSC_OPTIONS"),
        setup.options};
    checkPetsc(PetscOptionsCreate(&solver->options));
    for (int i = 0; i < COUNT(layers); i++)
        if (layers[i])
            checkPetsc(PetscOptionsInsertString(solver->options, layers[i]));
}

// Nested solvers read the default options, so ours take that place while PETSc works.
static void withOptions(LinearSolver *solver, PetscErrorCode (*work)(LinearSolver *))
{
    checkPetsc(PetscOptionsPush(solver->options));
    const PetscErrorCode code = work(solver);
    PetscOptionsPop();
    checkPetsc(code);
}

static PetscErrorCode configure(LinearSolver *solver)
{
    return KSPSetFromOptions(solver->ksp);
}

static PetscErrorCode solve(LinearSolver *solver)
{
    return KSPSolve(solver->ksp, solver->right, solver->solution);
}

static LinearSolver *startSolver(int nRows, MPI_Comm *comm)
{
    LinearSolver *solver = NEW(LinearSolver, 1);
    *comm = startPetsc();
    onRelease(solver, destroy);
    checkPetsc(VecCreateMPIWithArray(*comm, 1, nRows, PETSC_DETERMINE, NULL, &solver->right));
    checkPetsc(VecCreateMPIWithArray(*comm, 1, nRows, PETSC_DETERMINE, NULL, &solver->solution));
    checkPetsc(KSPCreate(*comm, &solver->ksp));
    return solver;
}

static LinearSolver *finishSolver(LinearSolver *solver, LinearSetup setup)
{
    setOptions(solver, setup);
    checkPetsc(KSPSetOperators(solver->ksp, solver->matrix, solver->matrix));
    withOptions(solver, configure);
    return solver;
}

LinearSolver *newLinearSolver(SparseMatrix matrix, LinearSetup setup)
{
    MPI_Comm comm = MPI_COMM_NULL;
    LinearSolver *solver = startSolver(matrix.nRows, &comm);
    solver->rows = matrix;
    solver->otherColumns = duplicate(matrix.other.column, (size_t)matrix.other.count, sizeof(int));
    solver->matrix = wrapMatrix(&solver->rows, comm);
    if (setup.method == SOLVE_SYMMETRIC)
        checkPetsc(MatSetOption(solver->matrix, MAT_SPD, PETSC_TRUE));
    return finishSolver(solver, setup);
}

static void addElements(const ElementMatrix *m, Mat matrix)
{
    int *ids = NULL;
    for (const Element *e = m->elements; e < m->elements + m->nElements; e++) {
        ids = reserve(ids, (size_t)e->count, sizeof *ids);
        for (int i = 0; i < e->count; i++)
            ids[i] = (int)globalId(m->halo, e->nodes[i]);
        checkPetsc(MatSetValuesBlocked(matrix, e->count, ids, e->count, ids, e->values.values,
                                       ADD_VALUES));
    }
    rollCall();
    checkPetsc(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
    checkPetsc(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
}

static void addRigidMotions(LinearSolver *solver, const double *positions)
{
    Vec coordinates = NULL;
    MatNullSpace motions = NULL;
    checkPetsc(MatCreateVecs(solver->matrix, &coordinates, NULL));
    checkPetsc(VecPlaceArray(coordinates, positions));
    checkPetsc(MatNullSpaceCreateRigidBody(coordinates, &motions));
    checkPetsc(MatSetNearNullSpace(solver->matrix, motions));
    checkPetsc(MatNullSpaceDestroy(&motions));
    checkPetsc(VecResetArray(coordinates));
    checkPetsc(VecDestroy(&coordinates));
}

LinearSolver *newElementSolver(const ElementMatrix *matrix, LinearSetup setup,
                               const double *positions)
{
    const int nNodes = matrix->halo->nOwned, nRows = nNodes * matrix->size;
    checkUnknownCount(matrix->halo, matrix->size);
    MPI_Comm comm = MPI_COMM_NULL;
    LinearSolver *solver = startSolver(nRows, &comm);
    const MemoryMark mark = memoryMark();
    const int *counts = countNeighbours(matrix);
    checkPetsc(MatCreate(comm, &solver->matrix));
    checkPetsc(MatSetSizes(solver->matrix, nRows, nRows, PETSC_DETERMINE, PETSC_DETERMINE));
    checkPetsc(MatSetType(solver->matrix, MATAIJ));
    checkPetsc(
        MatXAIJSetPreallocation(solver->matrix, matrix->size, counts, counts + nNodes, NULL, NULL));
    addElements(matrix, solver->matrix);
    releaseSince(mark);
    checkPetsc(MatSetOption(solver->matrix, MAT_SPD, PETSC_TRUE));
    if (positions && setup.method == SOLVE_ONE_CYCLE)
        addRigidMotions(solver, positions);
    return finishSolver(solver, setup);
}

static PetscErrorCode preconditionByShell(PC preconditioner, Vec in, Vec out)
{
    const LinearOperator *shell = NULL;
    checkPetsc(PCShellGetContext(preconditioner, &shell));
    return callOnArrays(shell->precondition, shell->context, in, out);
}

static PetscErrorCode applyBoth(PC preconditioner, PCSide side, Vec in, Vec out, Vec work)
{
    const LinearOperator *shell = NULL;
    checkPetsc(PCShellGetContext(preconditioner, &shell));
    if (side == PC_RIGHT)
        return callOnArrays(shell->both, shell->context, in, out);
    checkPetsc(callOnArrays(shell->multiply, shell->context, in, work));
    return callOnArrays(shell->precondition, shell->context, work, out);
}

LinearSolver *newKrylovSolver(LinearOperator matrix, const char *options)
{
    MPI_Comm comm = MPI_COMM_NULL;
    LinearSolver *solver = startSolver(matrix.nRows, &comm);
    PC preconditioner = NULL;
    solver->shell = matrix;
    solver->matrix = newShellMatrix(comm, &solver->shell);
    checkPetsc(KSPGetPC(solver->ksp, &preconditioner));
    checkPetsc(PCSetType(preconditioner, PCSHELL));
    checkPetsc(PCShellSetContext(preconditioner, &solver->shell));
    checkPetsc(PCShellSetApply(preconditioner, preconditionByShell));
    if (matrix.both)
        checkPetsc(PCShellSetApplyBA(preconditioner, applyBoth));
    return finishSolver(solver,
                        (LinearSetup){matrix.both ? SOLVE_KRYLOV : SOLVE_CONJUGATE, options});
}

bool choosesPreconditioner(const char *options)
{
    const char *environment = getenv("PETSC_OPTIONS");
    return (options && strstr(options, "-pc_type")) ||
           (environment && strstr(environment, "-pc_type"));
}

static bool hasSameEntries(const SparseRows *a, const SparseRows *b, int nRows, const int *columns)
{
    return a->count == b->count &&
           memcmp(a->start, b->start, (size_t)(nRows + 1) * sizeof(int)) == 0 &&
           memcmp(columns, b->column, (size_t)a->count * sizeof(int)) == 0;
}

bool renewMatrix(LinearSolver *solver, const SparseMatrix *matrix)
{
    const SparseMatrix *old = &solver->rows;
    if (onAnyRank(!hasSameEntries(&old->own, &matrix->own, old->nRows, old->own.column) ||
                  !hasSameEntries(&old->other, &matrix->other, old->nRows, solver->otherColumns)))
        return false;
    memcpy(old->own.value, matrix->own.value, (size_t)old->own.count * sizeof(double));
    memcpy(old->other.value, matrix->other.value, (size_t)old->other.count * sizeof(double));
    releaseSparseMatrix(matrix);
    // Assembly tells PETSc that the values in our arrays have changed.
    checkPetsc(MatAssemblyBegin(solver->matrix, MAT_FINAL_ASSEMBLY));
    checkPetsc(MatAssemblyEnd(solver->matrix, MAT_FINAL_ASSEMBLY));
    solver->isStale = solver->lastIterations <= MOST_STALE_ITERATIONS;
    return true;
}

void releaseLinearSolver(LinearSolver *solver)
{
    if (!solver)
        return;
    const LinearSolver old = *solver;
    rollCall();
    release(solver);
    release(old.otherColumns);
    releaseSparseMatrix(&old.rows);
}

void limitIterations(LinearSolver *solver, int most)
{
    checkPetsc(KSPSetTolerances(solver->ksp, PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT, most));
}

// PETSc gives one reason for a lack of memory and for pivots that outgrow MUMPS's estimate, which
// only means that the matrix is nearly singular.
static void checkMemory(const LinearSolver *solver)
{
    PC preconditioner = NULL;
    PCFailedReason reason = PC_NOERROR;
    MatSolverType package = NULL;
    checkPetsc(KSPGetPC(solver->ksp, &preconditioner));
    checkPetsc(PCGetFailedReason(preconditioner, &reason));
    if (reason != PC_NOERROR)
        checkPetsc(PCFactorGetMatSolverType(preconditioner, &package));
    if (!package || strcmp(package, MATSOLVERMUMPS) != 0)
        return;
    Mat factors = NULL;
    int status = 0, limit = 0;
    checkPetsc(PCFactorGetMatrix(preconditioner, &factors));
    checkPetsc(MatMumpsGetInfog(factors, 1, &status));
    checkPetsc(MatMumpsGetIcntl(factors, 23, &limit));
    if ((limit > 0 && reason == PC_FACTOR_OUTMEMORY) || isLackOfMemory(status))
        failForMemory();
}

static LinearResult solveOnce(LinearSolver *solver, const double *right, double *solution,
                              double tolerance)
{
    LinearResult result = {0};
    KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
    rollCall();
    checkPetsc(VecPlaceArray(solver->right, right));
    double size = 0;
    if (tolerance > 0)
        checkPetsc(VecNorm(solver->right, NORM_2, &size));
    if (size > 0)
        checkPetsc(KSPSetTolerances(solver->ksp, fmin(fmax(tolerance / size, 1e-12), 0.1),
                                    PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT));
    checkPetsc(VecPlaceArray(solver->solution, solution));
    checkPetsc(KSPSetReusePreconditioner(solver->ksp, solver->isStale ? PETSC_TRUE : PETSC_FALSE));
    withOptions(solver, solve);
    checkPetsc(VecResetArray(solver->right));
    checkPetsc(VecResetArray(solver->solution));
    checkPetsc(KSPGetConvergedReason(solver->ksp, &reason));
    checkPetsc(KSPGetIterationNumber(solver->ksp, &result.iterations));
    if (reason == KSP_DIVERGED_PC_FAILED)
        checkMemory(solver);
    result.failed = reason < 0;
    return result;
}

LinearResult solveLinear(LinearSolver *solver, const double *right, double *solution,
                         double tolerance)
{
    LinearResult result = solveOnce(solver, right, solution, tolerance);
    if (result.failed && solver->isStale) {
        solver->isStale = false;
        result = solveOnce(solver, right, solution, tolerance);
    }
    solver->lastIterations = result.iterations;
    return result;
}
