/* The statements that set a field or a number without solving anything. */
#include <math.h>

#include "linalg/vector.h"
#include "problem/evolution.h"
#include "problem/names.h"
#include "problem/numbers.h"
#include "problem/statements.h"
#include "space/geometry.h"
#include "space/interpolate.h"

static formc_status interpolate(formc_instance *instance, const formc_statement_descriptor *s,
                                formc_error *err)
{
    FORMC_TRY(formc_update_numbers(instance, s->expression->needs, err));
    return formc_interpolate(&instance->state, formc_space_of_field(instance, s->target),
                             s->expression, instance->state.fields[s->target], err);
}

static formc_status average(formc_instance *instance, const formc_statement_descriptor *s,
                            formc_clement_kind kind, formc_error *err)
{
    const size_t cells = (size_t)instance->state.mesh->cell_count;
    formc_pool pool = {0};
    double *const integrals = FORMC_NEW(&pool, double, cells *(size_t)s->forms.count);
    formc_status status = formc_pool_check(&pool, err);
    for (int k = 0; status == FORMC_OK && k < s->forms.count; k++)
        if (s->forms.items[k] != FORMC_NONE)
            status = formc_assemble_form(instance, s->forms.items[k], formc_assembler_shares,
                                         integrals + (size_t)k * cells, err);
    if (status == FORMC_OK)
        status = formc_interpolate_clement(formc_space_of_field(instance, s->target), integrals,
                                           kind, instance->state.fields[s->target], err);
    formc_pool_free(&pool);
    return status;
}

static formc_status report(formc_instance *instance, const formc_statement_descriptor *s,
                           double *value, formc_error *err)
{
    FORMC_TRY(formc_evaluate_formula(instance, s->formula, value, err));
    if (isfinite(*value))
        return FORMC_OK;
    return formc_fail(err, FORMC_NOT_FINITE,
                      "'%s' is not finite (it is %s): look for a division by zero, an overflow, or "
                      "a root or logarithm of a negative number",
                      s->name, isnan(*value) ? "NaN" : "infinite");
}

static formc_status fail_indicator(const formc_mesh *mesh, formc_index cell, double indicator,
                                   formc_error *err)
{
    double middle[FORMC_MAX_DIM];
    formc_cell_middle(mesh->cell, mesh->dim, 0, middle);
    return formc_fail(err, FORMC_BAD_INPUT,
                      "the estimate's share of cell %lld, at %s, is negative (%.3g): each share is "
                      "a squared indicator, so write the estimate as a sum of squares",
                      (long long)mesh->cell_numbers[cell], formc_place_of(mesh, cell, middle).text,
                      indicator);
}

/* Sums the shares. One that is negative by no more than rounding becomes 0. */
static formc_status sum_shares(const formc_mesh *mesh, double *shares, double *sum,
                               formc_error *err)
{
    const double noise =
        1e-12 * formc_processes_max(mesh->processes, formc_vector_max(mesh->cell_count, shares));
    *sum = 0;
    for (formc_index cell = 0; cell < mesh->owned_cell_count; cell++) {
        if (shares[cell] < -noise)
            return fail_indicator(mesh, cell, shares[cell], err);
        shares[cell] = fmax(shares[cell], 0);
        *sum += shares[cell];
    }
    formc_processes_sum(mesh->processes, sum, 1);
    return isfinite(*sum) ? FORMC_OK
                          : formc_fail(err, FORMC_NOT_FINITE, "the estimate is not finite");
}

static formc_status estimate(formc_instance *instance, const formc_statement_descriptor *s,
                             double *value, formc_error *err)
{
    const formc_mesh *const mesh = instance->state.mesh;
    double *const shares = instance->indicators
                               ? instance->indicators
                               : FORMC_NEW(&instance->pool, double, mesh->cell_count);
    if (!shares)
        return formc_fail_memory(err);
    formc_error *const fault = &instance->estimate_fault;
    formc_status status =
        formc_assemble_form(instance, s->forms.items[0], formc_assembler_shares, shares, fault);
    if (status == FORMC_OK)
        status = sum_shares(mesh, shares, value, fault);
    *value = sqrt(*value);
    instance->indicators = status == FORMC_OK ? shares : NULL;
    instance->estimate_name = s->name;
    if (status == FORMC_OK)
        return FORMC_OK;
    formc_pool_release(&instance->pool, shares);
    formc_locate(fault, status, s->origin);
    return formc_fail_at(err, status, fault->origin, "%s", fault->message);
}

