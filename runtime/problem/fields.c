/* The application's access to spaces and fields. */
#include <math.h>

#include "linalg/vector.h"
#include "mesh/build.h"
#include "problem/instance.h"
#include "problem/names.h"
#include "space/sharing.h"

static formc_status find_space(const formc_instance *instance, const char *name, int *index,
                               formc_error *err)
{
    const formc_module *const module = instance->state.module;
    if (formc_look_up(module, FORMC_NAMED_FIELD, name, index, NULL) != FORMC_OK)
        return formc_look_up(module, FORMC_NAMED_SPACE, name, index, err);
    *index = module->fields[*index]->index;
    return FORMC_OK;
}

static formc_space_view view_of(const formc_instance *instance, int index)
{
    const formc_space *const space = &instance->state.spaces[index];
    return (formc_space_view){instance->state.module->spaces[index], space->size,
                              space->element->size * space->copies,
                              space->element->traits.components * space->copies};
}

formc_status formc_get_space(const formc_instance *instance, const char *name,
                             formc_space_view *view, formc_error *err)
{
    FORMC_REQUIRE(instance);
    FORMC_REQUIRE(view);
    int index = 0;
    FORMC_TRY(find_space(instance, name, &index, err));
    *view = view_of(instance, index);
    return FORMC_OK;
}

formc_status formc_get_nodes(const formc_instance *instance, const char *name, double *x,
                             size_t count, formc_error *err)
{
    FORMC_REQUIRE(instance);
    FORMC_REQUIRE(x);
    int index = 0;
    FORMC_TRY(find_space(instance, name, &index, err));
    const formc_space *const space = &instance->state.spaces[index];
    FORMC_TRY(formc_check_length(name, count, (size_t)space->size * (size_t)space->mesh->dim, err));
    return formc_space_nodes(space, x, err);
}

formc_status formc_get_cell_unknowns(const formc_instance *instance, const char *name,
                                     formc_index cell, formc_index *unknowns, size_t count,
                                     formc_error *err)
{
    FORMC_REQUIRE(instance);
    FORMC_REQUIRE(unknowns);
    int index = 0;
    FORMC_TRY(find_space(instance, name, &index, err));
    FORMC_TRY(formc_check_length(name, count, (size_t)view_of(instance, index).cell_size, err));
    const formc_space *const space = &instance->state.spaces[index];
    if (cell < 0 || cell >= space->mesh->cell_count)
        return formc_fail(err, FORMC_BAD_CALL, "there is no cell %d: they run from 0 to %d", cell,
                          space->mesh->cell_count - 1);
    const formc_index *const functions =
        space->cell_functions + (ptrdiff_t)cell * space->element->size;
    for (int i = 0; i < (int)count; i++)
        unknowns[i] = functions[i / space->copies] * space->copies + i % space->copies;
    return FORMC_OK;
}

const char *formc_field_name(const formc_instance *instance, int index)
{
    return instance ? formc_nth_name(instance->state.module, FORMC_NAMED_FIELD, index) : NULL;
}

formc_status formc_get_field(const formc_instance *instance, const char *name,
                             formc_field_view *view, formc_error *err)
{
    FORMC_REQUIRE(instance);
    FORMC_REQUIRE(view);
    int index = 0;
    FORMC_TRY(formc_look_up(instance->state.module, FORMC_NAMED_FIELD, name, &index, err));
    const formc_symbol_descriptor *const field = instance->state.module->fields[index];
    *view = (formc_field_view){field->name, view_of(instance, field->index),
                               instance->state.fields[index]};
    return FORMC_OK;
}

static formc_status set_field(formc_instance *instance, const char *name, const double *values,
                              size_t count, formc_error *err)
{
    int index = 0;
    FORMC_TRY(formc_look_up(instance->state.module, FORMC_NAMED_FIELD, name, &index, err));
    const formc_index size = formc_space_of_field(instance, index)->size;
    FORMC_TRY(formc_check_length(name, count, (size_t)size, err));
    if (!isfinite(
            formc_processes_max(formc_processes_of(instance), formc_vector_max(size, values))))
        return formc_fail(err, FORMC_BAD_CALL, "a value for '%s' is not finite", name);
    formc_field_record *const record = &instance->fields[index];
    if (record->last_find != FORMC_NONE) {
        record->given = record->given ? record->given : FORMC_NEW(&instance->pool, double, size);
        if (!record->given)
            return formc_fail_memory(err);
    }
    double *const field = instance->state.fields[index];
    formc_vector_copy(size, values, field);
    FORMC_TRY(formc_space_update(formc_space_of_field(instance, index), sizeof *field, field, err));
    if (record->given)
        formc_vector_copy(size, field, record->given);
    formc_pool_release(&instance->pool, record->guess);
    record->guess = NULL;
    record->is_given = true;
    record->solved_by = FORMC_NONE;
    formc_instance_changed(instance);
    return FORMC_OK;
}

