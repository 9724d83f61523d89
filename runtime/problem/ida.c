#include "problem/ida.h"

#include <ida/ida.h>
#include <math.h>
#include <nvector/nvector_serial.h>

#include "linalg/vector.h"

/* What a callback tells IDA. */
enum { SUCCEEDED = 0, TRY_A_SHORTER_STEP = 1, GIVE_UP = -1 };
enum { MOST_FAILURES = 40, MOST_UNSEEN_STEPS = 100, POLISHING_STEPS = 2 };

struct formc_ida {
    formc_pool pool;
    formc_equations *equations;
    formc_weigher *weigh;
    void *context;
    double origin, end; /* IDA counts time from the origin, so that its first steps can be minute */
    double shift;
    double *gap, *residual, *correction; /* full vectors */
    formc_error fault;                   /* the latest of a callback */
    SUNContext sundials;
    N_Vector y, rate, is_differential;
    SUNMatrix matrix; /* a token: the equations hold the Jacobian */
    SUNLinearSolver solver;
    void *memory;
};

static int answer(formc_status status)
{
    if (status == FORMC_OK)
        return SUCCEEDED;
    return formc_is_numerical(status) ? TRY_A_SHORTER_STEP : GIVE_UP;
}

static double time_of(const formc_ida *ida, double elapsed)
{
    return elapsed < ida->end - ida->origin ? fmin(ida->origin + elapsed, ida->end) : ida->end;
}

static void move(const formc_ida *ida, double elapsed, N_Vector y, N_Vector rate)
{
    formc_equations *const e = ida->equations;
    formc_vector_copy(e->system.column_size, N_VGetArrayPointer(y), e->value);
    formc_vector_copy(e->system.column_size, N_VGetArrayPointer(rate), e->rate);
    formc_equations_move(e, time_of(ida, elapsed));
}

/* The reduced residual comes first, and then by how much each fixed unknown misses its value. */
static formc_status set_residual(formc_ida *ida, double *residual, formc_error *err)
{
    formc_equations *const e = ida->equations;
    FORMC_TRY(formc_equations_residual_here(e, residual, err));
    residual += e->system.size;
    for (int j = 0; j < e->system.column_count; j++) {
        formc_side *const column = &e->system.columns[j];
        const double *const u = e->value + column->offset;
        formc_vector_copy(column->space->size, u, ida->gap);
        FORMC_TRY(formc_side_impose(e->instance, column, ida->gap, err));
        for (formc_index k = 0; k < column->constraints.count; k++)
            *residual++ = u[column->constraints.fixed[k]] - ida->gap[column->constraints.fixed[k]];
    }
    return FORMC_OK;
}

static int residual_callback(double t, N_Vector y, N_Vector rate, N_Vector residual, void *context)
{
    formc_ida *const ida = context;
    move(ida, t, y, rate);
    return answer(set_residual(ida, N_VGetArrayPointer(residual), &ida->fault));
}

static int jacobian_callback(double t, double shift, N_Vector y, N_Vector rate, N_Vector residual,
                             SUNMatrix matrix, void *context, N_Vector work1, N_Vector work2,
                             N_Vector work3)
{
    (void)residual, (void)matrix, (void)work1, (void)work2, (void)work3;
    formc_ida *const ida = context;
    move(ida, t, y, rate);
    ida->shift = shift;
    return answer(formc_equations_linearise_here(ida->equations, shift, &ida->fault));
}

static formc_status solve(formc_ida *ida, const double *b, double *x, formc_error *err)
{
    formc_equations *const e = ida->equations;
    formc_system *const system = &e->system;
    formc_vector_copy(system->size, b, e->residual);
    formc_vector_zero(system->column_size, ida->gap);
    b += system->size;
    for (int j = 0; j < system->column_count; j++) {
        const formc_side *const column = &system->columns[j];
        for (formc_index k = 0; k < column->constraints.count; k++)
            ida->gap[column->offset + column->constraints.fixed[k]] = *b++;
    }
    if (formc_vector_max(system->column_size, ida->gap) != 0) {
        formc_vector_zero(system->row_size, e->full);
        for (int k = 0; k < system->block_count; k++)
            FORMC_TRY(formc_block_apply_last_add(system, &system->blocks[k],
                                                 system->blocks[k].is_mass ? ida->shift : 1,
                                                 ida->gap, e->full, err));
        formc_system_restrict_add(system, -1, e->full, e->residual);
    }
    FORMC_TRY(formc_linear_solver_solve(e->solver, e->residual, e->correction, err));
    formc_vector_copy(system->column_size, ida->gap, x);
    formc_system_extend_add(system, e->correction, x);
    return FORMC_OK;
}

