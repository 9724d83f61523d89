/* Prints a kernel's own loop over the cells, from the pieces in formc/walk.h. */
#include "emit/emitter.h"
#include "lower/needs.h"

/* Past these, the runtime's general loops are as fast. The last also bounds the stack. */
enum { LARGEST_MATRIX = 400, LARGEST_LOAD = 12, LARGEST_BATCH = 1024 };

/* Past this, the pointers to its rows no longer fit into registers. */
enum { LARGEST_MIRRORED = 10 };

/* The same for the values of an action. */
enum { LARGEST_UNSPILLED = 12 };

typedef struct local_shape {
    int functions, copies;
    bool is_plain; /* its local values are copies of global ones */
    bool is_shared;
    const formc_element *element;
} local_shape;

static local_shape shape_of_space(const emitter *e, space_id space)
{
    const formc_element *const element = e->module->lowering->elements[space];
    return (local_shape){element->size, e->program->spaces.items[space].copies,
                         element->traits.mapping != FORMC_TRANSFORMED,
                         element->entity_size[element->cell->dim] < element->size, element};
}

/* No functions if the array is not gathered from the mesh. */
static local_shape shape_of_input(const emitter *e, const program_form *form, const array *a)
{
    if (a->kind == ARRAY_COORDINATES)
        return (local_shape){e->module->lowering->geometry->size, e->program->cell->dim, true, true,
                             e->module->lowering->geometry};
    if (a->kind == ARRAY_FIELD)
        return shape_of_space(e, e->program->fields.items[a->index].index);
    if (a->kind == ARRAY_OPERAND)
        return shape_of_space(e, form->trial);
    return (local_shape){.is_plain = a->kind != ARRAY_MARKERS && a->kind != ARRAY_VOLUMES};
}

/* Unless a `find` is large and runs a kernel many times, the C compiler would take longer over a
 * walk than it saves. */
static bool is_worth_a_walk(const emitter *e, const program_form *form, bool is_action)
{
    const lower_options *const options = &e->module->options;
    return form->name ||
           (options->with_actions &&
            (is_action || options->all_forms || needs_of_form(e->program, form).varies_in_time));
}

bool has_walk(const emitter *e, form_id id, const lowered_kernel *kernel, const routine *r)
{
    const program_form *const form = &e->program->forms.items[id];
    const formc_kernel_descriptor *const d = &kernel->descriptor;
    if (!r || form->rank == 0 || d->domain != FORMC_CELLS ||
        (r != kernel->tabulate && r != kernel->action) ||
        !is_worth_a_walk(e, form, r == kernel->action))
        return false;
    const local_shape test = shape_of_space(e, form->test);
    int64_t size = r == kernel->tabulate ? (int64_t)d->rows * d->columns : d->rows;
    bool fits = test.is_plain && test.is_shared;
    if (r == kernel->tabulate && form->rank == 2) {
        const local_shape trial = shape_of_space(e, form->trial);
        fits = fits && trial.is_plain && trial.is_shared && size <= LARGEST_MATRIX;
    } else if (form->rank == 1) {
        fits = fits && size <= LARGEST_LOAD;
    }
    FORMC_EACH (array *const, a, r->arrays) {
        const local_shape input = shape_of_input(e, form, *a);
        fits = fits && input.is_plain;
        size += (int64_t)input.functions * input.copies;
    }
    return fits && size <= LARGEST_BATCH;
}

/* A mirrored walk copies sums across the diagonal. That keeps each bit only if all the kernels of
 * the form keep the matrix exactly symmetric, by adding cell after cell. */
static bool is_mirrored(const emitter *e, form_id id)
{
    FORMC_EACH (const lowered_kernel, kernel, e->module->forms[id].kernels)
        if (!kernel->descriptor.symmetric || !has_walk(e, id, kernel, kernel->tabulate))
            return false;
    const local_shape test = shape_of_space(e, e->program->forms.items[id].test);
    return test.copies == 1 && test.functions <= LARGEST_MIRRORED;
}

/* Straight-line code has no arrays of its own. */
bool is_inlined(const routine *r)
{
    FORMC_EACH (array *const, a, r->arrays)
        if ((*a)->kind == ARRAY_LOCAL)
            return false;
    return true;
}

/* On a simplex, the functions of one edge or face have consecutive numbers, in their local order.
 */
static bool has_runs(const formc_element *element)
{
    const formc_dof *dof = element->dofs;
    for (int d = 0; d <= element->cell->dim; d++)
        for (int k = 0; k < element->cell->entity_count[d] * element->entity_size[d]; k++, dof++)
            if (dof->dim != d || dof->entity != k / element->entity_size[d] ||
                dof->position != k % element->entity_size[d])
                return false;
    return element->cell->is_simplex;
}

