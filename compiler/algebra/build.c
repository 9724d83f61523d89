#include "algebra/build.h"

#include <math.h>

#include "algebra/kinks.h"

enum { LARGEST_EXPANDED_POWER = 1024 };

double operator_value(operator_kind op, const double operands[3])
{
    static double (*const functions[OPERATOR_COUNT])(double) = {
        [OP_SQRT] = sqrt, [OP_EXP] = exp,   [OP_LOG] = log,   [OP_SIN] = sin,   [OP_COS] = cos,
        [OP_TAN] = tan,   [OP_ASIN] = asin, [OP_ACOS] = acos, [OP_ATAN] = atan, [OP_SINH] = sinh,
        [OP_COSH] = cosh, [OP_TANH] = tanh, [OP_ERF] = erf,   [OP_ABS] = fabs,  [OP_NORM] = sqrt};
    const double a = operands[0], b = operands[1];
    switch (op) {
    case OP_NEGATE:
        return -a;
    case OP_ADD:
        return a + b;
    case OP_MULTIPLY:
        return a * b;
    case OP_DIVIDE:
        return a / b;
    case OP_POWER:
        return pow(a, b);
    case OP_ATAN2:
        return atan2(a + 0.0, b + 0.0); /* a zero has no sign */
    case OP_SIGN:
        return a > 0 ? 1 : a < 0 ? -1 : a;
    case OP_MIN:
        return a < b || isnan(a) ? a : b;
    case OP_MAX:
        return a > b || isnan(a) ? a : b;
    case OP_LESS:
        return a < b;
    case OP_LESS_EQUAL:
        return a <= b;
    case OP_EQUAL:
        return a == b;
    case OP_NOT:
        return a == 0;
    case OP_AND:
        return a != 0 && b != 0;
    case OP_OR:
        return a != 0 || b != 0;
    case OP_SELECT:
        return a != 0 ? b : operands[2];
    default:
        return functions[op] ? functions[op](a) : NAN;
    }
}

static bool is_known(const graph *g, node_id a)
{
    return graph_is_literal(g, a) || graph_get(g, a).op == OP_TRUTH;
}

/* The literal or truth that the operator gives, or NO_NODE if an operand is not known. */
static node_id fold(graph *g, operator_kind op, node_id a, node_id b)
{
    const bool is_binary = operators[op].operand_count == 2;
    if (!is_known(g, a) || (is_binary && !is_known(g, b)))
        return NO_NODE;
    const double operands[3] = {graph_get(g, a).value, is_binary ? graph_get(g, b).value : 0};
    const double value = operator_value(op, operands);
    if (operators[op].is_condition)
        return value != 0 ? NODE_TRUE : NODE_FALSE;
    return graph_literal(g, value);
}

static node_id intern_commutative(graph *g, operator_kind op, node_id a, node_id b)
{
    return graph_intern(g, op, a < b ? a : b, a < b ? b : a, NO_NODE);
}

/* A scaled node is stored as core, -core, c*core or -(c*core), with c > 0 as the first operand. */
scaled_node graph_split(const graph *g, node_id a)
{
    graph_node node = graph_get(g, a);
    if (node.op == OP_LITERAL)
        return (scaled_node){node.value, NODE_ONE};
    const double sign = node.op == OP_NEGATE ? -1 : 1;
    if (node.op == OP_NEGATE) {
        a = node.operands[0];
        node = graph_get(g, a);
    }
    if (node.op == OP_MULTIPLY && graph_is_literal(g, node.operands[0]))
        return (scaled_node){sign * graph_get(g, node.operands[0]).value, node.operands[1]};
    return (scaled_node){sign, a};
}

static node_id join(graph *g, double factor, node_id core)
{
    if (factor == 0 || core == NODE_ONE)
        return graph_literal(g, factor);
    if (fabs(factor) != 1)
        core = graph_intern(g, OP_MULTIPLY, graph_literal(g, fabs(factor)), core, NO_NODE);
    return factor < 0 ? graph_intern(g, OP_NEGATE, core, NO_NODE, NO_NODE) : core;
}