static int solve_callback(SUNLinearSolver solver, SUNMatrix matrix, N_Vector x, N_Vector b,
                          double tolerance)
{
    (void)matrix, (void)tolerance;
    formc_ida *const ida = solver->content;
    const int result =
        answer(solve(ida, N_VGetArrayPointer(b), N_VGetArrayPointer(x), &ida->fault));
    return result == SUCCEEDED ? SUNLS_SUCCESS
                               : (result > 0 ? SUNLS_PACKAGE_FAIL_REC : SUNLS_PACKAGE_FAIL_UNREC);
}

static int weight_callback(N_Vector y, N_Vector weights, void *context)
{
    formc_ida *const ida = context;
    double step = 0;
    IDAGetCurrentStep(ida->memory, &step);
    ida->weigh(ida->context, N_VGetArrayPointer(y), step, N_VGetArrayPointer(weights));
    /* IDA leaves this test to its user, and would not see the error of an entry without weight. */
    return N_VMin(weights) > 0 ? SUCCEEDED : GIVE_UP;
}

static SUNLinearSolver_Type solver_type(SUNLinearSolver solver)
{
    (void)solver;
    return SUNLINEARSOLVER_DIRECT;
}

static int clear_matrix(SUNMatrix matrix)
{
    (void)matrix;
    return SUNMAT_SUCCESS;
}

static formc_status create_objects(formc_ida *ida, double *y, double *rate, formc_error *err)
{
    const formc_system *const system = &ida->equations->system;
    const formc_index n = system->column_size;
    double *const is_differential = FORMC_NEW(&ida->pool, double, n);
    ida->gap = FORMC_NEW(&ida->pool, double, n);
    ida->residual = FORMC_NEW(&ida->pool, double, n);
    ida->correction = FORMC_NEW(&ida->pool, double, n);
    if (ida->pool.failed || SUNContext_Create(NULL, &ida->sundials) != 0)
        return formc_fail_memory(err);
    for (int j = 0; j < system->column_count; j++)
        for (formc_index i = 0; i < system->columns[j].space->size; i++)
            is_differential[system->columns[j].offset + i] =
                ida->equations->roles[j] == FORMC_DIFFERENTIAL;
    ida->y = N_VMake_Serial(n, y, ida->sundials);
    ida->rate = N_VMake_Serial(n, rate, ida->sundials);
    ida->is_differential = N_VMake_Serial(n, is_differential, ida->sundials);
    ida->matrix = SUNMatNewEmpty(ida->sundials);
    ida->solver = SUNLinSolNewEmpty(ida->sundials);
    ida->memory = IDACreate(ida->sundials);
    if (!ida->y || !ida->rate || !ida->is_differential || !ida->matrix || !ida->solver ||
        !ida->memory)
        return formc_fail_memory(err);
    ida->matrix->ops->zero = clear_matrix;
    ida->solver->content = ida;
    ida->solver->ops->gettype = solver_type;
    ida->solver->ops->solve = solve_callback;
    return FORMC_OK;
}

formc_status formc_ida_create(formc_equations *equations, double *y, double *rate,
                              formc_weigher *weigh, void *context, formc_ida **ida,
                              formc_error *err)
{
    formc_pool pool = {0};
    formc_ida *const made = *ida = FORMC_NEW(&pool, formc_ida, 1);
    if (!made)
        return formc_fail_memory(err);
    *made = (formc_ida){pool, equations, weigh, .context = context};
    FORMC_TRY(create_objects(made, y, rate, err));
    void *const memory = made->memory;
    if (IDASetErrFile(memory, NULL) || IDASetUserData(memory, made) ||
        IDAInit(memory, residual_callback, 0, made->y, made->rate) ||
        IDAWFtolerances(memory, weight_callback) || IDASetId(memory, made->is_differential) ||
        IDASetSuppressAlg(memory, true) || IDASetMaxErrTestFails(memory, MOST_FAILURES) ||
        IDASetMaxConvFails(memory, MOST_FAILURES) ||
        IDASetLinearSolver(memory, made->solver, made->matrix) ||
        IDASetJacFn(memory, jacobian_callback))
        return formc_fail_memory(err);
    return FORMC_OK;
}

