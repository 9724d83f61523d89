#include "problem/numbers.h"

#include <math.h>

#include "base/format.h"
#include "mesh/build.h"
#include "problem/names.h"
#include "space/expression.h"
#include "space/sharing.h"

static formc_status warn_of_ambiguity(formc_instance *instance, int form,
                                      const formc_assembler *assembler, formc_error *err)
{
    const formc_kernel_descriptor *const kernel = formc_assembler_ambiguity(assembler);
    if (!kernel)
        return FORMC_OK;
    /* A residual and its Jacobian come from the same text, which deserves only one warning. */
    bool is_new = true;
    for (int f = 0; f < instance->state.module->form_count; f++)
        is_new = is_new && instance->forms[f].warned_at != kernel->origin.offset + 1;
    instance->forms[form].warned_at = kernel->origin.offset + 1;
    if (!is_new)
        return FORMC_OK;
    return formc_tell(instance, FORMC_EVENT_WARNING, kernel->origin, err,
                      "this integrand changes when the two sides of a facet are exchanged, so "
                      "between cells with equal tags the result depends on the mesh's numbering: "
                      "write it with 'jump' and 'avg', or use 'dK'");
}

formc_status formc_ready_assembler(formc_instance *instance, int form, formc_assembler **assembler,
                                   formc_error *err)
{
    const formc_form_descriptor *const descriptor = instance->state.module->forms[form];
    FORMC_TRY(formc_update_numbers(instance, descriptor->needs, err));
    if (*assembler)
        return FORMC_OK;
    const double start = formc_seconds();
    const formc_status status =
        formc_assembler_create(&instance->state, descriptor, assembler, err);
    instance->statistics.assemble_seconds += formc_seconds() - start;
    FORMC_TRY(formc_locate(err, status, descriptor->origin));
    return warn_of_ambiguity(instance, form, *assembler, err);
}

formc_status formc_assemble_form(formc_instance *instance, int form, formc_assembly *assembly,
                                 double *result, formc_error *err)
{
    formc_assembler **const assembler = &instance->forms[form].assembler;
    const bool keeps = *assembler || instance->keeps_assemblers;
    FORMC_TRY(formc_ready_assembler(instance, form, assembler, err));
    const double start = formc_seconds();
    const formc_status status = assembly(*assembler, result, err);
    instance->statistics.assemble_seconds += formc_seconds() - start;
    if (!keeps) {
        formc_assembler_destroy(*assembler);
        *assembler = NULL;
    }
    return formc_locate(err, status, instance->state.module->forms[form]->origin);
}

formc_status formc_evaluate_formula(formc_instance *instance, const formc_formula *formula,
                                    double *value, formc_error *err)
{
    FORMC_TRY(formc_update_numbers(instance, formula->needs, err));
    *value = formula->evaluate(instance->state.numbers);
    return FORMC_OK;
}

static formc_status point_value(formc_instance *instance, const formc_number_descriptor *number,
                                double *value, formc_error *err)
{
    const formc_mesh *const mesh = instance->state.mesh;
    double x[FORMC_MAX_DIM] = {0};
    for (int axis = 0; axis < mesh->dim; axis++) {
        FORMC_TRY(formc_evaluate_formula(instance, number->point[axis], &x[axis], err));
        if (!isfinite(x[axis]))
            return formc_fail(err, FORMC_NOT_FINITE, "the point is not finite");
    }
    FORMC_TRY(formc_update_numbers(instance, number->expression->needs, err));
    formc_index cell = FORMC_NONE;
    double point[FORMC_MAX_DIM];
    FORMC_TRY(formc_mesh_locate(mesh, 1, x, &cell, point, err));
    size_t outside = 0;
    FORMC_TRY(formc_claim_points(mesh, 1, &cell, &outside, err));
    if (outside == 0)
        return formc_fail(err, FORMC_BAD_INPUT, "the point %s is outside the mesh",
                          formc_describe_point(mesh->dim, x).text);
    *value = 0;
    if (cell != FORMC_NONE)
        FORMC_TRY(formc_expression_evaluate(&instance->state, number->expression, cell,
                                            (formc_point_set){1, point, FORMC_NONE}, value, err));
    FORMC_TRY(formc_processes_combine(mesh->processes, FORMC_SUM, value, 1, err));
    if (!isfinite(*value))
        return formc_fail(err, FORMC_NOT_FINITE, "the value at %s is not finite",
                          formc_describe_point(mesh->dim, x).text);
    return FORMC_OK;
}

