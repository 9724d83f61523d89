/* The ways to iterate on a system: each is a Krylov method with an operator and a preconditioner.
 */
#ifndef FORMC_PROBLEM_PLAN_H
#define FORMC_PROBLEM_PLAN_H

#include "base/format.h"
#include "linalg/krylov.h"
#include "problem/system.h"

/* In the order in which they are tried. */
typedef enum formc_plan {
    FORMC_PLAN_PETSC,
    FORMC_PLAN_MATRIX_FREE,       /* multigrid, with conjugate gradients */
    FORMC_PLAN_MATRIX_FREE_GMRES, /* the same with GMRES */
    FORMC_PLAN_SYMMETRIC,         /* multigrid in blocks, with conjugate gradients or MINRES */
    FORMC_PLAN_GMRES,             /* multigrid in a block triangle */
    FORMC_PLAN_INCOMPLETE,        /* incomplete LU, with GMRES */
    FORMC_PLAN_PATIENT_GMRES,     /* multigrid again, where its first trial was cut short */
    FORMC_PLAN_NONE
} formc_plan;

/* The first plan from `plan` on that fits the system and the options. */
formc_plan formc_plan_from(const formc_system *system, formc_plan plan);

/* Whether the plan's trial is to be short, since incomplete LU is likely to do better. */
bool formc_plan_is_doubtful(const formc_system *system, formc_plan plan);

/* Such a plan iterates on full vectors, with weights of zero at the fixed unknowns. */
bool formc_plan_is_matrix_free(formc_plan plan);

/* Sets all members of `krylov` but its work space, and describes the preconditioner. */
formc_status formc_plan_build(formc_workshop *shop, formc_system *system, formc_plan plan,
                              formc_krylov *krylov, formc_text *description, formc_error *err);

#endif
