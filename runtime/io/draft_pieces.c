/* The pieces of a file make one domain, but each lists the nodes on its border anew. */
#include <stdlib.h>

#include "io/draft.h"

typedef struct placed_node {
    formc_position position;
    formc_index index;
    size_t piece;
} placed_node;

static int compare_places(const placed_node *a, const placed_node *b)
{
    for (int axis = 0; axis < FORMC_MAX_DIM; axis++)
        if (a->position.x[axis] != b->position.x[axis])
            return a->position.x[axis] < b->position.x[axis] ? -1 : 1;
    return 0;
}

static int compare_nodes(const void *first, const void *second)
{
    const placed_node *const a = first, *const b = second;
    const int order = compare_places(a, b);
    return order != 0 ? order : (a->index > b->index) - (a->index < b->index);
}

/* Fills joined[node]. A place that one piece has twice is on a crack, and stays split. */
static void join_at_place(const placed_node *nodes, size_t count, formc_index *joined)
{
    bool is_crack = false;
    for (size_t i = 1; i < count; i++)
        is_crack |= nodes[i].piece == nodes[i - 1].piece;
    for (size_t i = 0; i < count; i++)
        joined[nodes[i].index] = nodes[is_crack ? i : 0].index;
}

formc_status formc_join_pieces(formc_draft *draft, const size_t *ends, formc_error *err)
{
    const size_t count = draft->nodes.count;
    placed_node *const nodes = FORMC_NEW(&draft->pool, placed_node, count);
    formc_index *const joined = FORMC_NEW(&draft->pool, formc_index, count);
    if (!nodes || !joined)
        return formc_fail_memory(err);
    for (size_t i = 0, piece = 0; i < count; i++) {
        while (i >= ends[piece])
            piece++;
        nodes[i] = (placed_node){draft->nodes.items[i], (formc_index)i, piece};
    }
    qsort(nodes, count, sizeof *nodes, compare_nodes);
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && compare_places(&nodes[first], &nodes[end]) == 0)
            end++;
        join_at_place(nodes + first, end - first, joined);
    }
    for (int shape = 0; shape < FORMC_SHAPE_COUNT; shape++)
        for (int degree = 0; degree <= FORMC_MAX_FILE_DEGREE; degree++)
            FORMC_EACH (formc_index, node, draft->blocks[shape][degree].nodes)
                *node = *node == FORMC_NONE ? FORMC_NONE : joined[*node];
    formc_pool_release(&draft->pool, nodes);
    formc_pool_release(&draft->pool, joined);
    return FORMC_OK;
}