static formc_status derive(formc_instance *instance, int index, formc_error *err)
{
    const formc_number_descriptor *const number = instance->state.module->numbers[index];
    double *const value = &instance->state.numbers[index];
    switch (number->kind) {
    case FORMC_NUMBER_INTEGRAL:
        return formc_assemble_form(instance, number->index, formc_assembler_number, value, err);
    case FORMC_NUMBER_POINT_VALUE:
        return formc_locate(err, point_value(instance, number, value, err), number->origin);
    case FORMC_NUMBER_DIMENSION:
        *value = (double)formc_space_dimension(&instance->state.spaces[number->index]);
        return FORMC_OK;
    default:
        return FORMC_OK;
    }
}

formc_status formc_update_numbers(formc_instance *instance, formc_list needs, formc_error *err)
{
    for (int k = 0; k < needs.count; k++) {
        formc_number_record *const record = &instance->numbers[needs.items[k]];
        if (record->epoch != instance->epoch)
            FORMC_TRY(derive(instance, needs.items[k], err));
        record->epoch = instance->epoch;
    }
    return FORMC_OK;
}

formc_status formc_update_constants(formc_instance *instance, formc_error *err)
{
    if (instance->constants_version == instance->version)
        return FORMC_OK;
    const formc_module *const module = instance->state.module;
    for (int i = 0; i < module->number_count; i++) {
        const formc_number_descriptor *const number = module->numbers[i];
        if (number->kind != FORMC_NUMBER_CONSTANT || instance->numbers[i].is_given)
            continue;
        double *const value = &instance->state.numbers[i];
        FORMC_TRY(formc_evaluate_formula(instance, number->formula, value, err));
        instance->epoch++;
        if (!isfinite(*value))
            return formc_fail_at(err, FORMC_NOT_FINITE, number->origin,
                                 "the default of this constant is not finite: check the values "
                                 "of the constants that it uses");
    }
    instance->constants_version = instance->version;
    return FORMC_OK;
}

/* The first of a constant's numbers, if it has `count` of them. */
static formc_status find_constant(const formc_instance *instance, const char *name, size_t count,
                                  int *first, formc_error *err)
{
    int index = 0;
    FORMC_TRY(formc_look_up(instance->state.module, FORMC_NAMED_CONSTANT, name, &index, err));
    const formc_symbol_descriptor *const constant = instance->state.module->constants[index];
    *first = constant->index;
    return formc_check_length(name, count, (size_t)constant->rows * (size_t)constant->columns, err);
}

formc_status formc_set_constant(formc_instance *instance, const char *name, const double *values,
                                size_t count, formc_error *err)
{
    FORMC_REQUIRE(instance);
    FORMC_REQUIRE(values);
    int first = 0;
    FORMC_TRY(find_constant(instance, name, count, &first, err));
    for (size_t k = 0; k < count; k++)
        if (!isfinite(values[k]))
            return formc_fail(err, FORMC_BAD_CALL, "the value for '%s' is not finite", name);
    bool is_new = false;
    for (int k = 0; k < (int)count; k++) {
        double *const value = &instance->state.numbers[first + k];
        is_new |= !instance->numbers[first + k].is_given || *value != values[k] ||
                  !signbit(*value) != !signbit(values[k]);
        *value = values[k];
        instance->numbers[first + k].is_given = true;
    }
    if (is_new)
        formc_instance_changed(instance);
    return FORMC_OK;
}

formc_status formc_get_constant(formc_instance *instance, const char *name, double *values,
                                size_t count, formc_error *err)
{
    FORMC_REQUIRE(instance);
    FORMC_REQUIRE(values);
    int first = 0;
    FORMC_TRY(find_constant(instance, name, count, &first, err));
    FORMC_TRY(formc_update_constants(instance, err));
    for (int k = 0; k < (int)count; k++)
        values[k] = instance->state.numbers[first + k];
    return FORMC_OK;
}

formc_status formc_set_extern(formc_instance *instance, const char *name,
                              formc_coefficient *function, void *user, formc_error *err)
{
    FORMC_REQUIRE(instance);
    FORMC_REQUIRE(function);
    int index = 0;
    FORMC_TRY(formc_look_up(instance->state.module, FORMC_NAMED_EXTERN, name, &index, err));
    instance->state.externs[index] = (formc_extern){function, user};
    formc_instance_changed(instance);
    return FORMC_OK;
}

formc_status formc_set_time(formc_instance *instance, double t, formc_error *err)
{
    FORMC_REQUIRE(instance);
    if (!isfinite(t))
        return formc_fail(err, FORMC_BAD_CALL, "the time is not finite");
    if (instance->evolution)
        return formc_fail(err, FORMC_BAD_CALL,
                          "cannot set the time while a 'find' in time has steps left");
    instance->first_time = instance->state.numbers[0] = t;
    instance->last_evolved = FORMC_NONE;
    instance->clock = (formc_clock){.t = t, .start = t, .end = t, .finished = true};
    formc_instance_changed(instance);
    return FORMC_OK;
}
