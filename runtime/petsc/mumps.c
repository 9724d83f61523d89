/* The numbers of controls, results and errors are those of MUMPS's guide. */
#include "petsc/mumps.h"

#include "base/memory.h"

enum { ICNTL_SPARE_PERCENT = 14, INFO_EXPECTED_MEGABYTES = 15, INFOG_OUTCOME = 1 };

/* Delayed pivots need work space beyond the estimate. Each retry gives four times as much. */
enum { FIRST_SPARE_PERCENT = 30, MOST_RETRIES = 5 };

static PetscErrorCode analyse(formc_mumps *m, Mat a, bool symmetric, PetscInt *megabytes)
{
    MatFactorInfo info;
    PetscCall(MatFactorInfoInitialize(&info));
    PetscCall(MatGetFactor(a, MATSOLVERMUMPS, symmetric ? MAT_FACTOR_CHOLESKY : MAT_FACTOR_LU,
                           &m->factors));
    PetscCall(
        MatMumpsSetIcntl(m->factors, ICNTL_SPARE_PERCENT, FIRST_SPARE_PERCENT << 2 * m->retries));
    PetscCall(symmetric ? MatCholeskyFactorSymbolic(m->factors, a, NULL, &info)
                        : MatLUFactorSymbolic(m->factors, a, NULL, NULL, &info));
    return MatMumpsGetInfo(m->factors, INFO_EXPECTED_MEGABYTES, megabytes);
}

static formc_status analyse_and_weigh(formc_mumps *m, formc_processes *p, Mat a, bool symmetric,
                                      formc_error *err)
{
    PetscInt megabytes = 0;
    const PetscErrorCode code = formc_petsc_enter();
    FORMC_TRY(
        formc_petsc_leave_together(p, code ? code : analyse(m, a, symmetric, &megabytes), err));
    const formc_status status = formc_check_share_of_memory(
        p->local_count, 1e6 * megabytes, "a direct solve",
        "'--solver iterative', more machines, a coarser mesh or a lower degree", err);
    return formc_processes_share(p, status, err);
}

/* After an analysis that has failed, this leaves its outcome. */
static PetscErrorCode compute(formc_mumps *m, Mat a, bool symmetric, PetscInt *outcome)
{
    MatFactorInfo info;
    PetscCall(MatFactorInfoInitialize(&info));
    PetscCall(symmetric ? MatCholeskyFactorNumeric(m->factors, a, &info)
                        : MatLUFactorNumeric(m->factors, a, &info));
    PetscCall(MatMumpsGetInfog(m->factors, INFOG_OUTCOME, outcome));
    return *outcome < 0 ? MatDestroy(&m->factors) : 0;
}

formc_status formc_mumps_factorise(formc_mumps *m, formc_processes *p, Mat a, bool symmetric,
                                   formc_error *err)
{
    for (; m->retries <= MOST_RETRIES; m->retries++) {
        if (!m->factors)
            FORMC_TRY(analyse_and_weigh(m, p, a, symmetric, err));
        PetscInt outcome = 0;
        const PetscErrorCode code = formc_petsc_enter();
        FORMC_TRY(
            formc_petsc_leave_together(p, code ? code : compute(m, a, symmetric, &outcome), err));
        if (outcome >= 0)
            return FORMC_OK;
        if (outcome == -6 || outcome == -10)
            return formc_fail(err, FORMC_SINGULAR, "the matrix is singular");
        if (outcome == -5 || outcome == -7 || outcome == -13)
            break;
        if (outcome != -8 && outcome != -9 && outcome != -17 && outcome != -20)
            return formc_fail(err, FORMC_NOT_CONVERGED,
                              "MUMPS failed with INFOG(1) = %d: try '--solver iterative'",
                              (int)outcome);
    }
    return formc_fail_memory(err);
}
