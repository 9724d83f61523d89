#include "problem/statements.h"

#include <limits.h>

#include "linalg/vector.h"
#include "problem/eigenproblem.h"
#include "problem/equations.h"
#include "problem/evolution.h"
#include "problem/names.h"
#include "problem/numbers.h"

static bool sets_field(const formc_statement_descriptor *s)
{
    return s->kind == FORMC_INTERPOLATE || s->kind == FORMC_CLEMENT;
}

void formc_note_solved(formc_instance *instance, int statement)
{
    const formc_list unknowns = instance->state.module->statements[statement]->problem->unknowns;
    for (int k = 0; k < unknowns.count; k++)
        instance->fields[unknowns.items[k]].solved_by = statement;
    instance->epoch++;
}

static void guess_solution(formc_equations *e, int statement)
{
    formc_equations_gather(e, false, e->stages);
    for (int j = 0; j < e->system.column_count; j++) {
        const formc_field_record *const field = &e->instance->fields[e->problem->unknowns.items[j]];
        const formc_side *const column = &e->system.columns[j];
        if (field->guess && field->last_find == statement && field->solved_by < statement)
            formc_vector_copy(column->space->size, field->guess, e->stages + column->offset);
    }
}

/* After a failure the fields are as they were. */
static formc_status solve_steady(formc_equations *e, int statement, formc_error *err)
{
    double *kept = NULL;
    if (!e->problem->linear) {
        kept = FORMC_NEW(&e->pool, double, e->system.column_size);
        FORMC_TRY(formc_pool_check(&e->pool, err));
        formc_equations_gather(e, false, kept);
        guess_solution(e, statement);
    }
    const formc_status status = formc_equations_solve(e, err);
    if (status == FORMC_OK || kept)
        formc_equations_scatter(e, false, status == FORMC_OK ? e->stages : kept);
    return status;
}

static formc_status solve(formc_instance *instance, int statement, formc_error *err)
{
    const formc_problem_descriptor *const problem =
        instance->state.module->statements[statement]->problem;
    if (problem->scheme == FORMC_EIGENVALUES) {
        FORMC_TRY(formc_processes_refuse(formc_processes_of(instance), "'eigenvalues'", err));
        return formc_solve_eigenproblem(instance, problem, err);
    }
    if (problem->scheme != FORMC_STEADY)
        return formc_evolve(instance, statement, err);
    formc_equations equations;
    formc_status status = formc_equations_create(instance, problem, &equations, err);
    if (status == FORMC_OK)
        status = solve_steady(&equations, statement, err);
    formc_equations_destroy(&equations);
    return status;
}

static formc_status run_statement(formc_instance *instance, int statement, formc_error *err)
{
    static const char *const keywords[] = {"field", "field", "find", "report", "estimate"};
    const formc_statement_descriptor *const s = instance->state.module->statements[statement];
    FORMC_TRY(formc_tell(instance, FORMC_EVENT_PROGRESS, s->origin, err, "%s %s", keywords[s->kind],
                         s->name));
    if (s->kind != FORMC_FIND)
        return formc_run_assignment(instance, statement, false, err);
    FORMC_TRY(formc_locate(err, solve(instance, statement, err), s->origin));
    formc_note_solved(instance, statement);
    instance->statements[statement].has_run = true;
    return FORMC_OK;
}

formc_status formc_run_from(formc_instance *instance, int statement, formc_error *err)
{
    for (; statement < instance->state.module->statement_count; statement++)
        FORMC_TRY(run_statement(instance, statement, err));
    return FORMC_OK;
}

formc_status formc_run_following(formc_instance *instance, int statement, bool is_lenient,
                                 formc_error *err)
{
    const formc_module *const module = instance->state.module;
    while (++statement < module->statement_count &&
           module->statements[statement]->kind != FORMC_FIND)
        FORMC_TRY(formc_run_assignment(instance, statement, is_lenient, err));
    return FORMC_OK;
}

formc_status formc_refresh(formc_instance *instance, int offset, formc_error *err)
{
    const formc_module *const module = instance->state.module;
    const double t = instance->state.numbers[0];
    formc_instance_set_t(instance, instance->first_time);
    formc_status status = formc_update_constants(instance, err);
    for (int k = 0; status == FORMC_OK && k < module->statement_count; k++) {
        const formc_statement_descriptor *const s = module->statements[k];
        if (s->kind == FORMC_FIND || s->origin.offset >= offset)
            break;
        const formc_statement_record *const record = &instance->statements[k];
        const bool is_solved = sets_field(s) && instance->fields[s->target].solved_by != FORMC_NONE;
        if (!is_solved && (!record->has_run || record->version != instance->version))
            status = formc_run_assignment(instance, k, false, err);
    }
    formc_instance_set_t(instance, t);
    return status;
}

