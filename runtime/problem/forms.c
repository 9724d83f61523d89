/* The application's access to named forms. */
#include <math.h>

#include "problem/names.h"
#include "problem/numbers.h"
#include "problem/statements.h"

static formc_form_view view_of(const formc_instance *instance, int index)
{
    const formc_form_descriptor *const form = instance->state.module->forms[index];
    const formc_space *const spaces = instance->state.spaces;
    return (formc_form_view){form, form->test == FORMC_NONE ? 1 : spaces[form->test].size,
                             form->trial == FORMC_NONE ? 1 : spaces[form->trial].size};
}

formc_status formc_get_form(const formc_instance *instance, const char *name, formc_form_view *view,
                            formc_error *err)
{
    FORMC_REQUIRE(instance);
    FORMC_REQUIRE(view);
    int index = 0;
    FORMC_TRY(formc_look_up(instance->state.module, FORMC_NAMED_FORM, name, &index, err));
    *view = view_of(instance, index);
    return FORMC_OK;
}

/* Finds a form of this rank, and runs the statements that it may depend on. */
static formc_status approach(formc_instance *instance, const char *name, int rank, int *index,
                             formc_error *err)
{
    static const char *const kinds[] = {"a number", "a linear form", "a bilinear form"};
    FORMC_TRY(formc_look_up(instance->state.module, FORMC_NAMED_FORM, name, index, err));
    const formc_form_descriptor *const form = instance->state.module->forms[*index];
    if (form->rank != rank)
        return formc_fail(err, FORMC_BAD_CALL, "'%s' is %s, not %s", name, kinds[form->rank],
                          kinds[rank]);
    if (rank > 0)
        FORMC_TRY(formc_processes_refuse(formc_processes_of(instance),
                                         "assembly into the application's arrays", err));
    instance->keeps_assemblers = true;
    return formc_refresh(instance, form->origin.offset, err);
}

/* The same, where nothing that was computed from an extern may be used again. */
static formc_status approach_anew(formc_instance *instance, const char *name, int rank, int *index,
                                  formc_error *err)
{
    instance->epoch += instance->state.module->extern_count > 0;
    return approach(instance, name, rank, index, err);
}

static formc_status make_matrix(formc_instance *instance, const char *name, bool with_values,
                                formc_matrix_view *view, formc_error *err)
{
    int index = 0;
    FORMC_TRY(approach_anew(instance, name, 2, &index, err));
    formc_assembler **const assembler = &instance->forms[index].assembler;
    FORMC_TRY(formc_ready_assembler(instance, index, assembler, err));
    formc_sparse *a = NULL;
    const double start = formc_seconds();
    const formc_status status = with_values ? formc_assembler_matrix(*assembler, &a, err)
                                            : formc_assembler_prepare(*assembler, &a, err);
    instance->statistics.assemble_seconds += formc_seconds() - start;
    if (status == FORMC_OK)
        *view = (formc_matrix_view){a->rows, a->columns, a->starts, a->indices, a->values};
    return status;
}

formc_status formc_prepare_matrix(formc_instance *instance, const char *name,
                                  formc_matrix_view *matrix, formc_error *err)
{
    FORMC_REQUIRE(instance);
    FORMC_REQUIRE(matrix);
    return make_matrix(instance, name, false, matrix, err);
}

formc_status formc_assemble_matrix(formc_instance *instance, const char *name,
                                   formc_matrix_view *matrix, formc_error *err)
{
    FORMC_REQUIRE(instance);
    FORMC_REQUIRE(matrix);
    return make_matrix(instance, name, true, matrix, err);
}

formc_status formc_assemble_vector(formc_instance *instance, const char *name, double *vector,
                                   size_t count, formc_error *err)
{
    FORMC_REQUIRE(instance);
    FORMC_REQUIRE(vector);
    int index = 0;
    FORMC_TRY(approach_anew(instance, name, 1, &index, err));
    FORMC_TRY(formc_check_length(name, count, (size_t)view_of(instance, index).rows, err));
    return formc_assemble_form(instance, index, formc_assembler_vector, vector, err);
}

static formc_status assemble_number(formc_instance *instance, const char *name, double *number,
                                    formc_error *err)
{
    int index = 0;
    FORMC_TRY(approach_anew(instance, name, 0, &index, err));
    const formc_form_descriptor *const form = instance->state.module->forms[index];
    if (!form->value)
        return formc_assemble_form(instance, index, formc_assembler_number, number, err);
    FORMC_TRY(formc_evaluate_formula(instance, form->value, number, err));
    if (!isfinite(*number))
        return formc_fail_at(err, FORMC_NOT_FINITE, form->origin, "'%s' is not finite", name);
    return FORMC_OK;
}

formc_status formc_assemble_number(formc_instance *instance, const char *name, double *number,
                                   formc_error *err)
{
    FORMC_REQUIRE(instance);
    FORMC_REQUIRE(number);
    return formc_end_call(instance, assemble_number(instance, name, number, err), err);
}

static formc_status ready_action(formc_instance *instance, int index, formc_error *err)
{
    formc_form_record *const record = &instance->forms[index];
    if (record->action_epoch == instance->epoch)
        return FORMC_OK;
    FORMC_TRY(formc_ready_assembler(instance, index, &record->assembler, err));
    FORMC_TRY(formc_assembler_update(record->assembler, err));
    record->action_epoch = instance->epoch;
    return FORMC_OK;
}

formc_status formc_prepare_action(formc_instance *instance, const char *name, formc_error *err)
{
    FORMC_REQUIRE(instance);
    int index = 0;
    FORMC_TRY(approach_anew(instance, name, 2, &index, err));
    return ready_action(instance, index, err);
}

formc_status formc_apply(formc_instance *instance, const char *name, const double *x,
                         size_t x_count, double *y, size_t y_count, formc_error *err)
{
    FORMC_REQUIRE(instance);
    FORMC_REQUIRE(x);
    FORMC_REQUIRE(y);
    int index = 0;
    FORMC_TRY(approach(instance, name, 2, &index, err));
    const formc_form_view view = view_of(instance, index);
    FORMC_TRY(formc_check_length("x", x_count, (size_t)view.columns, err));
    FORMC_TRY(formc_check_length("y", y_count, (size_t)view.rows, err));
    if ((uintptr_t)x < (uintptr_t)(y + y_count) && (uintptr_t)y < (uintptr_t)(x + x_count))
        return formc_fail(err, FORMC_BAD_CALL, "x and y must not overlap");
    FORMC_TRY(ready_action(instance, index, err));
    return formc_assembler_apply(instance->forms[index].assembler, x, y, err);
}

formc_status formc_assemble_diagonal(formc_instance *instance, const char *name, double *diagonal,
                                     size_t count, formc_error *err)
{
    FORMC_REQUIRE(instance);
    FORMC_REQUIRE(diagonal);
    int index = 0;
    FORMC_TRY(approach(instance, name, 2, &index, err));
    const formc_form_view view = view_of(instance, index);
    if (view.descriptor->test != view.descriptor->trial)
        return formc_fail(err, FORMC_BAD_CALL, "'%s' has no diagonal, since its two spaces differ",
                          name);
    FORMC_TRY(formc_check_length(name, count, (size_t)view.rows, err));
    FORMC_TRY(ready_action(instance, index, err));
    return formc_assemble_form(instance, index, formc_assembler_diagonal, diagonal, err);
}
