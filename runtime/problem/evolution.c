#include "problem/evolution.h"

#include <math.h>

#include "linalg/vector.h"
#include "problem/lines.h"
#include "problem/names.h"
#include "problem/numbers.h"
#include "problem/statements.h"

static const double MOST_STEPS = 1e9;

void formc_evolution_end(formc_instance *instance)
{
    formc_evolution *const evolution = instance->evolution;
    if (!evolution)
        return;
    formc_lines_destroy(evolution->lines);
    formc_equations_destroy(&evolution->equations);
    formc_pool_release(&instance->pool, evolution);
    instance->evolution = NULL;
}

static formc_status read_clock(formc_instance *instance, const formc_problem_descriptor *problem,
                               formc_clock *clock, formc_error *err)
{
    *clock = (formc_clock){0};
    if (problem->start)
        FORMC_TRY(formc_evaluate_formula(instance, problem->start, &clock->start, err));
    FORMC_TRY(formc_evaluate_formula(instance, problem->end, &clock->end, err));
    clock->t = clock->start;
    if (!(clock->end > clock->start) || !isfinite(clock->end - clock->start))
        return formc_fail(err, FORMC_BAD_INPUT,
                          "the end of time, %g, must be finite and come after its start, %g",
                          clock->end, clock->start);
    if (problem->scheme == FORMC_LINES)
        return formc_processes_refuse(formc_processes_of(instance), "'lines'", err);
    double steps = 0;
    FORMC_TRY(formc_evaluate_formula(instance, problem->steps, &steps, err));
    if (!(steps >= 0.5) || fabs(steps - round(steps)) > 1e-9 * steps)
        return formc_fail(err, FORMC_BAD_INPUT,
                          "the number of steps must be a whole number of 1 or more, not %.10g",
                          steps);
    steps = round(steps) * instance->options.step_factor;
    if (!(steps <= MOST_STEPS))
        return formc_fail(err, FORMC_BAD_INPUT, "%g steps are too many: the limit is %g", steps,
                          MOST_STEPS);
    clock->steps = (int64_t)steps;
    return FORMC_OK;
}

static formc_status set_up(formc_instance *instance, int statement, formc_error *err)
{
    formc_evolution *const evolution = FORMC_NEW(&instance->pool, formc_evolution, 1);
    if (!evolution)
        return formc_fail_memory(err);
    instance->evolution = evolution;
    instance->keeps_assemblers = true;
    evolution->statement = statement;
    formc_equations *const e = &evolution->equations;
    formc_instance_set_t(instance, instance->clock.t);
    FORMC_TRY(formc_equations_create(
        instance, instance->state.module->statements[statement]->problem, e, err));
    evolution->next = FORMC_NEW(&e->pool, double, e->system.column_size);
    evolution->rate = FORMC_NEW(&e->pool, double, e->system.column_size);
    evolution->last_rate = FORMC_NEW(&e->pool, double, e->system.column_size);
    formc_note_solved(instance, statement);
    return formc_pool_check(&e->pool, err);
}

/* Starts from the initial value, or else from where another instance stands. */
static formc_status begin(formc_instance *instance, int statement, const formc_instance *source,
                          formc_error *err)
{
    const formc_problem_descriptor *const problem =
        instance->state.module->statements[statement]->problem;
    formc_clock clock = source ? source->clock : instance->clock;
    if (!source)
        FORMC_TRY(
            formc_locate(err, read_clock(instance, problem, &clock, err), problem->time_origin));
    instance->clock = clock;
    instance->statements[statement].has_run = false;
    formc_status status = set_up(instance, statement, err);
    if (status == FORMC_OK) {
        formc_evolution *const evolution = instance->evolution;
        formc_equations_scatter(&evolution->equations, true, evolution->rate);
        status = formc_project_unknowns(&evolution->equations, clock.step > 0 ? source : NULL, err);
    }
    if (status != FORMC_OK)
        formc_evolution_end(instance);
    instance->last_evolved = status == FORMC_OK ? statement : FORMC_NONE;
    return formc_locate(err, status, problem->origin);
}

