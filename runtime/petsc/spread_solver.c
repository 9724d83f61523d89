/* The solvers of linalg/spread.h. PETSc's matrix divides its rows among the processes as it does
 * its columns, though a process may own more of the one than of the other. */
#include "petsc/border.h"
#include "petsc/mumps.h"
#include "petsc/spread_method.h"

struct formc_spread_solver {
    const formc_spread_request *request; /* NULL once it is abandoned */
    formc_spread_solver *next;
    Mat a;
    Vec b, x;
    PetscSF rows, columns; /* from the entries of those vectors to the places of the request */
    formc_mumps mumps;
    KSP ksp;              /* of `a`, unless the factors are used alone */
    formc_border *border; /* what `a` lacks, or NULL */
    KSP whole;            /* `ksp`, or the border's */
};

typedef formc_spread_solver solver;

static formc_processes *processes_of(const solver *s)
{
    return s->request->rows->processes;
}

/* ---- The matrix ---- */

static PetscErrorCode link_places(const solver *s, const formc_spread *spread, PetscSF *forest)
{
    PetscInt *places, *numbers, count = 0;
    PetscLayout layout;
    PetscCall(PetscMalloc2(spread->size, &places, spread->size, &numbers));
    for (formc_index i = 0; i < spread->size; i++)
        if (spread->numbers[i] != FORMC_NONE) {
            places[count] = i;
            numbers[count++] = (PetscInt)spread->numbers[i];
        }
    PetscCall(VecGetLayout(s->x, &layout));
    PetscCall(PetscSFCreate(PetscObjectComm((PetscObject)s->a), forest));
    PetscCall(PetscSFSetGraphLayout(*forest, layout, count, places, PETSC_COPY_VALUES, numbers));
    return PetscFree2(places, numbers);
}

/* The entries are the request's, and then the diagonal. */
static PetscCount entry_count(const formc_spread_request *request)
{
    return formc_sparse_count(request->a) + request->columns->owned_count;
}

static PetscErrorCode set_pattern(const solver *s)
{
    const formc_spread_request *const r = s->request;
    PetscInt *rows, *columns;
    PetscCall(PetscMalloc2(entry_count(r), &rows, entry_count(r), &columns));
    formc_offset e = 0;
    for (formc_index i = 0; i < r->a->rows; i++)
        for (; e < r->a->starts[i + 1]; e++) {
            const formc_index j = r->a->indices[e];
            const bool is_left_out = formc_spread_is_border(r, i) || formc_spread_is_border(r, j);
            rows[e] = is_left_out ? -1 : (PetscInt)r->rows->numbers[i];
            columns[e] = is_left_out ? -1 : (PetscInt)r->columns->numbers[j];
        }
    for (formc_index k = 0; k < r->columns->owned_count; k++)
        rows[e + k] = columns[e + k] = (PetscInt)r->columns->first + k;
    PetscCall(MatSetPreallocationCOO(s->a, entry_count(r), rows, columns));
    return PetscFree2(rows, columns);
}

static PetscErrorCode set_values(const solver *s)
{
    const formc_spread_request *const r = s->request;
    PetscScalar *values;
    PetscCall(PetscMalloc1(entry_count(r), &values));
    formc_offset e = 0;
    for (formc_index i = 0; i < r->a->rows; i++)
        for (; e < r->a->starts[i + 1]; e++)
            values[e] = formc_spread_scaled_entry(r, i, e);
    for (formc_index i = 0; i < r->columns->size; i++)
        if (formc_spread_owns(r->columns, i))
            values[e++] = formc_spread_is_border(r, i) ? 1 : r->shift;
    PetscCall(MatSetValuesCOO(s->a, values, INSERT_VALUES));
    return PetscFree(values);
}