static const char *runs_of(emitter *e, const formc_element *element)
{
    if (!has_runs(element))
        return formc_pool_print(e->pool, "{{%d}, {1}}", element->size);
    formc_text counts = {.pool = e->pool}, lengths = {.pool = e->pool};
    for (int d = 0; d <= element->cell->dim; d++) {
        if (element->entity_size[d] == 0)
            continue;
        const char *const comma = counts.count ? ", " : "";
        formc_text_print(&counts, "%s%d", comma, element->cell->entity_count[d]);
        formc_text_print(&lengths, "%s%d", comma, element->entity_size[d]);
    }
    return formc_pool_print(e->pool, "{{%s}, {%s}}", formc_text_string(&counts),
                            formc_text_string(&lengths));
}

static const char *local_name(emitter *e, const array *a)
{
    return a->kind == ARRAY_FIELD ? formc_pool_print(e->pool, "w%d", a->index) : a->name;
}

static void emit_inputs(emitter *e, const program_form *form, const routine *r)
{
    bool has_fields = false;
    FORMC_EACH (array *const, a, r->arrays) {
        const local_shape input = shape_of_input(e, form, *a);
        const char *const name = local_name(e, *a);
        if (input.functions == 0)
            continue;
        emit(e, "    formc_lanes %s[%d] FORMC_ALIGNED;\n", name, input.functions * input.copies);
        if ((*a)->kind != ARRAY_FIELD) {
            emit(e, "    batch.%s = (const double *)%s;\n", name, name);
            continue;
        }
        if (!has_fields)
            emit(e, "    const double *fields[%zu];\n    batch.fields = fields;\n",
                 e->program->fields.count);
        has_fields = true;
        emit(e, "    fields[%d] = (const double *)%s;\n", (*a)->index, name);
    }
}

static void emit_fetches(emitter *e, const program_form *form, const routine *r)
{
    FORMC_EACH (array *const, a, r->arrays) {
        const local_shape input = shape_of_input(e, form, *a);
        const char *const source = (*a)->kind == ARRAY_FIELD
                                       ? formc_pool_print(e->pool, "fields[%d]", (*a)->index)
                                   : (*a)->kind == ARRAY_OPERAND ? "operand"
                                                                 : "geometry";
        if (input.functions > 0)
            emit(e, "        formc_fetch((formc_runs)%s, %d, walk.%s, walk.cells + first, %s);\n",
                 runs_of(e, input.element), input.copies, source, local_name(e, *a));
    }
}

void emit_walk(emitter *e, form_id id, const lowered_kernel *kernel, const routine *r,
               const char *name, const char *callee)
{
    const program_form *const form = &e->program->forms.items[id];
    const bool is_matrix = r == kernel->tabulate && form->rank == 2;
    const local_shape test = shape_of_space(e, form->test);
    const local_shape trial =
        is_matrix ? shape_of_space(e, form->trial) : (local_shape){.functions = 1, .copies = 1};
    const int size = test.functions * test.copies * trial.functions * trial.copies;
    emit(e, "/* The same, from the mesh's arrays into the %s. */\n",
         is_matrix ? "matrix" : "vector");
    emit(e, "%sstatic int %s_walk(const formc_batch *common, const formc_walk *given)\n{\n",
         r == kernel->action && is_inlined(r) && size > LARGEST_UNSPILLED ? "FORMC_SCHEDULED\n"
                                                                          : "",
         name);
    emit(e, "    const formc_extents extents = {%d, %d, %d, %d, %s, %d};\n", test.functions,
         test.copies, trial.functions, trial.copies,
         runs_of(e, is_matrix ? trial.element : test.element), is_matrix && is_mirrored(e, id));
    emit(e, "    const formc_walk walk = *given;\n    formc_batch batch = *common;\n");
    emit_inputs(e, form, r);
    emit(e, "    formc_lanes result[%d] FORMC_ALIGNED;\n", size);
    emit(e, "    formc_watch watch = formc_watch_start();\n");
    emit(e, "    for (int first = 0; first < walk.cell_count; first += FORMC_LANES) {\n");
    emit(e, "        formc_look_ahead(&walk, first);\n");
    emit_fetches(e, form, r);
    emit(e, "        %s(&batch, (double *)result);\n", callee);
    emit(e, "        formc_watch_values(%d, result, &watch);\n", size);
    emit(e, "        formc_add_batch(extents, %d, &walk, given, first, result);\n", is_matrix);
    if (r == kernel->action && kernel->store)
        emit(e, "        batch.stored += %zu * FORMC_LANES;\n", kernel->descriptor.stored_size);
    emit(e, "    }\n    return formc_watch_is_calm(watch);\n}\n\n");
}
