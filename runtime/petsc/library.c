/* PETSc and MPI have global state, so this file has too. */
#include "petsc/library.h"

#include <pthread.h>
#include <stdarg.h>
#include <stdlib.h>

enum { STALL = PETSC_ERR_MAX_VALUE + 1 };

static pthread_mutex_t turn = PTHREAD_MUTEX_INITIALIZER;
static char first_message[400]; /* of the error in this turn */
static PetscBool has_handler;

static PetscErrorCode keep_message(MPI_Comm comm, int line, const char *function, const char *file,
                                   PetscErrorCode code, PetscErrorType type, const char *message,
                                   void *context)
{
    (void)comm, (void)line, (void)function, (void)file, (void)context;
    if (type == PETSC_ERROR_INITIAL && message)
        PetscStrncpy(first_message, message, sizeof first_message);
    return code;
}

/* A lone process needs no daemon and no network, and starts much sooner without looking for them.
 */
static void keep_mpi_local(void)
{
    static const char *const settings[][2] = {{"OMPI_MCA_ess_singleton_isolated", "1"},
                                              {"OMPI_MCA_pml", "ob1"},
                                              {"OMPI_MCA_btl", "self"},
                                              {"OMPI_MCA_oob_tcp_if_include", "lo"},
                                              {"HWLOC_COMPONENTS", "-gl,-opencl,-pci,-linuxio"}};
    if (getenv("OMPI_COMM_WORLD_SIZE") || getenv("PMIX_RANK") || getenv("PMI_RANK"))
        return;
    for (size_t k = 0; k < sizeof settings / sizeof *settings; k++)
        setenv(settings[k][0], settings[k][1], 0);
}

static void finish(void)
{
    int has_ended = 0;
    MPI_Finalized(&has_ended);
    if (!PetscFinalizeCalled && !has_ended)
        PetscFinalize();
}

/* Signals and standard output belong to the application. If it has started MPI, only some of its
 * processes may come here, so each starts PETSc alone. */
static PetscErrorCode start(void)
{
    int has_started = 0;
    MPI_Initialized(&has_started);
    if (has_started)
        PETSC_COMM_WORLD = MPI_COMM_SELF;
    else
        keep_mpi_local();
    PetscCall(PetscOptionsSetValue(NULL, "-no_signal_handler", NULL));
    PetscCall(PetscInitializeNoArguments());
    PETSC_STDOUT = stderr; /* which starting has reset */
    atexit(finish);
    return 0;
}

PetscErrorCode formc_petsc_enter(void)
{
    pthread_mutex_lock(&turn);
    first_message[0] = '\0';
    if (!PetscInitializeCalled)
        PetscCall(start());
    PetscCall(PetscPushErrorHandler(keep_message, NULL));
    has_handler = PETSC_TRUE;
    return 0;
}

PetscErrorCode formc_petsc_stall(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(first_message, sizeof first_message, format, arguments);
    va_end(arguments);
    return STALL;
}

bool formc_petsc_is_stall(PetscErrorCode code)
{
    return code == STALL;
}

/* The numbers are to blame, and not the options. */
static bool is_numerical(PetscErrorCode code)
{
    return code == PETSC_ERR_NOT_CONVERGED || code == PETSC_ERR_CONV_FAILED ||
           code == PETSC_ERR_MAT_LU_ZRPVT || code == PETSC_ERR_MAT_CH_ZRPVT ||
           code == PETSC_ERR_FP || code == PETSC_ERR_LIB;
}

formc_status formc_petsc_leave(PetscErrorCode code, formc_error *err)
{
    formc_status status = FORMC_OK;
    if (code == PETSC_ERR_MEM)
        status = formc_fail_memory(err);
    else if (code == STALL)
        status = formc_fail(err, FORMC_NOT_CONVERGED, "%s", first_message);
    else if (is_numerical(code))
        status = formc_fail(err, FORMC_NOT_CONVERGED, "PETSc failed: %s", first_message);
    else if (code)
        status = formc_fail(err, FORMC_BAD_CALL, "PETSc failed: %s (error %d). Check PETSC_OPTIONS",
                            first_message, (int)code);
    if (has_handler)
        PetscPopErrorHandler();
    has_handler = PETSC_FALSE;
    pthread_mutex_unlock(&turn);
    return status;
}
