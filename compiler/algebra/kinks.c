#include "algebra/kinks.h"

#include "algebra/build.h"

/* Each search looks at no more than this many nodes. */
enum { LONGEST_SUM_OF_SQUARES = 200, LONGEST_PRODUCT = 32 };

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

bool is_sum_of_squares(const graph *g, node_id a)
{
    return holds_only_squares(g, a, &(int){LONGEST_SUM_OF_SQUARES});
}

static node_id kink_among_factors(graph *g, node_id a, int *budget)
{
    const node_id core = graph_split(g, a).core;
    const graph_node node = graph_get(g, core);
    if (--*budget < 0)
        return NODE_FALSE;
    if (node.op == OP_ABS || node.op == OP_NORM ||
        (node.op == OP_SQRT && is_sum_of_squares(g, node.operands[0])))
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