formc_status formc_set_field(formc_instance *instance, const char *name, const double *values,
                             size_t count, formc_error *err)
{
    FORMC_REQUIRE(instance);
    FORMC_REQUIRE(values);
    return formc_end_call(instance, set_field(instance, name, values, count, err), err);
}

static formc_status locate_all(const formc_mesh *mesh, size_t count, const double *x,
                               formc_index *cells, double *points, formc_error *err)
{
    const size_t dim = (size_t)mesh->dim;
    for (size_t k = 0; k < count * dim; k++)
        if (!isfinite(x[k]))
            return formc_fail(err, FORMC_BAD_CALL, "point %zu is not finite", k / dim);
    FORMC_TRY(formc_mesh_locate(mesh, count, x, cells, points, err));
    size_t outside = 0;
    FORMC_TRY(formc_claim_points(mesh, count, cells, &outside, err));
    if (outside == count)
        return FORMC_OK;
    return formc_fail(err, FORMC_BAD_INPUT, "point %zu, %s, is outside the mesh", outside,
                      formc_describe_point(mesh->dim, x + outside * dim).text);
}

/* Each process evaluates the runs of points that it has a cell for, and then all add up. */
static formc_status evaluate_claimed(const formc_space *space, const double *unknowns, size_t count,
                                     const formc_index *cells, const double *points, double *values,
                                     formc_error *err)
{
    const size_t dim = (size_t)space->mesh->dim;
    const size_t width = (size_t)space->element->traits.components * (size_t)space->copies;
    for (size_t k = 0; k < count * width; k++)
        values[k] = 0;
    for (size_t first = 0, end = 0; first < count; first = ++end) {
        while (end < count && cells[end] != FORMC_NONE)
            end++;
        if (end > first)
            FORMC_TRY(formc_space_evaluate(space, unknowns, end - first, cells + first,
                                           points + first * dim, values + first * width, err));
    }
    return formc_processes_combine(space->mesh->processes, FORMC_SUM, values, count * width, err);
}

static formc_status evaluate(const formc_instance *instance, const char *name, const double *x,
                             size_t x_count, double *values, size_t value_count, formc_error *err)
{
    int index = 0;
    FORMC_TRY(formc_look_up(instance->state.module, FORMC_NAMED_FIELD, name, &index, err));
    const formc_space *const space = formc_space_of_field(instance, index);
    const size_t count = x_count / (size_t)space->mesh->dim;
    if (count * (size_t)space->mesh->dim != x_count)
        return formc_fail(err, FORMC_BAD_CALL, "%zu coordinates are not %d for each point", x_count,
                          space->mesh->dim);
    const int components = space->element->traits.components * space->copies;
    FORMC_TRY(formc_check_length(name, value_count, count * (size_t)components, err));
    formc_pool pool = {0};
    formc_index *const cells = FORMC_NEW(&pool, formc_index, count);
    double *const points = FORMC_NEW(&pool, double, x_count);
    formc_status status = formc_pool_check(&pool, err);
    if (status == FORMC_OK)
        status = locate_all(space->mesh, count, x, cells, points, err);
    if (status == FORMC_OK)
        status = evaluate_claimed(space, instance->state.fields[index], count, cells, points,
                                  values, err);
    formc_pool_free(&pool);
    return status;
}

formc_status formc_evaluate(const formc_instance *instance, const char *name, const double *x,
                            size_t x_count, double *values, size_t value_count, formc_error *err)
{
    FORMC_REQUIRE(instance);
    FORMC_REQUIRE(x);
    FORMC_REQUIRE(values);
    return formc_processes_end(formc_processes_of(instance), FORMC_DEPTH_READING,
                               evaluate(instance, name, x, x_count, values, value_count, err), err);
}
