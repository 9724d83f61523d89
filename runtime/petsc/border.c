#include "petsc/border.h"

#include "linalg/multipliers.h"
#include "petsc/spread_method.h"

struct formc_border {
    const formc_spread_request *request;
    Mat core;
    PetscSF places;
    int width;
    formc_index *lines;  /* [width]: their places */
    Vec *rows, *columns; /* [width]: of R and D, and of C */
    Vec *responses;      /* [width]: a unit in the border, and -MC before it */
    Vec shift;           /* what the core's diagonal has beyond K's */
    double *schur, *sums, *entries;
    int *pivots;
    PC inner; /* M */
    KSP ksp;
};

typedef formc_border border;

static PetscErrorCode make_vectors(border *b)
{
    PetscCall(MatCreateVecs(b->core, &b->shift, NULL));
    PetscCall(VecDuplicateVecs(b->shift, b->width, &b->rows));
    PetscCall(VecDuplicateVecs(b->shift, b->width, &b->columns));
    return VecDuplicateVecs(b->shift, b->width, &b->responses);
}

PetscErrorCode formc_border_create(const formc_spread_request *request, Mat core, PetscSF places,
                                   border **result)
{
    PetscCall(PetscNew(result));
    border *const b = *result;
    *b = (border){request, core, .places = places};
    for (formc_index i = 0; i < request->columns->size; i++)
        b->width += formc_spread_is_border(request, i);
    PetscCall(PetscMalloc5(b->width, &b->lines, (size_t)b->width * b->width, &b->schur, b->width,
                           &b->sums, b->width, &b->entries, b->width, &b->pivots));
    for (formc_index i = 0, k = 0; i < request->columns->size; i++)
        if (formc_spread_is_border(request, i))
            b->lines[k++] = i;
    return make_vectors(b);
}

PetscErrorCode formc_border_destroy(border **handle)
{
    border *const b = *handle;
    if (!b)
        return 0;
    PetscCall(KSPDestroy(&b->ksp));
    PetscCall(VecDestroyVecs(b->width, &b->rows));
    PetscCall(VecDestroyVecs(b->width, &b->columns));
    PetscCall(VecDestroyVecs(b->width, &b->responses));
    PetscCall(VecDestroy(&b->shift));
    PetscCall(PetscFree5(b->lines, b->schur, b->sums, b->entries, b->pivots));
    return PetscFree(*handle);
}

/* ---- A vector's entries in the border ---- */

/* Where line k is among this process's entries; negative if it is another's. */
static formc_index slot_of(const border *b, int k)
{
    const formc_spread *const spread = b->request->columns;
    return formc_spread_owns(spread, b->lines[k])
               ? (formc_index)(spread->numbers[b->lines[k]] - spread->first)
               : FORMC_NONE;
}

static PetscErrorCode get_entries(const border *b, Vec x, double *entries)
{
    const PetscScalar *values;
    PetscCall(VecGetArrayRead(x, &values));
    for (int k = 0; k < b->width; k++)
        entries[k] = slot_of(b, k) < 0 ? 0 : values[slot_of(b, k)];
    PetscCall(VecRestoreArrayRead(x, &values));
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, entries, b->width, MPI_DOUBLE, MPI_SUM,
                               PetscObjectComm((PetscObject)x)));
    return 0;
}

static PetscErrorCode set_entries(const border *b, Vec x, const double *entries)
{
    PetscScalar *values;
    PetscCall(VecGetArray(x, &values));
    for (int k = 0; k < b->width; k++)
        if (slot_of(b, k) >= 0)
            values[slot_of(b, k)] = entries[k];
    return VecRestoreArray(x, &values);
}

/* ---- The matrix ---- */

static PetscErrorCode add_up(const border *b, const double *partial, Vec sum)
{
    PetscScalar *values;
    PetscCall(VecSet(sum, 0));
    PetscCall(VecGetArray(sum, &values));
    PetscCall(PetscSFReduceBegin(b->places, MPIU_SCALAR, partial, values, MPIU_SUM));
    PetscCall(PetscSFReduceEnd(b->places, MPIU_SCALAR, partial, values, MPIU_SUM));
    return VecRestoreArray(sum, &values);
}

static PetscErrorCode read_row(const border *b, int k, double *work)
{
    const formc_spread_request *const r = b->request;
    const formc_index i = b->lines[k];
    PetscCall(PetscArrayzero(work, r->a->rows));
    for (formc_offset e = r->a->starts[i]; e < r->a->starts[i + 1]; e++)
        work[r->a->indices[e]] = formc_spread_scaled_entry(r, i, e);
    return add_up(b, work, b->rows[k]);
}

static PetscErrorCode read_column(const border *b, int k, double *work)
{
    const formc_spread_request *const r = b->request;
    PetscCall(PetscArrayzero(work, r->a->rows));
    for (formc_index i = 0; i < r->a->rows; i++)
        for (formc_offset e = r->a->starts[i]; e < r->a->starts[i + 1]; e++)
            if (r->a->indices[e] == b->lines[k] && !formc_spread_is_border(r, i))
                work[i] = formc_spread_scaled_entry(r, i, e);
    return add_up(b, work, b->columns[k]);
}

