/* The rows and columns of `Real` unknowns, kept out of the matrix of an iteration.
 *
 * Such a row would live on one process, and bring it a whole vector for each product. So of
 *
 *     [ K  C ]
 *     [ R  D ]
 *
 * PETSc's matrix holds K alone, beside an identity, and the rest are vectors that are spread like
 * any other. With a preconditioner M of K, the whole is preconditioned by elimination, through the
 * small Schur complement D - RMC. */
#ifndef FORMC_PETSC_BORDER_H
#define FORMC_PETSC_BORDER_H

#include <petscsf.h>

#include "petsc/processes.h"

typedef struct formc_border formc_border;

/* `core` has no entries in the border but its diagonal. `places` links its vectors to the places
 * of the request. Both must outlive the border. Destroy it after a failure too. */
PetscErrorCode formc_border_create(const formc_spread_request *request, Mat core, PetscSF places,
                                   formc_border **border);
PetscErrorCode formc_border_destroy(formc_border **border);

/* Reads the request's values, once the core has its own, and makes the core regular. */
PetscErrorCode formc_border_read(formc_border *border);

/* Takes a solver of the core that is set up, and gives the border's own one of the whole. */
PetscErrorCode formc_border_surround(formc_border *border, KSP core, KSP *whole);

#endif
