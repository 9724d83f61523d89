#include "lower/lowering.h"

#include <stdarg.h>

#include "base/format.h"

void lowering_fail(lowering *l, const char *format, ...)
{
    char message[sizeof l->failure.message];
    va_list arguments;
    va_start(arguments, format);
    formc_vformat(message, sizeof message, format, arguments);
    va_end(arguments);
    formc_error_set(&l->failure, FORMC_BAD_INPUT, l->origin, "%s", message);
    longjmp(*l->escape, 1);
}

void lowering_fail_length(lowering *l, size_t operations)
{
    lowering_fail(l,
                  "this needs %zu operations of generated code, and the limit is %d; "
                  "interpolate a part of it into a field",
                  operations, MAX_ROUTINE_NODES);
}

void lowering_check(lowering *l, formc_status status)
{
    if (formc_locate(&l->failure, status, l->origin) != FORMC_OK)
        longjmp(*l->escape, 1);
}

const formc_element *lowering_element(lowering *l, space_id space)
{
    const program_space *const s = &l->program->spaces.items[space];
    if (!l->elements[space])
        lowering_check(l, formc_element_create(l->pool, s->family, l->program->cell->shape,
                                               s->degree, &l->elements[space], &l->failure));
    return l->elements[space];
}

space_id leaf_space(const program *p, graph_node leaf)
{
    return leaf.op == OP_FIELD ? p->fields.items[leaf.leaf.index].index : leaf.leaf.index;
}

int index_list_add(formc_pool *pool, index_list *list, int value)
{
    for (size_t i = 0; i < list->count; i++)
        if (list->items[i] == value)
            return (int)i;
    FORMC_PUSH(pool, list, value);
    return (int)list->count - 1;
}

const lowered_expression *lowered_expression_of(const lowering *l, const program_expression *e)
{
    const int64_t place = map_get(&l->expressions, (uintptr_t)e, -1);
    return place < 0 ? NULL : &l->lowered.items[place];
}