/* Gives a field that a `find` has solved for the values that it had before any statement, and keeps
 * the solution as a guess. */
static formc_status reset_field(formc_instance *instance, int field, formc_error *err)
{
    formc_field_record *const record = &instance->fields[field];
    const formc_module *const module = instance->state.module;
    const formc_index size = formc_space_of_field(instance, field)->size;
    double *const values = instance->state.fields[field];
    if (record->solved_by == FORMC_NONE)
        return FORMC_OK;
    const formc_problem_descriptor *const problem = module->statements[record->solved_by]->problem;
    if (record->solved_by == record->last_find && !problem->linear &&
        problem->scheme == FORMC_STEADY) {
        record->guess = record->guess ? record->guess : FORMC_NEW(&instance->pool, double, size);
        if (!record->guess)
            return formc_fail_memory(err);
        formc_vector_copy(size, values, record->guess);
    }
    formc_vector_zero(size, values);
    if (record->given)
        formc_vector_copy(size, record->given, values);
    if (module->fields[field]->rate != FORMC_NONE)
        formc_vector_zero(size, instance->state.fields[module->fields[field]->rate]);
    record->solved_by = FORMC_NONE;
    return FORMC_OK;
}

/* Goes back to before the first statement. */
static formc_status rewind_module(formc_instance *instance, formc_error *err)
{
    const formc_module *const module = instance->state.module;
    formc_evolution_end(instance);
    for (int s = 0; s < module->statement_count; s++)
        instance->statements[s].has_run = false;
    for (int f = 0; f < module->field_count; f++)
        FORMC_TRY(reset_field(instance, f, err));
    FORMC_TRY(formc_set_time(instance, instance->first_time, err));
    return formc_update_constants(instance, err);
}

static formc_status run_all(formc_instance *instance, formc_error *err)
{
    FORMC_TRY(rewind_module(instance, err));
    return formc_run_from(instance, 0, err);
}

formc_status formc_run(formc_instance *instance, formc_error *err)
{
    FORMC_REQUIRE(instance);
    return formc_end_call(instance, run_all(instance, err), err);
}

static formc_status run_assignments(formc_instance *instance, formc_error *err)
{
    FORMC_TRY(rewind_module(instance, err));
    for (int s = 0; s < instance->state.module->statement_count; s++)
        if (instance->state.module->statements[s]->kind != FORMC_FIND)
            FORMC_TRY(formc_run_assignment(instance, s, true, err));
    return FORMC_OK;
}

formc_status formc_run_without_finds(formc_instance *instance, formc_error *err)
{
    FORMC_REQUIRE(instance);
    return formc_end_call(instance, run_assignments(instance, err), err);
}

/* Whether a `find` in time from this statement on has moved t, or has overwritten its own start. */
static bool has_evolved(const formc_instance *instance, int statement)
{
    const formc_module *const module = instance->state.module;
    for (int f = 0; f < module->field_count; f++) {
        const int solver = instance->fields[f].solved_by;
        if (solver >= statement && formc_is_in_time(module->statements[solver]->problem))
            return true;
    }
    return false;
}

formc_status formc_approach_find(formc_instance *instance, int statement, formc_error *err)
{
    if (instance->evolution || instance->last_evolved >= statement ||
        has_evolved(instance, statement))
        FORMC_TRY(rewind_module(instance, err));
    instance->epoch++; /* an extern may have new values */
    FORMC_TRY(formc_refresh(instance, INT_MAX, err));
    for (int s = 0; s < statement; s++)
        if (!instance->statements[s].has_run)
            FORMC_TRY(run_statement(instance, s, err));
    return FORMC_OK;
}

static formc_status solve_for(formc_instance *instance, const char *unknown, formc_error *err)
{
    int statement = 0;
    int place = 0;
    FORMC_TRY(formc_look_up_unknown(instance->state.module, unknown, &statement, &place, err));
    FORMC_TRY(formc_approach_find(instance, statement, err));
    FORMC_TRY(run_statement(instance, statement, err));
    return formc_run_following(instance, statement, false, err);
}

formc_status formc_solve(formc_instance *instance, const char *unknown, formc_error *err)
{
    FORMC_REQUIRE(instance);
    return formc_end_call(instance, solve_for(instance, unknown, err), err);
}
