#include "linearAlgebra/petscSupport.h"

#include "linearAlgebra/sparseFactors.h"

void checkPetsc(PetscErrorCode code)
{
    if (code == 0)
        return;
    const char *general = NULL;
    char *specific = NULL;
    PetscErrorMessage(code, &general, &specific);
    currentSession()->othersMayBeStuck = true;
    if (code == PETSC_ERR_MEM)
        failForMemory();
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
    PetscBool isFinished = PETSC_FALSE;
    PetscFinalized(&isFinished);
    return isFinished ? MPI_SUCCESS : PetscFinalize();
}

static void initialise(void)
{
    PetscBool isStarted = PETSC_FALSE;
    rollCall();
    checkPetsc(PetscInitialized(&isStarted));
    if (isStarted)
        return;
    int key = 0;
    if (rankCount() == 1)
        PETSC_COMM_WORLD = MPI_COMM_SELF;
    checkPetsc(PetscOptionsSetValue(NULL, "-no_signal_handler", NULL));
    checkPetsc(PetscOptionsSetValue(NULL, "-skip_petscrc", NULL));
    checkPetsc(PetscInitializeNoArguments());

    checkPetsc(PetscPushErrorHandler(PetscReturnErrorHandler, NULL));
    MPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, finishPetsc, &key, NULL);
    MPI_Comm_set_attr(MPI_COMM_SELF, key, NULL);
}

PetscErrorCode callOnArrays(void (*function)(void *, const double *, double *), void *context,
                            Vec in, Vec out)
{
    const double *from = NULL;
    double *to = NULL;
    checkPetsc(VecGetArrayRead(in, &from));
    checkPetsc(VecGetArrayWrite(out, &to));
    function(context, from, to);
    checkPetsc(VecRestoreArrayRead(in, &from));
    return VecRestoreArrayWrite(out, &to);
}

static PetscErrorCode multiplyByShell(Mat matrix, Vec in, Vec out)
{
    const LinearOperator *shell = NULL;
    checkPetsc(MatShellGetContext(matrix, &shell));
    return callOnArrays(shell->multiply, shell->context, in, out);
}

MPI_Comm startPetsc(void)
{
    initialise();
    return rankCount() > 1 ? currentSession()->comm : PETSC_COMM_SELF;
}

Mat newShellMatrix(MPI_Comm comm, LinearOperator *shell)
{
    Mat matrix = NULL;
    checkPetsc(MatCreateShell(comm, shell->nRows, shell->nRows, PETSC_DETERMINE, PETSC_DETERMINE,
                              shell, &matrix));
    checkPetsc(MatShellSetOperation(matrix, MATOP_MULT, (void (*)(void))multiplyByShell));
    return matrix;
}