formc_status formc_take_fixed_step(formc_equations *equations, double t0, double t1, double tau,
                                   double *next, double *rate, formc_error *err)
{
    formc_equations *const e = equations;
    const formc_index n = e->system.column_size;
    e->t0 = t0;
    e->t1 = t1;
    e->tau = tau;
    for (ptrdiff_t b = 0; b < e->system.stages; b++)
        formc_vector_copy(n, e->previous, e->stages + b * n);
    FORMC_TRY(formc_equations_solve(e, err));
    for (int j = 0; j < e->system.column_count; j++) {
        const formc_side *const column = &e->system.columns[j];
        const double *const weights = e->scheme.at_end[e->roles[j]];
        const double *const first = e->stages + column->offset;
        formc_vector_blend(column->space->size, 0, NULL, weights[0], first, next + column->offset);
        for (ptrdiff_t b = 1; b < e->system.stages; b++)
            formc_vector_add(column->space->size, weights[b], first + b * n, next + column->offset);
    }
#pragma omp simd
    for (formc_index i = 0; i < n; i++)
        rate[i] = (next[i] - e->previous[i]) / tau;
    if (!isfinite(formc_processes_max(formc_processes_of(e->instance), formc_vector_max(n, rate))))
        return formc_fail(err, FORMC_NOT_FINITE, "the solution is not finite: it has blown up");
    return FORMC_OK;
}

/* Sets the evolution's `next` and `rate`, and the time *t of them. */
static formc_status compute_step(formc_instance *instance, double *t, formc_error *err)
{
    formc_evolution *const evolution = instance->evolution;
    const formc_clock *const clock = &instance->clock;
    if (clock->steps == 0)
        return formc_lines_step(evolution, t, err);
    const double tau = (clock->end - clock->start) / (double)clock->steps;
    const int64_t step = clock->step + 1;
    *t = step == clock->steps ? clock->end : clock->start + (double)step * tau;
    return formc_take_fixed_step(&evolution->equations, clock->t, *t, tau, evolution->next,
                                 evolution->rate, err);
}

static formc_status tell_step(const formc_instance *instance, formc_event_kind kind, int64_t step,
                              formc_origin origin, formc_error *err)
{
    const formc_clock *const clock = &instance->clock;
    if (clock->steps == 0)
        return formc_tell(instance, kind, origin, err, "step %lld, t = %g", (long long)step,
                          clock->t);
    return formc_tell(instance, kind, origin, err, "step %lld of %lld, t = %g", (long long)step,
                      (long long)clock->steps, clock->t);
}

static formc_status advance(formc_instance *instance, formc_error *err)
{
    formc_evolution *const evolution = instance->evolution;
    formc_equations *const e = &evolution->equations;
    formc_clock *const clock = &instance->clock;
    FORMC_TRY(tell_step(instance, FORMC_EVENT_PROGRESS, clock->step + 1, e->problem->origin, err));
    formc_equations_gather(e, false, e->previous);
    formc_equations_gather(e, true, evolution->last_rate);
    double t = clock->t;
    const formc_status status =
        formc_locate(err, compute_step(instance, &t, err), e->problem->origin);
    const bool is_taken = status == FORMC_OK;
    formc_equations_scatter(e, false, is_taken ? evolution->next : e->previous);
    formc_equations_scatter(e, true, is_taken ? evolution->rate : evolution->last_rate);
    if (is_taken) {
        clock->t = t;
        clock->step++;
        clock->finished = clock->steps ? clock->step == clock->steps : t >= clock->end;
        formc_note_solved(instance, evolution->statement);
    } else if (err && status != FORMC_CANCELLED) {
        formc_error_set(err, status, err->origin, "in time step %lld, at t = %g: %s",
                        (long long)clock->step + 1, t, err->message);
    }
    formc_instance_set_t(instance, clock->t);
    if (clock->finished) {
        instance->statements[evolution->statement].has_run = true;
        formc_evolution_end(instance);
    }
    return status;
}

void formc_evolution_hide_first_rate(formc_instance *instance, bool is_hidden)
{
    if (!instance->evolution || instance->clock.step > 0)
        return;
    const formc_list unknowns = instance->evolution->equations.problem->unknowns;
    for (int j = 0; j < unknowns.count; j++) {
        const int rate = instance->state.module->fields[unknowns.items[j]]->rate;
        for (formc_index i = 0;
             rate != FORMC_NONE && i < formc_space_of_field(instance, rate)->size; i++)
            instance->state.fields[rate][i] = is_hidden ? NAN : 0;
    }
    instance->epoch++;
}