static formc_status set_number(formc_instance *instance, const formc_statement_descriptor *s,
                               bool is_lenient, formc_error *err)
{
    double value = 0;
    if (is_lenient)
        formc_evolution_hide_first_rate(instance, true);
    const formc_status status = s->kind == FORMC_REPORT ? report(instance, s, &value, err)
                                                        : estimate(instance, s, &value, err);
    if (is_lenient)
        formc_evolution_hide_first_rate(instance, false);
    if (status != FORMC_OK && !(is_lenient && status == FORMC_NOT_FINITE))
        return status;
    value = status == FORMC_OK ? value : NAN;
    instance->epoch += instance->state.numbers[s->target] != value;
    instance->state.numbers[s->target] = value;
    return FORMC_OK;
}

static formc_status set_field(formc_instance *instance, int statement, formc_error *err)
{
    const formc_statement_descriptor *const s = instance->state.module->statements[statement];
    if (instance->fields[s->target].is_given)
        return FORMC_OK;
    FORMC_TRY(s->kind == FORMC_INTERPOLATE
                  ? interpolate(instance, s, err)
                  : average(instance, s, instance->statements[statement].clement, err));
    instance->epoch++;
    return FORMC_OK;
}

formc_status formc_run_assignment(formc_instance *instance, int statement, bool is_lenient,
                                  formc_error *err)
{
    const formc_statement_descriptor *const s = instance->state.module->statements[statement];
    const formc_status status = s->kind == FORMC_REPORT || s->kind == FORMC_ESTIMATE
                                    ? set_number(instance, s, is_lenient, err)
                                    : set_field(instance, statement, err);
    instance->statements[statement].has_run = status == FORMC_OK;
    instance->statements[statement].version = instance->version;
    return formc_locate(err, status, s->origin);
}

formc_status formc_set_clement(formc_instance *instance, const char *name, formc_clement_kind kind,
                               formc_error *err)
{
    FORMC_REQUIRE(instance);
    if ((unsigned)kind > FORMC_CLEMENT_ZERO_ON_BOUNDARY)
        return formc_fail(err, FORMC_BAD_CALL, "there is no Clement interpolant %d", (int)kind);
    int statement = 0;
    FORMC_TRY(formc_look_up(instance->state.module, FORMC_NAMED_CLEMENT, name, &statement, err));
    const formc_statement_descriptor *const s = instance->state.module->statements[statement];
    instance->statements[statement].clement = kind;
    instance->fields[s->target].is_given = false;
    formc_instance_changed(instance);
    formc_status status = formc_refresh(instance, s->origin.offset, err);
    if (status == FORMC_OK)
        status = formc_run_assignment(instance, statement, false, err);
    return formc_end_call(instance, status, err);
}

const char *formc_report_name(const formc_instance *instance, int index)
{
    return instance ? formc_nth_name(instance->state.module, FORMC_NAMED_REPORT, index) : NULL;
}

formc_status formc_get_report(const formc_instance *instance, const char *name, double *value,
                              formc_error *err)
{
    FORMC_REQUIRE(instance);
    FORMC_REQUIRE(value);
    int statement = 0;
    FORMC_TRY(formc_look_up(instance->state.module, FORMC_NAMED_REPORT, name, &statement, err));
    if (!instance->statements[statement].has_run)
        return formc_fail(err, FORMC_BAD_CALL,
                          "the report '%s' has no value yet: call formc_run or formc_solve first",
                          name);
    *value = instance->state.numbers[instance->state.module->statements[statement]->target];
    return FORMC_OK;
}
