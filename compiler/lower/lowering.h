/* What all the lowering passes share. */
#ifndef FORMC_LOWER_LOWERING_H
#define FORMC_LOWER_LOWERING_H

#include "algebra/walk.h"
#include "lower/lower.h"
#include "lower/routine.h"

/* Past these, a form is refused before the C compiler or the memory is swamped. */
enum { MAX_TABLE_ENTRIES = 20000000, MAX_ROUTINE_NODES = 1000000 };

/* An expression at points, as code. */
typedef struct lowered_expression {
    routine *routine;
    int degree;
    FORMC_ARRAY(formc_sample) samples;
} lowered_expression;

typedef struct lowering {
    const program *program;
    lower_options options;
    formc_pool *pool;
    graph *graph;
    const formc_element *geometry;
    const formc_element **elements; /* by space, made on demand */
    graph_pass *fingerprints;
    graph_pass *variation;       /* see node_variables */
    FORMC_ARRAY(address) loads;  /* by the index of an OP_LOAD leaf */
    int_map load_indices;        /* by the hash of the address */
    FORMC_ARRAY(array *) arrays; /* by id */
    int_map tables;              /* ids, by the hash of their entries */
    FORMC_ARRAY(struct point_set *) point_sets;
    FORMC_ARRAY(struct chart_change *) chart_changes;
    struct pullback *pullbacks[FORMC_ALL_FACETS + 1];
    int_map expressions; /* places in `lowered`, by the address of their program_expression */
    FORMC_ARRAY(lowered_expression) lowered;

    formc_origin origin; /* of what is being lowered */
    formc_error failure;
    jmp_buf *escape;
} lowering;

/* Ends the lowering with an error at the current origin. */
_Noreturn void lowering_fail(lowering *l, const char *format, ...) FORMC_PRINTF(2);

/* The same, for code of more than MAX_ROUTINE_NODES operations. */
_Noreturn void lowering_fail_length(lowering *l, size_t operations);

/* The same, if a call that was given &l->failure has failed. */
void lowering_check(lowering *l, formc_status status);

const formc_element *lowering_element(lowering *l, space_id space);

/* The space of an OP_FIELD, OP_TEST or OP_TRIAL leaf. */
space_id leaf_space(const program *p, graph_node leaf);

static inline int leaf_order(graph_leaf leaf)
{
    return leaf.derivative[0] + leaf.derivative[1] + leaf.derivative[2];
}

/* Whether every cell's map is affine, whatever the mesh. */
static inline bool is_affine(const program *p)
{
    return p->cell->is_simplex && p->geometry_degree == 1;
}

/* The place of a value in a list, where it is added if it is not there. */
int index_list_add(formc_pool *pool, index_list *list, int value);

/* NULL if no used statement or number has this expression. */
const lowered_expression *lowered_expression_of(const lowering *l, const program_expression *e);

#endif
