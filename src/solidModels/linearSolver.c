#include "solidModels/linearSolver.h"

#include <petscksp.h>

#include "core/memory.h"

_Static_assert(sizeof(PetscInt) == sizeof(int) && sizeof(PetscScalar) == sizeof(double),
               "solidFoam needs a real, double precision PETSc with 32-bit indices");
#ifndef PETSC_HAVE_MUMPS
#error "solidFoam needs a PETSc that was built with MUMPS"
#endif

struct LinearSolver {
    SparseMatrix rows;
    Mat matrix;
    Vec right, solution;
    KSP ksp;
    PetscOptions options;
};

static const char *const methodOptions[] = {
    [SOLVE_DIRECT] =
        "-ksp_type preonly -pc_type lu -pc_factor_mat_solver_type mumps -mat_mumps_icntl_14 100",
    [SOLVE_MULTIGRID] = "-ksp_type gmres -ksp_pc_side right -ksp_gmres_restart 100 -ksp_max_it 400 "
                        "-pc_type gamg -pc_gamg_threshold 0 "
                        "-pc_gamg_coarse_eq_limit 1000 -mg_coarse_pc_type redundant "
                        "-mg_coarse_redundant_pc_factor_shift_type inblocks",
    [SOLVE_SYMMETRIC] = "-ksp_type preonly -pc_type cholesky -pc_factor_mat_solver_type mumps "
                        "-mat_mumps_icntl_14 100",
    [SOLVE_ONE_CYCLE] = "-ksp_type preonly -pc_type gamg -pc_gamg_threshold 0.01"};

static void check(PetscErrorCode code)
{
    if (code == 0)
        return;
    const char *general = NULL;
    char *specific = NULL;
    PetscErrorMessage(code, &general, &specific);
    currentSession()->othersMayBeStuck = true;
    const bool fromOptions = code == PETSC_ERR_ARG_UNKNOWN_TYPE || code == PETSC_ERR_USER ||
                             code == PETSC_ERR_USER_INPUT;
    fail(fromOptions ? SOLIDFOAM_BAD_INPUT : SOLIDFOAM_SYSTEM_FAILURE, "PETSc failed%s: %s",
         fromOptions ? " (check petscOptions)" : "",
         specific && *specific ? specific
         : general             ? general
                               : "no cause given");
}

static int finishPetsc(MPI_Comm comm, int key, void *value, void *state)
{
    (void)comm, (void)key, (void)value, (void)state;
    return PetscFinalizeCalled ? MPI_SUCCESS : PetscFinalize();
}

// PETSc starts once in a process, unless the host has started it, and ends when MPI does.
static void startPetsc(void)
{
    rollCall();
    if (PetscInitializeCalled)
        return;
    int key = 0;
    if (rankCount() == 1)
        PETSC_COMM_WORLD = MPI_COMM_SELF;
    check(PetscOptionsSetValue(NULL, "-no_signal_handler", NULL));
    check(PetscOptionsSetValue(NULL, "-skip_petscrc", NULL));
    check(PetscInitializeNoArguments());
    check(PetscPushErrorHandler(PetscReturnErrorHandler, NULL));
    MPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, finishPetsc, &key, NULL);
    MPI_Comm_set_attr(MPI_COMM_SELF, key, NULL);
}

static void destroy(void *memory)
{
    LinearSolver *solver = memory;
    KSPDestroy(&solver->ksp);
    VecDestroy(&solver->right);
    VecDestroy(&solver->solution);
    MatDestroy(&solver->matrix);
    PetscOptionsDestroy(&solver->options);
}

static void wrapMatrix(LinearSolver *solver, MPI_Comm comm)
{
    const SparseRows own = solver->rows.own, other = solver->rows.other;
    const int n = solver->rows.nRows, size = solver->rows.blockSize;
    if (rankCount() == 1)
        check(MatCreateSeqAIJWithArrays(comm, n, n, own.start, own.column, own.value,
                                        &solver->matrix));
    else
        check(MatCreateMPIAIJWithSplitArrays(comm, n, n, PETSC_DETERMINE, PETSC_DETERMINE,
                                             own.start, own.column, own.value, other.start,
                                             other.column, other.value, &solver->matrix));
    check(MatSetBlockSize(solver->matrix, size));
    check(VecCreateMPIWithArray(comm, size, n, PETSC_DETERMINE, NULL, &solver->right));
    check(VecCreateMPIWithArray(comm, size, n, PETSC_DETERMINE, NULL, &solver->solution));
}

