#include "algebra/kinks.h"

#include "algebra/build.h"

/* Each search looks at no more than this many nodes. */
enum { LONGEST_QUADRATIC_FORM = 200, LONGEST_PRODUCT = 32 };

static bool holds_only_squares(const graph *g, node_id a, int *budget)
{
    const scaled_node x = graph_split(g, a);
    const graph_node node = graph_get(g, x.core);
    if (--*budget < 0 || !(x.factor > 0))
        return false;
    if (node.op == OP_MULTIPLY && node.operands[0] == node.operands[1])
        return true;
    return (node.op == OP_ADD || node.op == OP_MULTIPLY || node.op == OP_DIVIDE) &&
           holds_only_squares(g, node.operands[0], budget) &&
           holds_only_squares(g, node.operands[1], budget);
}

/* Each term must have two factors that are zero. */
static node_id vanishes_twice(graph *g, node_id a, int *budget)
{
    const graph_node node = graph_get(g, graph_split(g, a).core);
    if (--*budget < 0 || (node.op != OP_ADD && node.op != OP_MULTIPLY && node.op != OP_DIVIDE))
        return NODE_FALSE;
    const node_id first = vanishes_twice(g, node.operands[0], budget);
    if (node.op == OP_DIVIDE || (node.op == OP_ADD && first == NODE_FALSE))
        return first;
    const node_id second = vanishes_twice(g, node.operands[1], budget);
    if (node.op == OP_ADD)
        return graph_binary(g, OP_AND, first, second);
    node_id both = NODE_TRUE;
    for (int i = 0; i < 2; i++)
        both =
            graph_binary(g, OP_AND, both, graph_binary(g, OP_EQUAL, node.operands[i], NODE_ZERO));
    return graph_binary(g, OP_OR, both, graph_binary(g, OP_OR, first, second));
}

node_id double_zero_of(graph *g, node_id a)
{
    if (holds_only_squares(g, a, &(int){LONGEST_QUADRATIC_FORM}))
        return graph_binary(g, OP_EQUAL, a, NODE_ZERO);
    return vanishes_twice(g, a, &(int){LONGEST_QUADRATIC_FORM});
}

static node_id kink_among_factors(graph *g, node_id a, int *budget)
{
    const node_id core = graph_split(g, a).core;
    const graph_node node = graph_get(g, core);
    if (--*budget < 0)
        return NODE_FALSE;
    if (node.op == OP_SQRT)
        return double_zero_of(g, node.operands[0]);
    if (node.op == OP_ABS || node.op == OP_NORM)
        return graph_binary(g, OP_EQUAL, node.operands[0], NODE_ZERO);
    if (node.op != OP_MULTIPLY && node.op != OP_DIVIDE)
        return NODE_FALSE;
    const node_id first = kink_among_factors(g, node.operands[0], budget);
    const node_id second = kink_among_factors(g, node.operands[1], budget);
    return node.op == OP_DIVIDE ? first : graph_binary(g, OP_OR, first, second);
}

node_id kink_of(graph *g, node_id a)
{
    int budget = LONGEST_PRODUCT;
    const node_id kink = kink_among_factors(g, a, &budget);
    return budget < 0 ? NODE_FALSE : kink;
}