static PetscErrorCode make_solver(const formc_spread_request *request, solver **result)
{
    formc_mpi_processes *const all = formc_mpi_of(request->rows->processes);
    const formc_index owned = request->columns->owned_count;
    solver *s;
    PetscCall(PetscNew(&s));
    *s = (solver){request, .next = all->solvers};
    *result = all->solvers = s;
    PetscCall(MatCreate(all->comm, &s->a));
    PetscCall(MatSetSizes(s->a, owned, owned, PETSC_DETERMINE, PETSC_DETERMINE));
    PetscCall(MatSetBlockSize(s->a, request->block));
    PetscCall(MatSetType(s->a, MATAIJ));
    PetscCall(set_pattern(s));
    PetscCall(MatCreateVecs(s->a, &s->x, &s->b));
    PetscCall(link_places(s, request->rows, &s->rows));
    PetscCall(link_places(s, request->columns, &s->columns));
    return request->is_border ? formc_border_create(request, s->a, s->columns, &s->border) : 0;
}

static formc_status create(const formc_spread_request *request, solver **result, formc_error *err)
{
    formc_petsc_tidy(request->rows->processes);
    const PetscErrorCode code = formc_petsc_enter();
    return formc_petsc_leave_together(request->rows->processes,
                                      code ? code : make_solver(request, result), err);
}

/* ---- Setting up ---- */

/* Smoothers divide by the diagonal, and some stop a single process where it is zero. */
static PetscErrorCode check_diagonal(const solver *s)
{
    const formc_spread_request *const r = s->request;
    const bool has_blocks = r->method == FORMC_SPREAD_STOKES || r->method == FORMC_SPREAD_DARCY;
    const PetscScalar *diagonal;
    int has_zero = 0;
    PetscCall(MatGetDiagonal(s->a, s->x));
    PetscCall(VecGetArrayRead(s->x, &diagonal));
    for (formc_index i = 0, next = 0; i < r->columns->size; i++)
        if (formc_spread_owns(r->columns, i))
            has_zero |= diagonal[next++] == 0 && !(has_blocks && r->is_multiplier[r->fields[i]]);
    PetscCall(VecRestoreArrayRead(s->x, &diagonal));
    MPI_Comm comm = PetscObjectComm((PetscObject)s->a);
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &has_zero, 1, MPI_INT, MPI_LOR, comm));
    return has_zero ? formc_petsc_stall("the matrix has a zero on its diagonal") : 0;
}

static PetscErrorCode set_up_method(solver *s)
{
    if (s->ksp)
        return KSPSetUp(s->ksp);
    PetscCall(KSPCreate(PetscObjectComm((PetscObject)s->a), &s->ksp));
    PetscCall(KSPSetOperators(s->ksp, s->a, s->a));
    s->whole = s->ksp;
    return formc_petsc_set_method(s->request, s->ksp);
}

static PetscErrorCode set_up(solver *s)
{
    PetscCall(set_values(s));
    if (formc_spread_is_direct(s->request))
        return 0;
    if (!s->request->takes_options)
        PetscCall(check_diagonal(s));
    if (s->border)
        PetscCall(formc_border_read(s->border));
    PetscCall(set_up_method(s));
    return s->border ? formc_border_surround(s->border, s->ksp, &s->whole) : 0;
}

static formc_status prepare(solver *s, formc_error *err)
{
    const PetscErrorCode code = formc_petsc_enter();
    FORMC_TRY(formc_petsc_leave_together(processes_of(s), code ? code : set_up(s), err));
    if (!formc_spread_is_direct(s->request))
        return FORMC_OK;
    return formc_mumps_factorise(&s->mumps, processes_of(s), s->a, s->request->symmetric, err);
}

/* ---- Solving ---- */

static PetscErrorCode load(PetscSF places, const double *from, Vec to)
{
    PetscScalar *values;
    PetscCall(VecGetArrayWrite(to, &values));
    PetscCall(PetscSFReduceBegin(places, MPIU_SCALAR, from, values, MPI_REPLACE));
    PetscCall(PetscSFReduceEnd(places, MPIU_SCALAR, from, values, MPI_REPLACE));
    return VecRestoreArrayWrite(to, &values);
}