node_id graph_scale(graph *g, double factor, node_id a)
{
    const scaled_node x = graph_split(g, a);
    if (factor == 0 || a == NODE_ZERO)
        return NODE_ZERO;
    if (x.core == NODE_ONE || fabs(factor) == 1 || isnormal(factor * x.factor))
        return join(g, factor * x.factor, x.core);
    /* The product of the literals alone would leave the range of a double. */
    return join(g, x.factor < 0 ? -factor : factor, join(g, fabs(x.factor), x.core));
}

node_id graph_negate(graph *g, node_id a)
{
    return graph_scale(g, -1, a);
}

node_id graph_add(graph *g, node_id a, node_id b)
{
    if (a == NODE_ZERO || b == NODE_ZERO)
        return a == NODE_ZERO ? b : a;
    const scaled_node x = graph_split(g, a), y = graph_split(g, b);
    if (x.core == y.core)
        return join(g, x.factor + y.factor, x.core);
    /* The later core comes first and is positive, so a - b and b - a share a node. */
    const scaled_node first = x.core > y.core ? x : y, second = x.core > y.core ? y : x;
    const double sign = first.factor < 0 ? -1 : 1;
    const node_id left = join(g, sign * first.factor, first.core);
    const node_id right = join(g, sign * second.factor, second.core);
    return join(g, sign, graph_intern(g, OP_ADD, left, right, NO_NODE));
}

node_id graph_subtract(graph *g, node_id a, node_id b)
{
    return graph_add(g, a, graph_negate(g, b));
}

/* The square of a length is smooth at zero, which its derivatives should show. */
static node_id square_core(graph *g, node_id a)
{
    const graph_node node = graph_get(g, a);
    const node_id first = node.operands[0], second = node.operands[1];
    if (kink_of(g, a) == NODE_FALSE)
        return intern_commutative(g, OP_MULTIPLY, a, a);
    if (node.op == OP_ABS)
        return intern_commutative(g, OP_MULTIPLY, first, first);
    if (node.op == OP_NORM || node.op == OP_SQRT)
        return first;
    const node_id square = graph_multiply(g, first, first);
    return graph_binary(g, node.op, square, graph_multiply(g, second, second));
}

static node_id multiply_cores(graph *g, node_id a, node_id b)
{
    if (a == NODE_ONE || b == NODE_ONE)
        return a == NODE_ONE ? b : a;
    return a == b ? square_core(g, a) : intern_commutative(g, OP_MULTIPLY, a, b);
}

node_id graph_multiply(graph *g, node_id a, node_id b)
{
    const scaled_node x = graph_split(g, a), y = graph_split(g, b);
    if (x.core == NODE_ONE || y.core == NODE_ONE)
        return x.core == NODE_ONE ? graph_scale(g, x.factor, b) : graph_scale(g, y.factor, a);
    if (!isnormal(x.factor * y.factor))
        return intern_commutative(g, OP_MULTIPLY, a, b);
    return graph_scale(g, x.factor * y.factor, multiply_cores(g, x.core, y.core));
}

static bool is_power_of_two(double value)
{
    int exponent;
    return isnormal(value) && fabs(frexp(value, &exponent)) == 0.5;
}

node_id graph_divide(graph *g, node_id a, node_id b)
{
    const node_id folded = a == NODE_ZERO ? NODE_ZERO : fold(g, OP_DIVIDE, a, b);
    if (folded != NO_NODE)
        return folded;
    const scaled_node x = graph_split(g, a), y = graph_split(g, b);
    if (y.core == NODE_ONE && is_power_of_two(y.factor))
        return graph_scale(g, 1 / y.factor, a);
    /* Only the signs move, so that x/10 is rounded as the user expects. */
    const node_id above = join(g, fabs(x.factor), x.core), below = join(g, fabs(y.factor), y.core);
    const double sign = (x.factor < 0) != (y.factor < 0) ? -1 : 1;
    return join(g, sign, graph_intern(g, OP_DIVIDE, above, below, NO_NODE));
}

