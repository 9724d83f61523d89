/* Plans are tried in turn. One that has failed is not tried again, and the last resort is the
 * direct solver, unless the user asked for an iteration and the system is large. */
#include "problem/iterative.h"

#include <math.h>

#include "linalg/iteration.h"
#include "problem/footprint.h"

/* Up to this size a factorisation is always affordable. */
enum { SMALL_SYSTEM = 20000 };

/* Enough for a step that Newton's method will correct anyway. */
static const double STEP_TOLERANCE = 1e-6;

typedef struct iterative_solver {
    formc_linear_solver base;
    formc_pool pool;
    formc_plan plan, announced;
    formc_workshop shop;
    formc_iteration iteration;
    formc_linear_solver *direct; /* once it has taken over */
    uint64_t tried_version;      /* the instance's, when the plan passed its trial; or 0 */
    uint64_t prepared_epoch;
    formc_index *group_starts;
    formc_error stall; /* of the last plan that did not converge */
    bool has_warned;
    bool is_trying; /* the iteration under way is the trial */
} iterative_solver;

static formc_solver choice_of(const iterative_solver *s)
{
    return s->base.system->instance->options.solver;
}

static int most_steps(const iterative_solver *s)
{
    if (s->plan == FORMC_PLAN_PETSC)
        return 10;
    if (s->is_trying && formc_plan_is_doubtful(s->base.system, s->plan))
        return 60;
    const bool is_simple = s->base.system->column_count == 1 && s->plan != FORMC_PLAN_INCOMPLETE;
    return (is_simple ? 200 : 1000) * (choice_of(s) == FORMC_SOLVER_AUTO ? 1 : 4);
}

/* ---- Between the system's reduced vectors and those of the plan ---- */

/* Where the plan's entry i is in a reduced vector; negative if it is not. */
static formc_index reduced_place(const iterative_solver *s, formc_index i)
{
    return formc_plan_is_matrix_free(s->plan) ? s->base.system->columns[0].reduction.places[i] : i;
}

static formc_status make_units(iterative_solver *s, formc_error *err)
{
    double *const units = FORMC_NEW(&s->shop.pool, double, s->base.system->size);
    FORMC_TRY(formc_pool_check(&s->shop.pool, err));
    for (formc_index i = 0; i < s->iteration.krylov.span.size; i++)
        if (reduced_place(s, i) >= 0)
            units[reduced_place(s, i)] = formc_iteration_unit(&s->iteration, i);
    s->base.units = units;
    return FORMC_OK;
}

/* The vector is that of formc_iteration_try. */
static formc_status fail_singular(iterative_solver *s, double *kernel, formc_error *err)
{
    FORMC_TRY(make_units(s, err));
    for (formc_index i = 0; i < s->iteration.krylov.span.size; i++)
        if (reduced_place(s, i) >= 0)
            kernel[reduced_place(s, i)] = kernel[i] / s->base.units[reduced_place(s, i)];
    return formc_fail_singular(s->base.system, kernel, s->base.units, err);
}

static formc_status solve_plan(iterative_solver *s, const double *b, double *x, formc_error *err)
{
    const formc_system *const system = s->base.system;
    const double tolerance =
        fmax(system->instance->options.tolerance, system->is_corrected ? STEP_TOLERANCE : 0);
    const formc_status status = formc_iteration_solve(&s->iteration, b, x, tolerance, err);
    return status == FORMC_SINGULAR ? fail_singular(s, x, err) : status;
}

static formc_status iterate(iterative_solver *s, const double *b, double *x, formc_error *err)
{
    const formc_system *const system = s->base.system;
    s->iteration.steps = 0;
    s->iteration.most_steps = most_steps(s);
    if (!formc_plan_is_matrix_free(s->plan))
        return solve_plan(s, b, x, err);
    formc_pool pool = {0};
    double *const right = FORMC_NEW(&pool, double, system->column_size);
    double *const solution = FORMC_NEW(&pool, double, system->column_size);
    formc_status status = formc_pool_check(&pool, err);
    if (status == FORMC_OK) {
        formc_system_extend_add(system, b, right);
        status = solve_plan(s, right, solution, err);
        formc_pool_release(&pool, right);
    }
    for (formc_index i = 0; status == FORMC_OK && i < system->column_size; i++)
        if (reduced_place(s, i) >= 0)
            x[reduced_place(s, i)] = solution[i];
    formc_pool_free(&pool);
    return status;
}

/* ---- Trying plans ---- */

static bool show_progress(void *context, int step, double error, double done)
{
    const iterative_solver *const s = context;
    const formc_system *const system = s->base.system;
    return formc_tell_progress(system->instance, system->origin, done, NULL,
                               "%siteration %d: relative error %.0e", s->is_trying ? "trial " : "",
                               step, error) == FORMC_OK;
}