static PetscErrorCode shift_core(const border *b)
{
    const formc_spread *const spread = b->request->columns;
    const double share = formc_multipliers_shift((double)spread->whole_count, b->request->dim);
    PetscScalar *values;
    PetscCall(MatGetDiagonal(b->core, b->shift));
    PetscCall(VecGetArray(b->shift, &values));
    for (formc_index i = 0; i < spread->owned_count; i++)
        values[i] = values[i] == 0 ? -share : share * values[i];
    PetscCall(VecRestoreArray(b->shift, &values));
    return MatDiagonalSet(b->core, b->shift, ADD_VALUES);
}

PetscErrorCode formc_border_read(border *b)
{
    double *work;
    PetscErrorCode code = PetscMalloc1(b->request->a->rows, &work);
    for (int k = 0; !code && k < b->width; k++) {
        code = read_row(b, k, work);
        code = code ? code : read_column(b, k, work);
    }
    PetscCall(PetscFree(work));
    return code ? code : shift_core(b);
}

static PetscErrorCode multiply(Mat whole, Vec x, Vec y)
{
    border *b;
    PetscCall(MatShellGetContext(whole, &b));
    PetscCall(VecPointwiseMult(y, b->shift, x));
    PetscCall(VecScale(y, -1));
    PetscCall(MatMultAdd(b->core, x, y, y));
    PetscCall(get_entries(b, x, b->entries));
    PetscCall(VecMAXPY(y, b->width, b->entries, b->columns));
    PetscCall(VecMDot(x, b->width, b->rows, b->sums));
    return set_entries(b, y, b->sums);
}

/* ---- The preconditioner ---- */

/* It leaves zeros in the border. */
static PetscErrorCode apply_inner(const border *b, Vec x, Vec y)
{
    PetscCall(PCApply(b->inner, x, y));
    PetscCall(PetscArrayzero(b->sums, b->width));
    return set_entries(b, y, b->sums);
}

static PetscErrorCode precondition(PC pc, Vec x, Vec y)
{
    border *b;
    PetscCall(PCShellGetContext(pc, &b));
    PetscCall(apply_inner(b, x, y));
    PetscCall(get_entries(b, x, b->entries));
    PetscCall(VecMDot(y, b->width, b->rows, b->sums));
    for (int k = 0; k < b->width; k++)
        b->entries[k] -= b->sums[k];
    formc_dense_solve_one(b->width, b->schur, b->pivots, true, b->entries);
    return VecMAXPY(y, b->width, b->entries, b->responses);
}

/* The Schur complement is stored by columns. */
static PetscErrorCode eliminate(const border *b)
{
    for (int k = 0; k < b->width; k++) {
        PetscCall(apply_inner(b, b->columns[k], b->responses[k]));
        PetscCall(VecScale(b->responses[k], -1));
        for (int j = 0; j < b->width; j++)
            b->entries[j] = j == k;
        PetscCall(set_entries(b, b->responses[k], b->entries));
        PetscCall(VecMDot(b->responses[k], b->width, b->rows, b->schur + (size_t)k * b->width));
    }
    if (!formc_multipliers_factor(b->width, b->schur, b->pivots))
        return formc_petsc_stall("the preconditioner is singular in the 'Real' unknowns");
    return 0;
}

static PetscErrorCode make_solver(border *b)
{
    MPI_Comm comm = PetscObjectComm((PetscObject)b->core);
    const formc_index owned = b->request->columns->owned_count;
    Mat whole;
    PC pc;
    PetscCall(KSPCreate(comm, &b->ksp));
    PetscCall(MatCreateShell(comm, owned, owned, PETSC_DETERMINE, PETSC_DETERMINE, b, &whole));
    PetscCall(MatShellSetOperation(whole, MATOP_MULT, (void (*)(void))multiply));
    PetscCall(KSPSetOperators(b->ksp, whole, whole));
    PetscCall(MatDestroy(&whole));
    PetscCall(KSPGetPC(b->ksp, &pc));
    PetscCall(PCSetType(pc, PCSHELL));
    PetscCall(PCShellSetContext(pc, b));
    PetscCall(PCShellSetApply(pc, precondition));
    PetscCall(formc_petsc_use_gmres(b->ksp));
    return KSPSetTolerances(b->ksp, PETSC_DEFAULT, 0, PETSC_DEFAULT, b->request->most_steps);
}

PetscErrorCode formc_border_surround(border *b, KSP core, KSP *whole)
{
    if (!b->ksp)
        PetscCall(make_solver(b));
    *whole = b->ksp;
    PetscCall(KSPGetPC(core, &b->inner));
    PetscCall(PCSetUpOnBlocks(b->inner));
    return eliminate(b);
}