// PETSc wants them orthonormal.
static void setRigidModes(LinearSolver *solver, MPI_Comm comm, const double *modes, int count)
{
    Vec vectors[8];
    for (int k = 0; k < count; k++) {
        double *values = NULL, overlap = 0;
        check(MatCreateVecs(solver->matrix, &vectors[k], NULL));
        check(VecGetArray(vectors[k], &values));
        for (int i = 0; i < solver->rows.nRows; i++)
            values[i] = modes[(size_t)k * (size_t)solver->rows.nRows + (size_t)i];
        check(VecRestoreArray(vectors[k], &values));
        for (int earlier = 0; earlier < k; earlier++) {
            check(VecDot(vectors[k], vectors[earlier], &overlap));
            check(VecAXPY(vectors[k], -overlap, vectors[earlier]));
        }
        check(VecNormalize(vectors[k], NULL));
    }
    MatNullSpace space;
    check(MatNullSpaceCreate(comm, PETSC_FALSE, count, vectors, &space));
    check(MatSetNearNullSpace(solver->matrix, space));
    check(MatNullSpaceDestroy(&space));
    for (int k = 0; k < count; k++)
        check(VecDestroy(&vectors[k]));
}

static void setOptions(LinearSolver *solver, LinearSetup setup)
{
    const char *const layers[] = {methodOptions[setup.method], getenv("PETSC_OPTIONS"),
                                  setup.options};
    check(PetscOptionsCreate(&solver->options));
    for (int i = 0; i < COUNT(layers); i++)
        if (layers[i])
            check(PetscOptionsInsertString(solver->options, layers[i]));
}

// Nested solvers read the default options, so ours take that place while PETSc works.
static void withOptions(LinearSolver *solver, PetscErrorCode (*work)(LinearSolver *))
{
    check(PetscOptionsPush(solver->options));
    const PetscErrorCode code = work(solver);
    PetscOptionsPop();
    check(code);
}

static PetscErrorCode configure(LinearSolver *solver)
{
    return KSPSetFromOptions(solver->ksp);
}

static PetscErrorCode solve(LinearSolver *solver)
{
    return KSPSolve(solver->ksp, solver->right, solver->solution);
}

LinearSolver *newLinearSolver(SparseMatrix matrix, LinearSetup setup)
{
    LinearSolver *solver = NEW(LinearSolver, 1);
    solver->rows = matrix;
    startPetsc();
    onRelease(solver, destroy);
    MPI_Comm comm = rankCount() > 1 ? currentSession()->comm : PETSC_COMM_SELF;
    wrapMatrix(solver, comm);
    if (setup.method == SOLVE_MULTIGRID)
        setRigidModes(solver, comm, setup.rigidModes, setup.nModes);
    if (setup.method >= SOLVE_SYMMETRIC)
        check(MatSetOption(solver->matrix, MAT_SPD, PETSC_TRUE));
    setOptions(solver, setup);
    check(KSPCreate(comm, &solver->ksp));
    check(KSPSetOperators(solver->ksp, solver->matrix, solver->matrix));
    check(KSPSetTolerances(solver->ksp, 1e-12, PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT));
    withOptions(solver, configure);
    return solver;
}

void releaseLinearSolver(LinearSolver *solver)
{
    if (!solver)
        return;
    const SparseMatrix rows = solver->rows;
    rollCall();
    release(solver);
    releaseSparseMatrix(&rows);
}

LinearResult solveLinear(LinearSolver *solver, const double *right, double *solution,
                         double tolerance)
{
    LinearResult result = {0};
    KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
    rollCall();
    check(KSPSetTolerances(solver->ksp, PETSC_DEFAULT, tolerance, PETSC_DEFAULT, PETSC_DEFAULT));
    check(VecPlaceArray(solver->right, right));
    check(VecPlaceArray(solver->solution, solution));
    withOptions(solver, solve);
    check(VecResetArray(solver->right));
    check(VecResetArray(solver->solution));
    check(KSPGetConvergedReason(solver->ksp, &reason));
    check(KSPGetIterationNumber(solver->ksp, &result.iterations));
    result.failed = reason < 0;
    return result;
}