/* Later Jacobians of one problem need no trial: they are much like the first, and if one is not,
 * its own solve fails. */
static formc_status run_trial(iterative_solver *s, formc_error *err)
{
    const uint64_t version = s->base.system->instance->version;
    if (s->tried_version == version)
        return FORMC_OK;
    double *const kernel = FORMC_NEW(&s->shop.pool, double, s->iteration.krylov.span.size);
    FORMC_TRY(formc_pool_check(&s->shop.pool, err));
    s->is_trying = true;
    s->iteration.most_steps = most_steps(s);
    const formc_status status = formc_iteration_try(&s->iteration, kernel, err);
    s->is_trying = false;
    if (status == FORMC_SINGULAR)
        return fail_singular(s, kernel, err);
    formc_pool_release(&s->shop.pool, kernel);
    s->tried_version = status == FORMC_OK ? version : 0;
    return status;
}

static void clear(iterative_solver *s)
{
    formc_workshop_clear(&s->shop);
    s->base.units = NULL;
}

static formc_status try_plan(iterative_solver *s, formc_error *err)
{
    formc_system *const system = s->base.system;
    formc_pool *const pool = &s->shop.pool;
    clear(s);
    if (s->stall.status != FORMC_OK && s->announced != s->plan)
        FORMC_TRY(formc_check_footprint(system, s->plan, err));
    formc_text description = {.pool = pool};
    formc_iteration *const it = &s->iteration;
    FORMC_TRY(formc_plan_build(&s->shop, system, s->plan, &it->krylov, &description, err));
    s->group_starts[it->group_count] = it->krylov.span.size;
    FORMC_TRY(formc_iteration_prepare(pool, it, err));
    if (system->is_corrected)
        FORMC_TRY(make_units(s, err));
    if (s->announced != s->plan) {
        s->announced = s->plan;
        s->tried_version = 0;
        FORMC_TRY(formc_tell(system->instance, FORMC_EVENT_DETAIL, system->origin, err,
                             "iterative solver: %s for %d free unknowns, with %s",
                             formc_krylov_name(it->krylov.method), system->size,
                             formc_text_string(&description)));
    }
    s->prepared_epoch = system->instance->epoch;
    return run_trial(s, err);
}

/* What is left to try after a stall does not fit in the memory. */
static formc_status fail_for_room(const iterative_solver *s, formc_error *err)
{
    return formc_fail(err, FORMC_NOT_CONVERGED,
                      "the iteration did not converge: %s, and there is too little memory for "
                      "another method. The system may be indefinite, dominated by advection or "
                      "nearly singular: try a coarser mesh, or '--solver petsc' with PETSC_OPTIONS "
                      "that suit it",
                      s->stall.message);
}

static formc_status hand_over(iterative_solver *s, formc_error *err)
{
    clear(s);
    s->base.system->is_matrix_free = false;
    formc_status status =
        s->direct ? FORMC_OK : formc_direct_solver_create(s->base.system, &s->direct, err);
    if (status == FORMC_OK) {
        status = s->direct->prepare(s->direct, err);
        s->base.units = s->direct->units;
    }
    return status == FORMC_NO_MEMORY && s->stall.status ? fail_for_room(s, err) : status;
}

static formc_status give_up(const iterative_solver *s, const formc_error *cause, formc_error *err)
{
    const char *const advice =
        choice_of(s) == FORMC_SOLVER_PETSC
            ? "Choose other PETSC_OPTIONS, or try '--solver direct', which also tells whether the "
              "system is singular"
            : "The system may be indefinite, dominated by advection, of fourth order or nearly "
              "singular: try '--solver direct'";
    return formc_fail(err, FORMC_NOT_CONVERGED, "the iteration did not converge: %s. %s",
                      cause->message, advice);
}

/* Moves on from a plan that has failed. */
static formc_status abandon(iterative_solver *s, formc_status status, const formc_error *cause,
                            formc_error *err)
{
    const formc_system *const system = s->base.system;
    const bool is_small = system->size <= SMALL_SYSTEM;
    if (status == FORMC_NO_MEMORY && s->stall.status)
        return fail_for_room(s, err);
    if (status != FORMC_NOT_CONVERGED && !(status == FORMC_SINGULAR && is_small))
        return formc_fail_at(err, status, cause->origin, "%s", cause->message);
    const formc_plan next =
        status == FORMC_SINGULAR ? FORMC_PLAN_NONE : formc_plan_from(system, s->plan + 1);
    const bool may_factorise =
        choice_of(s) == FORMC_SOLVER_AUTO || (is_small && choice_of(s) != FORMC_SOLVER_PETSC);
    if (next == FORMC_PLAN_NONE && status == FORMC_NOT_CONVERGED && !may_factorise)
        return give_up(s, cause, err);
    s->plan = next;
    if (status == FORMC_NOT_CONVERGED)
        s->stall = *cause;
    if (next == FORMC_PLAN_NONE && status == FORMC_NOT_CONVERGED &&
        choice_of(s) != FORMC_SOLVER_AUTO)
        return formc_tell(system->instance, FORMC_EVENT_WARNING, system->origin, err,
                          "%s; the system is small, so the direct solver takes over",
                          cause->message);
    return formc_tell(system->instance, FORMC_EVENT_DETAIL, system->origin, err, "%s; trying %s",
                      status == FORMC_SINGULAR ? "the system seems singular" : cause->message,
                      next == FORMC_PLAN_NONE ? "the direct solver" : "another way");
}