void formc_ida_destroy(formc_ida *ida)
{
    if (!ida)
        return;
    IDAFree(&ida->memory);
    SUNLinSolFreeEmpty(ida->solver);
    SUNMatFreeEmpty(ida->matrix);
    N_VDestroy(ida->y);
    N_VDestroy(ida->rate);
    N_VDestroy(ida->is_differential);
    if (ida->sundials)
        SUNContext_Free(&ida->sundials);
    formc_pool pool = ida->pool;
    formc_pool_free(&pool);
}

formc_status formc_ida_start(formc_ida *ida, double t, double end, double longest_step,
                             formc_error *err)
{
    ida->origin = t;
    ida->end = end;
    if (IDAReInit(ida->memory, 0, ida->y, ida->rate) || IDASetStopTime(ida->memory, end - t) ||
        IDASetMaxStep(ida->memory, longest_step))
        return formc_fail(err, FORMC_NOT_CONVERGED, "the integrator could not start");
    return FORMC_OK;
}

static bool has_algebraic_unknown(const formc_equations *e)
{
    for (int j = 0; j < e->system.column_count; j++)
        if (e->roles[j] == FORMC_ALGEBRAIC)
            return true;
    return false;
}

/* Algebraic unknowns weigh little in the test that ends IDA's iteration. This takes Newton's method
 * further on the equations of the last step, with their true Jacobian. */
static formc_status polish(formc_ida *ida, formc_error *err)
{
    formc_equations *const e = ida->equations;
    const formc_index n = e->system.column_size;
    if (!has_algebraic_unknown(e) || IDAGetCurrentCj(ida->memory, &ida->shift) != IDA_SUCCESS)
        return FORMC_OK;
    for (int k = 0; k < POLISHING_STEPS; k++) {
        move(ida, ida->end - ida->origin, ida->y, ida->rate);
        if (k == 0)
            FORMC_TRY(formc_equations_linearise_here(e, ida->shift, err));
        FORMC_TRY(set_residual(ida, ida->residual, err));
        FORMC_TRY(solve(ida, ida->residual, ida->correction, err));
        formc_vector_add(n, -1, ida->correction, N_VGetArrayPointer(ida->y));
        formc_vector_add(n, -ida->shift, ida->correction, N_VGetArrayPointer(ida->rate));
    }
    return FORMC_OK;
}

formc_status formc_ida_step(formc_ida *ida, double *t, formc_error *err)
{
    const double before = *t;
    ida->fault = (formc_error){0};
    int code = IDA_SUCCESS;
    /* Steps that are too short to change t count as a part of the next one. */
    for (int k = 0; code == IDA_SUCCESS && k < MOST_UNSEEN_STEPS; k++) {
        double elapsed = 0;
        code = IDASolve(ida->memory, ida->end - ida->origin, &elapsed, ida->y, ida->rate,
                        IDA_ONE_STEP);
        if (code < 0)
            break;
        *t = code == IDA_TSTOP_RETURN ? ida->end : time_of(ida, elapsed);
        if (*t > before)
            return *t == ida->end ? polish(ida, err) : FORMC_OK;
    }
    if (ida->fault.status != FORMC_OK)
        return formc_fail_at(err, ida->fault.status, ida->fault.origin, "%s", ida->fault.message);
    if (code == IDA_MEM_FAIL)
        return formc_fail_memory(err);
    if (code == IDA_TOO_MUCH_ACC)
        return formc_fail(err, FORMC_NOT_CONVERGED,
                          "rounding errors exceed the tolerance of 'lines': give a larger one");
    return formc_fail(err, FORMC_NOT_CONVERGED,
                      "no step is short enough to meet the tolerance: the solution may blow up "
                      "here. Try an earlier end, a larger tolerance, or 'dG'");
}
