/* Which arrays a routine uses, and where its locals live. */
#include "lower/lowering.h"

/* Locals of up to this many entries in all stay on the stack: 16 kB with eight lanes. */
enum { STACK_ENTRIES = 256 };

typedef struct survey {
    lowering *l;
    routine *routine;
    int_map last_use; /* the outermost statement, by the array's id */
    index_list first_use;
    int now;
} survey;

static void touch(survey *s, const address *a)
{
    s->routine->variables |= affine_variables(&a->at);
    if (map_get(&s->last_use, (uint64_t)a->array->id, -1) < 0) {
        FORMC_PUSH(s->l->pool, &s->routine->arrays, a->array);
        FORMC_PUSH(s->l->pool, &s->first_use, s->now);
    }
    map_set(&s->last_use, (uint64_t)a->array->id, s->now);
}

static void touch_operands(survey *s, const statement *current)
{
    if (current->kind == STATEMENT_STORE) {
        touch(s, &current->store.target);
    } else if (current->kind == STATEMENT_LOOP) {
        for (size_t i = 0; i < current->loop.body.count; i++)
            touch_operands(s, current->loop.body.items[i]);
    } else if (current->kind != STATEMENT_COMMENT) {
        touch(s, &current->contraction.in);
        touch(s, &current->contraction.table);
        if (current->kind == STATEMENT_REORDER)
            touch(s, &current->contraction.column_order);
        touch(s, &current->contraction.out);
    }
}

static size_t touch_loads(survey *s, const node_list *values)
{
    lowering *const l = s->l;
    const node_list nodes = graph_reachable(l->graph, values->items, values->count);
    FORMC_EACH (const node_id, id, nodes)
        if (graph_get(l->graph, *id).op == OP_LOAD)
            touch(s, &l->loads.items[graph_get(l->graph, *id).leaf.index]);
    formc_pool_release(l->pool, nodes.items);
    return nodes.count;
}

/* A run of stores counts as one statement, so that what they share is visited once. */
static void survey_body(survey *s, const statement_list *body)
{
    size_t node_count = 0;
    for (size_t i = 0; i < body->count; s->now++) {
        node_list values = {0};
        const size_t first = i;
        do {
            stored_values(s->l, body->items[i++], &values);
        } while (i < body->count && body->items[i]->kind == STATEMENT_STORE &&
                 body->items[first]->kind == STATEMENT_STORE);
        node_count += touch_loads(s, &values);
        for (size_t k = first; k < i; k++)
            touch_operands(s, body->items[k]);
        formc_pool_release(s->l->pool, values.items);
    }
    if (node_count > MAX_ROUTINE_NODES)
        lowering_fail_length(s->l, node_count);
}

/* The lowest place where local `k` meets no earlier one that is still in use. Reusing the space
 * keeps the sweeps of a large cell in the first-level cache. */
static int64_t lowest_place(const survey *s, size_t k)
{
    array *const *const arrays = s->routine->arrays.items;
    int64_t place = 0;
    for (size_t i = 0; i < k;) {
        const array *const other = arrays[i++];
        if (other->kind == ARRAY_LOCAL &&
            map_get(&s->last_use, (uint64_t)other->id, -1) >= s->first_use.items[k] &&
            other->place < place + arrays[k]->size && place < other->place + other->size) {
            place = other->place + other->size;
            i = 0;
        }
    }
    return place;
}

routine *routine_create(lowering *l, statement_list body)
{
    routine *const r = FORMC_NEW(l->pool, routine, 1);
    r->body = body;
    survey s = {.l = l, .routine = r, .last_use = {.pool = l->pool}};
    survey_body(&s, &body);
    int64_t total = 0;
    FORMC_EACH (array *const, a, r->arrays)
        total += (*a)->kind == ARRAY_LOCAL ? (*a)->size : 0;
    for (size_t k = 0; total > STACK_ENTRIES && k < r->arrays.count; k++) {
        array *const a = r->arrays.items[k];
        if (a->kind != ARRAY_LOCAL)
            continue;
        a->place = lowest_place(&s, k);
        if (a->place + a->size > r->scratch_size)
            r->scratch_size = a->place + a->size;
    }
    map_clear(&s.last_use);
    r->operations = count_operations(l, &body);
    return r;
}
