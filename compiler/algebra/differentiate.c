#include "algebra/differentiate.h"

#include <math.h>

#include "algebra/build.h"
#include "algebra/kinks.h"

static node_id square(graph *g, node_id a)
{
    return graph_multiply(g, a, a);
}

/* The condition under which a power counts as flat, where the chain rule would divide by zero: a
 * root of a length or of a quadratic form that is zero, or a zeroth power of zero. */
static node_id is_flat(graph *g, node_id base, node_id exponent)
{
    const node_id is_root = graph_binary(g, OP_LESS, exponent, NODE_ONE);
    const node_id at_kink = graph_binary(g, OP_AND, is_root, kink_of(g, base));
    const node_id is_finite = graph_binary(g, OP_LESS_EQUAL, NODE_ZERO, exponent);
    const node_id is_finite_root = graph_binary(g, OP_AND, is_finite, is_root);
    const node_id at_double_zero = graph_binary(g, OP_AND, is_finite_root, double_zero_of(g, base));
    const node_id is_zeroth = graph_binary(g, OP_EQUAL, exponent, NODE_ZERO);
    const node_id at_zero =
        graph_binary(g, OP_AND, is_zeroth, graph_binary(g, OP_EQUAL, base, NODE_ZERO));
    return graph_binary(g, OP_OR, at_kink, graph_binary(g, OP_OR, at_double_zero, at_zero));
}

static node_id flatten_kink(graph *g, node_id base, node_id exponent, node_id derivative)
{
    return graph_select(g, is_flat(g, base, exponent), NODE_ZERO, derivative);
}

static node_id of_root(graph *g, node_id root, node_id da)
{
    return graph_divide(g, graph_scale(g, 0.5, da), root);
}

/* The derivative of f = op(a), by the chain rule. */
static node_id of_function(graph *g, operator_kind op, node_id f, node_id a, node_id da)
{
    switch (op) {
    case OP_NEGATE:
        return graph_negate(g, da);
    case OP_SQRT: {
        const node_id half = graph_literal(g, 0.5);
        return flatten_kink(g, a, half, of_root(g, f, da));
    }
    case OP_NORM: {
        const node_id at_zero = graph_binary(g, OP_EQUAL, a, NODE_ZERO);
        return graph_select(g, at_zero, NODE_ZERO, of_root(g, f, da));
    }
    case OP_EXP:
        return graph_multiply(g, f, da);
    case OP_LOG:
        return graph_divide(g, da, a);
    case OP_SIN:
        return graph_multiply(g, graph_unary(g, OP_COS, a), da);
    case OP_COS:
        return graph_negate(g, graph_multiply(g, graph_unary(g, OP_SIN, a), da));
    case OP_TAN:
        return graph_multiply(g, graph_add(g, NODE_ONE, square(g, f)), da);
    case OP_ASIN:
        return graph_divide(g, da,
                            graph_unary(g, OP_SQRT, graph_subtract(g, NODE_ONE, square(g, a))));
    case OP_ACOS:
        return graph_negate(g, of_function(g, OP_ASIN, f, a, da));
    case OP_ATAN:
        return graph_divide(g, da, graph_add(g, NODE_ONE, square(g, a)));
    case OP_SINH:
        return graph_multiply(g, graph_unary(g, OP_COSH, a), da);
    case OP_COSH:
        return graph_multiply(g, graph_unary(g, OP_SINH, a), da);
    case OP_TANH:
        return graph_multiply(g, graph_subtract(g, NODE_ONE, square(g, f)), da);
    case OP_ERF: {
        const node_id bell = graph_unary(g, OP_EXP, graph_negate(g, square(g, a)));
        return graph_scale(g, M_2_SQRTPI, graph_multiply(g, bell, da));
    }
    case OP_ABS:
        return graph_multiply(g, graph_unary(g, OP_SIGN, a), da);
    default:
        return NODE_ZERO; /* sign */
    }
}

/* p*dq + q*dp. Each node is made in its own statement, so ids do not depend on the C compiler. */
static node_id cross_sum(graph *g, node_id p, node_id dq, node_id q, node_id dp)
{
    const node_id first = graph_multiply(g, p, dq);
    return graph_add(g, first, graph_multiply(g, q, dp));
}

/* The derivative of a^b for a fixed b. Where a has a kink, b a^(b-1) da would lose the higher
 * derivatives of an even power. From b = 2 on it is written b a^(b-2) d(a^2)/2, since a^2 is
 * smooth. Below 2 that form would overflow for a tiny a. */
static node_id by_base(derivation *d, node_id a, node_id b, node_id da)
{
    graph *const g = d->pass.graph;
    const node_id two = graph_literal(g, 2);
    const node_id is_smooth =
        kink_of(g, a) == NODE_FALSE ? NODE_FALSE : graph_binary(g, OP_LESS_EQUAL, two, b);
    if (is_smooth != NODE_FALSE)
        da = graph_select(g, is_smooth, graph_scale(g, 0.5, differentiate(d, square(g, a))), da);
    const node_id step = graph_select(g, is_smooth, two, NODE_ONE);
    const node_id lower = graph_power(g, a, graph_subtract(g, b, step));
    return flatten_kink(g, a, b, graph_multiply(g, graph_multiply(g, b, lower), da));
}