static formc_status prepare(formc_linear_solver *solver, formc_error *err)
{
    iterative_solver *const s = (iterative_solver *)solver;
    s->plan = formc_plan_from(solver->system, s->plan);
    while (s->plan != FORMC_PLAN_NONE) {
        formc_error cause = {0};
        solver->system->is_matrix_free = formc_plan_is_matrix_free(s->plan);
        const formc_status status = try_plan(s, &cause);
        if (status == FORMC_OK)
            return FORMC_OK;
        FORMC_TRY(abandon(s, status, &cause, err));
    }
    return hand_over(s, err);
}

/* Whether another plan would get the system that this one was prepared for. */
static bool is_repeatable(const iterative_solver *s)
{
    const formc_system *const system = s->base.system;
    bool is_constant = true;
    for (int k = 0; k < system->block_count; k++)
        is_constant &= system->blocks[k].is_constant;
    return system->is_assembled || is_constant || s->prepared_epoch == system->instance->epoch;
}

static formc_status comment(iterative_solver *s, formc_error *err)
{
    const formc_system *const system = s->base.system;
    FORMC_TRY(formc_tell(system->instance, FORMC_EVENT_DETAIL, system->origin, err,
                         "converged in %d iterations", s->iteration.steps));
    if (s->iteration.condition < FORMC_DOUBTFUL_CONDITION || s->has_warned || system->is_corrected)
        return FORMC_OK;
    s->has_warned = true;
    return formc_tell_of_condition(system, s->iteration.condition, err);
}

static formc_status solve(formc_linear_solver *solver, const double *b, double *x, formc_error *err)
{
    iterative_solver *const s = (iterative_solver *)solver;
    formc_instance *const instance = solver->system->instance;
    while (s->plan != FORMC_PLAN_NONE) {
        formc_error cause = {0};
        const formc_status status = iterate(s, b, x, &cause);
        instance->statistics.iterations += s->iteration.steps;
        if (status == FORMC_OK)
            return comment(s, err);
        if (status == FORMC_SINGULAR && !is_repeatable(s))
            return formc_fail_at(err, status, cause.origin, "%s", cause.message);
        if (status == FORMC_NOT_CONVERGED && !is_repeatable(s))
            return give_up(s, &cause, err);
        FORMC_TRY(abandon(s, status, &cause, err));
        FORMC_TRY(prepare(solver, err));
    }
    return s->direct->solve(s->direct, b, x, err);
}

static void destroy(formc_linear_solver *solver)
{
    iterative_solver *const s = (iterative_solver *)solver;
    formc_linear_solver_destroy(s->direct);
    formc_workshop_clear(&s->shop);
    formc_pool pool = s->pool;
    formc_pool_free(&pool);
}

formc_status formc_iterative_solver_create(formc_system *system, formc_linear_solver **solver,
                                           formc_error *err)
{
    if (system->size == 0)
        return formc_direct_solver_create(system, solver, err);
    const formc_plan plan = formc_plan_from(system, FORMC_PLAN_PETSC);
    FORMC_TRY(formc_check_footprint(system, plan, err));
    const int count = system->stages * system->column_count;
    formc_pool pool = {0};
    iterative_solver *const s = FORMC_NEW(&pool, iterative_solver, 1);
    formc_index *const starts = FORMC_NEW(&pool, formc_index, count + 1);
    if (pool.failed) {
        formc_pool_free(&pool);
        return formc_fail_memory(err);
    }
    for (int k = 0; k < count; k++)
        starts[k + 1] = starts[k] + system->columns[k % system->column_count].reduction.free_count;
    *s = (iterative_solver){
        {system, prepare, solve, destroy, NULL},
        pool,
        .plan = plan,
        .announced = FORMC_PLAN_NONE,
        .shop = {.threads = system->instance->state.threads,
                 .is_hasty = system->instance->options.solver == FORMC_SOLVER_AUTO},
        .iteration = {.group_count = count,
                      .group_starts = starts,
                      .monitor = show_progress,
                      .context = s},
        .group_starts = starts};
    system->is_matrix_free = formc_plan_is_matrix_free(s->plan);
    *solver = &s->base;
    return FORMC_OK;
}