/* Runs the statements that follow, if they are wanted or watched, and tells who watches. */
static formc_status show(formc_instance *instance, int statement, bool is_wanted, formc_error *err)
{
    const formc_clock *const clock = &instance->clock;
    const int every = instance->options.watch_every;
    const bool is_watched = every > 0 && (clock->finished || clock->step % every == 0);
    if (is_wanted || is_watched)
        FORMC_TRY(formc_run_following(instance, statement, !clock->finished, err));
    if (!is_watched)
        return FORMC_OK;
    return tell_step(instance, FORMC_EVENT_STEP, clock->step,
                     instance->state.module->statements[statement]->origin, err);
}

static formc_status take_remaining_steps(formc_instance *instance, formc_error *err)
{
    while (instance->evolution) {
        const int statement = instance->evolution->statement;
        FORMC_TRY(advance(instance, err));
        FORMC_TRY(show(instance, statement, false, err));
    }
    return FORMC_OK;
}

formc_status formc_evolve(formc_instance *instance, int statement, formc_error *err)
{
    FORMC_TRY(begin(instance, statement, NULL, err));
    FORMC_TRY(show(instance, statement, false, err));
    return take_remaining_steps(instance, err);
}

formc_status formc_evolution_take_over(formc_instance *instance, const formc_instance *source,
                                       formc_error *err)
{
    const int statement = source->evolution->statement;
    FORMC_TRY(formc_approach_find(instance, statement, err));
    return begin(instance, statement, source, err);
}

static formc_status find_in_time(const formc_module *module, const char *unknown, int *statement,
                                 formc_error *err)
{
    int field = FORMC_NONE;
    if (unknown)
        FORMC_TRY(formc_look_up(module, FORMC_NAMED_FIELD, unknown, &field, err));
    for (*statement = 0; *statement < module->statement_count; ++*statement) {
        const formc_statement_descriptor *const s = module->statements[*statement];
        if (s->kind == FORMC_FIND && formc_is_in_time(s->problem) &&
            (!unknown || formc_place_of_unknown(s->problem, field) != FORMC_NONE))
            return FORMC_OK;
    }
    if (unknown)
        return formc_fail(err, FORMC_BAD_CALL, "'%s' is not an unknown of a 'find' in time",
                          unknown);
    return formc_fail(err, FORMC_BAD_CALL, "the module has no 'find' in time");
}

static formc_status start_steps(formc_instance *instance, const char *unknown, formc_error *err)
{
    int statement = 0;
    FORMC_TRY(find_in_time(instance->state.module, unknown, &statement, err));
    FORMC_TRY(formc_approach_find(instance, statement, err));
    FORMC_TRY(begin(instance, statement, NULL, err));
    return show(instance, statement, true, err);
}

formc_status formc_start(formc_instance *instance, const char *unknown, formc_error *err)
{
    FORMC_REQUIRE(instance);
    return formc_end_call(instance, start_steps(instance, unknown, err), err);
}

static formc_status take_step(formc_instance *instance, formc_error *err)
{
    if (!instance->evolution)
        return formc_fail(err, FORMC_BAD_CALL, "there is no step left to take: call formc_start");
    const int statement = instance->evolution->statement;
    FORMC_TRY(formc_refresh(instance, INT32_MAX, err));
    FORMC_TRY(advance(instance, err));
    return show(instance, statement, true, err);
}

formc_status formc_step(formc_instance *instance, formc_error *err)
{
    FORMC_REQUIRE(instance);
    return formc_end_call(instance, take_step(instance, err), err);
}

static formc_status finish_steps(formc_instance *instance, formc_error *err)
{
    if (instance->last_evolved == FORMC_NONE)
        return formc_fail(err, FORMC_BAD_CALL, "there is nothing to finish: call formc_start");
    const int statement = instance->last_evolved;
    FORMC_TRY(formc_refresh(instance, INT32_MAX, err));
    FORMC_TRY(take_remaining_steps(instance, err));
    return formc_run_from(instance, statement + 1, err);
}

formc_status formc_finish(formc_instance *instance, formc_error *err)
{
    FORMC_REQUIRE(instance);
    return formc_end_call(instance, finish_steps(instance, err), err);
}

formc_status formc_get_clock(const formc_instance *instance, formc_clock *clock, formc_error *err)
{
    FORMC_REQUIRE(instance);
    FORMC_REQUIRE(clock);
    *clock = instance->clock;
    return FORMC_OK;
}