/* The derivative of f = a^b for a fixed a. For b > 0, f log(a) tends to zero with a. */
static node_id by_exponent(graph *g, node_id f, node_id a, node_id b, node_id db)
{
    const node_id is_zero = graph_binary(g, OP_EQUAL, a, NODE_ZERO);
    const node_id vanishes =
        graph_binary(g, OP_AND, is_zero, graph_binary(g, OP_LESS, NODE_ZERO, b));
    const node_id logarithm = graph_unary(g, OP_LOG, graph_select(g, vanishes, NODE_ONE, a));
    return graph_multiply(g, graph_multiply(g, f, logarithm), db);
}

/* The derivative of f = op(a, b). */
static node_id of_pair(graph *g, operator_kind op, node_id f, node_id a, node_id b, node_id da,
                       node_id db)
{
    switch (op) {
    case OP_ADD:
        return graph_add(g, da, db);
    case OP_MULTIPLY:
        return cross_sum(g, a, db, b, da);
    case OP_DIVIDE:
        return graph_divide(g, graph_subtract(g, da, graph_multiply(g, f, db)), b);
    case OP_ATAN2: {
        const node_id turn = cross_sum(g, b, da, graph_negate(g, a), db);
        return graph_divide(g, turn, cross_sum(g, a, a, b, b));
    }
    case OP_MIN:
        return graph_select(g, graph_binary(g, OP_LESS, a, b), da, db);
    default:
        return graph_select(g, graph_binary(g, OP_LESS, b, a), da, db); /* max */
    }
}

/* The derivative of f, where only its first operand has one. Where that is a choice with a zero
 * branch, so is the result: sqrt(max(u, 0)) is flat for u < 0, though the root is steep at 0. */
static node_id by_chain_rule(derivation *d, node_id f, node_id da)
{
    if (da == NODE_ZERO)
        return NODE_ZERO;
    graph *const g = d->pass.graph;
    const graph_node node = graph_get(g, f), choice = graph_get(g, da);
    const bool may_be_steep =
        (node.op == OP_SQRT || node.op == OP_POWER) && kink_of(g, node.operands[0]) == NODE_FALSE;
    const bool keeps_zero = choice.op == OP_SELECT && may_be_steep &&
                            (choice.operands[1] == NODE_ZERO || choice.operands[2] == NODE_ZERO);
    const bool is_first = keeps_zero && choice.operands[2] == NODE_ZERO;
    const node_id inner = keeps_zero ? choice.operands[is_first ? 1 : 2] : da;
    const node_id result = node.op == OP_POWER
                               ? by_base(d, node.operands[0], node.operands[1], inner)
                               : of_function(g, node.op, f, node.operands[0], inner);
    if (!keeps_zero)
        return result;
    return graph_select(g, choice.operands[0], is_first ? result : NODE_ZERO,
                        is_first ? NODE_ZERO : result);
}

static node_id of_power(derivation *d, node_id f, node_id da, node_id db)
{
    graph *const g = d->pass.graph;
    const graph_node node = graph_get(g, f);
    const node_id first = by_chain_rule(d, f, da);
    if (db == NODE_ZERO)
        return first;
    return graph_add(g, first, by_exponent(g, f, node.operands[0], node.operands[1], db));
}

static int64_t zero_if_constant(void *context, node_id id)
{
    const derivation *const d = context;
    const graph_node node = graph_get(d->pass.graph, id);
    return node.holds & d->leaves && !operators[node.op].is_condition ? -1 : NODE_ZERO;
}

static int64_t derive(void *context, node_id id, const int64_t operands[3])
{
    derivation *const d = context;
    graph *const g = d->pass.graph;
    const graph_node node = graph_get(g, id);
    const node_id a = node.operands[0], b = node.operands[1];
    const node_id da = (node_id)operands[0], db = (node_id)operands[1];
    switch (operators[node.op].operand_count) {
    case 0:
        return d->rule(d->context, id);
    case 1:
        return by_chain_rule(d, id, da);
    case 2:
        if (node.op == OP_POWER)
            return of_power(d, id, da, db);
        return da == NODE_ZERO && db == NODE_ZERO ? NODE_ZERO
                                                  : of_pair(g, node.op, id, a, b, da, db);
    default:
        return graph_select(g, a, db, (node_id)operands[2]);
    }
}

derivation *derivation_create(graph *g, uint32_t leaves, leaf_rule *rule, void *context)
{
    derivation *const d = FORMC_NEW(g->pool, derivation, 1);
    *d = (derivation){{g, derive, zero_if_constant, d, {.pool = g->pool}}, leaves, rule, context};
    return d;
}

node_id differentiate(derivation *d, node_id root)
{
    return (node_id)pass_run(&d->pass, root);
}
