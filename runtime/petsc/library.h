/* Starting PETSc, and taking turns in it. */
#ifndef FORMC_PETSC_LIBRARY_H
#define FORMC_PETSC_LIBRARY_H

#include <petscksp.h>

#include <stdbool.h>

#include "base/error.h"

/* Waits for the other threads, and starts PETSc if nobody has. Leave after a failure too. */
PetscErrorCode formc_petsc_enter(void);

/* Ends a turn with FORMC_NOT_CONVERGED, for a reason that all processes see at the same point. */
PetscErrorCode formc_petsc_stall(const char *format, ...) FORMC_PRINTF(1);

/* Whether that function gave the code. Of PETSc's own errors, one never knows who else has them. */
bool formc_petsc_is_stall(PetscErrorCode code);

/* Ends the turn, and gives its outcome as a status. */
formc_status formc_petsc_leave(PetscErrorCode code, formc_error *err);

#endif
