/* The solver of a system that processes share: iterations, and after them the factors. */
#include "linalg/resources.h"
#include "linalg/spread_inverse.h"
#include "problem/footprint.h"
#include "problem/solver.h"
#include "problem/spread_plan.h"

typedef struct spread_solver {
    formc_linear_solver base;
    formc_pool pool;
    formc_spread_method method;
    formc_pool method_pool;
    formc_spread_inverse inverse; /* zero until it is needed */
    bool has_warned;
} spread_solver;

static void drop_inverse(spread_solver *s)
{
    formc_spread_inverse_destroy(&s->inverse);
    formc_pool_free(&s->method_pool);
    s->inverse = (formc_spread_inverse){0};
    s->base.units = NULL;
}

static bool is_direct(const spread_solver *s)
{
    return s->method == FORMC_SPREAD_FACTORS && !s->inverse.request.takes_options;
}

static formc_status create_inverse(spread_solver *s, formc_error *err)
{
    const formc_system *const system = s->base.system;
    drop_inverse(s);
    s->inverse.structure = &system->structure;
    FORMC_TRY(
        formc_make_spread_request(&s->method_pool, system, s->method, &s->inverse.request, err));
    FORMC_TRY(formc_spread_inverse_create(&s->method_pool, &s->inverse, err));
    s->base.units = s->inverse.columns;
    return formc_tell(system->instance, FORMC_EVENT_DETAIL, system->origin, err,
                      "PETSc: %s%s for %lld free unknowns on %d processes",
                      s->inverse.request.takes_options ? "PETSC_OPTIONS, or else " : "",
                      formc_spread_method_name(s->method),
                      (long long)system->spread_columns.whole_count,
                      system->spread_columns.processes->count);
}

static formc_status warn_of_condition(spread_solver *s, formc_error *err)
{
    const formc_system *const system = s->base.system;
    const double condition = s->inverse.condition;
    if (condition < FORMC_DOUBTFUL_CONDITION || s->has_warned || system->is_corrected)
        return FORMC_OK;
    s->has_warned = true;
    return formc_tell_of_condition(system, condition, err);
}

static formc_status try_method(spread_solver *s, formc_error *err)
{
    formc_instance *const instance = s->base.system->instance;
    if (!s->inverse.solver)
        FORMC_TRY(create_inverse(s, err));
    const formc_library_threads before = formc_libraries_enter(instance->state.threads);
    const formc_status status = formc_spread_inverse_prepare(&s->inverse, err);
    formc_libraries_leave(before);
    instance->statistics.factorisations += is_direct(s);
    if (status == FORMC_SINGULAR)
        return formc_fail_singular(s->base.system, s->inverse.solution, s->inverse.columns, err);
    return status == FORMC_OK ? warn_of_condition(s, err) : status;
}

/* Turns to the next method after a failure, or else passes it on. */
static formc_status fall_back(spread_solver *s, formc_status status, const formc_error *cause,
                              formc_error *err)
{
    const formc_system *const system = s->base.system;
    if (status != FORMC_NOT_CONVERGED || is_direct(s))
        return formc_fail_at(err, status, cause->origin, "%s", cause->message);
    if (!formc_next_spread_method(system, &s->method))
        return formc_fail(err, status, "the iteration did not converge: %s. %s '--solver direct'",
                          cause->message,
                          s->inverse.request.takes_options
                              ? "Choose other PETSC_OPTIONS, or try"
                              : "The system may be indefinite, dominated by advection, of fourth "
                                "order or nearly singular: try");
    drop_inverse(s);
    FORMC_TRY(formc_tell(system->instance, FORMC_EVENT_DETAIL, system->origin, err,
                         "%s; trying another method", cause->message));
    formc_error next = {0};
    status = try_method(s, &next);
    return status == FORMC_OK ? FORMC_OK : fall_back(s, status, &next, err);
}

static formc_status prepare(formc_linear_solver *solver, formc_error *err)
{
    spread_solver *const s = (spread_solver *)solver;
    formc_system *const system = solver->system;
    if (!system->is_assembled)
        FORMC_TRY(formc_system_add_blocks(system, err));
    if (system->is_solved_once && system->block_count == 1)
        formc_block_release(&system->blocks[0]);
    if (system->spread_columns.whole_count == 0)
        return FORMC_OK;
    formc_error cause = {0};
    const formc_status status = try_method(s, &cause);
    return status == FORMC_OK ? FORMC_OK : fall_back(s, status, &cause, err);
}

static formc_status solve_once(spread_solver *s, const double *b, double *x, formc_error *err)
{
    const formc_system *const system = s->base.system;
    formc_instance *const instance = system->instance;
    const formc_library_threads before = formc_libraries_enter(instance->state.threads);
    const formc_status status =
        formc_spread_inverse_solve(&s->inverse, b, x, instance->options.tolerance, err);
    formc_libraries_leave(before);
    if (status != FORMC_OK || is_direct(s))
        return status;
    instance->statistics.iterations += s->inverse.steps;
    return formc_tell(instance, FORMC_EVENT_DETAIL, system->origin, err,
                      "converged in %d iterations", s->inverse.steps);
}

static formc_status solve(formc_linear_solver *solver, const double *b, double *x, formc_error *err)
{
    spread_solver *const s = (spread_solver *)solver;
    if (solver->system->spread_columns.whole_count == 0)
        return FORMC_OK;
    for (;;) {
        formc_error cause = {0};
        const formc_status status = solve_once(s, b, x, &cause);
        if (status == FORMC_OK)
            return FORMC_OK;
        FORMC_TRY(fall_back(s, status, &cause, err));
    }
}

static void destroy(formc_linear_solver *solver)
{
    spread_solver *const s = (spread_solver *)solver;
    drop_inverse(s);
    formc_pool pool = s->pool;
    formc_pool_free(&pool);
}

formc_status formc_spread_solver_create(formc_system *system, formc_linear_solver **solver,
                                        formc_error *err)
{
    if (system->instance->options.solver == FORMC_SOLVER_MATRIX_FREE)
        return formc_fail(err, FORMC_BAD_INPUT,
                          "the matrix-free solver works on one process only: use threads, or "
                          "choose '--solver iterative'");
    if (system->spread_columns.whole_count > INT32_MAX)
        return formc_fail(err, FORMC_BAD_INPUT,
                          "the system has %lld unknowns, and PETSc's indices count only to %d: try "
                          "a coarser mesh or a lower degree",
                          (long long)system->spread_columns.whole_count, INT32_MAX);
    FORMC_TRY(formc_check_spread_footprint(system, err));
    formc_pool pool = {0};
    spread_solver *const s = FORMC_NEW(&pool, spread_solver, 1);
    if (!s)
        return formc_fail_memory(err);
    *s = (spread_solver){.base = {system, prepare, solve, destroy, NULL},
                         .pool = pool,
                         .method = formc_choose_spread_method(system)};
    *solver = &s->base;
    return FORMC_OK;
}