static PetscErrorCode unload(PetscSF places, Vec from, double *to)
{
    const PetscScalar *values;
    PetscCall(VecGetArrayRead(from, &values));
    PetscCall(PetscSFBcastBegin(places, MPIU_SCALAR, values, to, MPI_REPLACE));
    PetscCall(PetscSFBcastEnd(places, MPIU_SCALAR, values, to, MPI_REPLACE));
    return VecRestoreArrayRead(from, &values);
}

static PetscErrorCode iterate(const solver *s, int *steps)
{
    KSPConvergedReason reason;
    PetscInt count;
    PetscReal residual;
    PetscCall(KSPSolve(s->whole, s->b, s->x));
    PetscCall(KSPGetConvergedReason(s->whole, &reason));
    /* Not every method that PETSC_OPTIONS can name tells all processes of a failure. */
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &reason, 1, MPIU_ENUM, MPI_MIN,
                               PetscObjectComm((PetscObject)s->a)));
    PetscCall(KSPGetIterationNumber(s->whole, &count));
    PetscCall(KSPGetResidualNorm(s->whole, &residual));
    *steps += count;
    if (!s->request->takes_options &&
        (reason == KSP_DIVERGED_INDEFINITE_MAT || reason == KSP_DIVERGED_INDEFINITE_PC)) {
        PetscCall(formc_petsc_use_gmres(s->whole));
        return iterate(s, steps);
    }
    if (reason > 0)
        return 0;
    return formc_petsc_stall("PETSc's solver ended with %s after %d steps, with a residual of %.1e",
                             KSPConvergedReasons[reason], (int)count, (double)residual);
}

static PetscErrorCode run_solver(const solver *s, bool transposed, const double *b, double *x,
                                 double reduction, int *steps)
{
    if (s->ksp && !s->request->takes_options)
        PetscCall(
            KSPSetTolerances(s->whole, reduction, PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT));
    PetscCall(load(transposed ? s->columns : s->rows, b, s->b));
    if (s->ksp)
        PetscCall(iterate(s, steps));
    else if (transposed && !s->request->symmetric)
        PetscCall(MatSolveTranspose(s->mumps.factors, s->b, s->x));
    else
        PetscCall(MatSolve(s->mumps.factors, s->b, s->x));
    PetscCall(PetscArrayzero(x, s->request->a->rows));
    return unload(transposed ? s->rows : s->columns, s->x, x);
}

static formc_status solve(solver *s, bool transposed, const double *b, double *x, double reduction,
                          int *steps, formc_error *err)
{
    const PetscErrorCode code = formc_petsc_enter();
    return formc_petsc_leave_together(
        processes_of(s), code ? code : run_solver(s, transposed, b, x, reduction, steps), err);
}

/* ---- Freeing, which MUMPS and hypre do together ---- */

static void abandon(solver *s)
{
    s->request = NULL;
}

static PetscErrorCode free_solver(solver *s)
{
    PetscCall(formc_border_destroy(&s->border));
    PetscCall(KSPDestroy(&s->ksp));
    PetscCall(MatDestroy(&s->mumps.factors));
    PetscCall(PetscSFDestroy(&s->rows));
    PetscCall(PetscSFDestroy(&s->columns));
    PetscCall(VecDestroy(&s->b));
    PetscCall(VecDestroy(&s->x));
    PetscCall(MatDestroy(&s->a));
    return PetscFree(s);
}

void formc_petsc_tidy(formc_processes *p)
{
    for (solver **link = &formc_mpi_of(p)->solvers; *link;) {
        solver *const s = *link;
        double is_in_use = s->request != NULL;
        p->transport->combine(p, FORMC_MAX, &is_in_use, 1);
        if (is_in_use > 0) {
            link = &s->next;
            continue;
        }
        *link = s->next;
        const PetscErrorCode code = formc_petsc_enter();
        formc_petsc_leave(code ? code : free_solver(s), NULL);
    }
}

const formc_spread_solvers formc_petsc_spread_solvers = {create, prepare, solve, abandon};