static node_id whole_power(graph *g, node_id a, int exponent)
{
    if (exponent <= 1)
        return exponent == 1 ? a : NODE_ONE;
    const node_id even = whole_power(g, graph_multiply(g, a, a), exponent / 2);
    return exponent % 2 ? graph_multiply(g, even, a) : even;
}

node_id graph_power(graph *g, node_id a, node_id b)
{
    const node_id folded = fold(g, OP_POWER, a, b);
    if (folded != NO_NODE)
        return folded;
    const double exponent = graph_is_literal(g, b) ? graph_get(g, b).value : NAN;
    const double size = fabs(exponent);
    if (size != 0.5 && (size != floor(size) || size > LARGEST_EXPANDED_POWER))
        return graph_intern(g, OP_POWER, a, b, NO_NODE);
    const node_id power = size == 0.5 ? graph_unary(g, OP_SQRT, a) : whole_power(g, a, (int)size);
    return exponent < 0 ? graph_divide(g, NODE_ONE, power) : power;
}

node_id graph_select(graph *g, node_id condition, node_id a, node_id b)
{
    if (a == b || condition == NODE_TRUE || condition == NODE_FALSE)
        return condition == NODE_FALSE ? b : a;
    const graph_node test = graph_get(g, condition);
    if (test.op == OP_NOT)
        return graph_intern(g, OP_SELECT, test.operands[0], b, a);
    return graph_intern(g, OP_SELECT, condition, a, b);
}

node_id graph_unary(graph *g, operator_kind op, node_id a)
{
    const node_id folded = fold(g, op, a, NO_NODE);
    if (folded != NO_NODE)
        return folded;
    const scaled_node x = graph_split(g, a);
    switch (op) {
    case OP_NEGATE:
        return graph_negate(g, a);
    case OP_ABS:
        return join(g, fabs(x.factor), graph_intern(g, op, x.core, NO_NODE, NO_NODE));
    case OP_NOT:
        if (graph_get(g, a).op == OP_NOT)
            return graph_get(g, a).operands[0];
        break;
    default:
        break;
    }
    return graph_intern(g, op, a, NO_NODE, NO_NODE);
}

/* `decisive` is the truth that settles the result: false for `and`, true for `or`. */
static node_id connect(graph *g, operator_kind op, node_id decisive, node_id a, node_id b)
{
    if (a == decisive || b == decisive)
        return decisive;
    if (is_known(g, a) || is_known(g, b) || a == b)
        return is_known(g, a) ? b : a;
    return intern_commutative(g, op, a, b);
}

node_id graph_binary(graph *g, operator_kind op, node_id a, node_id b)
{
    const node_id folded = fold(g, op, a, b);
    if (folded != NO_NODE)
        return folded;
    switch (op) {
    case OP_ADD:
        return graph_add(g, a, b);
    case OP_MULTIPLY:
        return graph_multiply(g, a, b);
    case OP_DIVIDE:
        return graph_divide(g, a, b);
    case OP_POWER:
        return graph_power(g, a, b);
    case OP_AND:
        return connect(g, op, NODE_FALSE, a, b);
    case OP_OR:
        return connect(g, op, NODE_TRUE, a, b);
    case OP_EQUAL:
        return intern_commutative(g, op, a, b);
    default:
        return graph_intern(g, op, a, b, NO_NODE);
    }
}

node_id graph_apply(graph *g, operator_kind op, const node_id operands[3])
{
    if (op == OP_SELECT)
        return graph_select(g, operands[0], operands[1], operands[2]);
    if (op == OP_MULTIPLY || op == OP_DIVIDE)
        return (op == OP_MULTIPLY ? graph_multiply : graph_divide)(g, operands[0], operands[1]);
    if (operators[op].operand_count == 2)
        return graph_binary(g, op, operands[0], operands[1]);
    return graph_unary(g, op, operands[0]);
}
