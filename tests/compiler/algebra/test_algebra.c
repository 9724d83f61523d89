/* Simplification, derivatives and fingerprints, against plain arithmetic on random expressions. */
#include <math.h>

#include "algebra/build.h"
#include "algebra/dependence.h"
#include "algebra/differentiate.h"
#include "algebra/fingerprint.h"
#include "support/files.h"
#include "support/suite.h"

enum { VARIABLES = 3, STEPS = 12, TRIALS = 2000 };

static node_id variable(graph *g, int axis)
{
    return graph_make_leaf(g, OP_COORDINATE, (graph_leaf){.component = (int16_t)axis});
}

static double value_at(const graph *g, node_id root, const double point[VARIABLES])
{
    double *const values = FORMC_NEW(g->pool, double, root + 1);
    for (node_id id = 0; id <= root; id++) {
        const graph_node node = graph_get(g, id);
        double operands[3] = {0};
        for (int i = 0; i < operators[node.op].operand_count; i++)
            operands[i] = values[node.operands[i]];
        values[id] = node.op == OP_COORDINATE                ? point[node.leaf.component]
                     : operators[node.op].operand_count == 0 ? node.value
                                                             : operator_value(node.op, operands);
    }
    const double result = values[root];
    formc_pool_release(g->pool, values);
    return result;
}

static int pick(uint64_t *seed, int count)
{
    return (int)(count * test_random(seed));
}

/* A random expression, and its value at the point by the operators alone, with no simplification.
 * Steps whose values are large, or near a kink or the end of their domain, are left out. */
static node_id random_expression(graph *g, uint64_t *seed, const double point[VARIABLES],
                                 double *value)
{
    static const double literals[] = {2, -1, 0.5, 3, -0.7};
    node_id nodes[VARIABLES + COUNT(literals) + STEPS];
    double values[COUNT(nodes)];
    int count = 0;
    for (; count < VARIABLES + COUNT(literals); count++) {
        values[count] = count < VARIABLES ? point[count] : literals[count - VARIABLES];
        nodes[count] = count < VARIABLES ? variable(g, count) : graph_literal(g, values[count]);
    }
    while (count < COUNT(nodes)) {
        const operator_kind op = (operator_kind)(OP_NEGATE + pick(seed, OP_LESS - OP_NEGATE + 1));
        const int a = count < 9 ? 0 : count - 1 - pick(seed, 2), b = pick(seed, count);
        const double size = fabs(values[a]);
        values[count] = op == OP_LESS ? (values[a] < values[b] ? values[a] : values[0])
                                      : operator_value(op, (double[3]){values[a], values[b]});
        if (!(fabs(values[count]) < 5) || size < 0.1 || fabs(size - 1) < 0.05 ||
            fabs(values[b]) < 0.1 || fabs(values[a] - values[b]) < 0.05 ||
            (op == OP_POWER && values[a] < 0 && b >= VARIABLES + COUNT(literals)))
            nodes[count] = nodes[b], values[count] = values[b];
        else if (op == OP_LESS)
            nodes[count] =
                graph_select(g, graph_binary(g, op, nodes[a], nodes[b]), nodes[a], nodes[0]);
        else
            nodes[count] = graph_apply(g, op, (node_id[3]){nodes[a], nodes[b]});
        count++;
    }
    *value = point[0] * values[count - 1] + values[count - 2] * values[count - 3];
    const node_id first = graph_multiply(g, nodes[0], nodes[count - 1]);
    return graph_add(g, first, graph_multiply(g, nodes[count - 2], nodes[count - 3]));
}

static node_id along_first_axis(void *context, node_id leaf)
{
    return graph_get(context, leaf).leaf.component == 0 ? NODE_ONE : NODE_ZERO;
}

static node_id slope(graph *g, node_id f)
{
    return differentiate(derivation_create(g, LEAF_BIT(OP_COORDINATE), along_first_axis, g), f);
}

static double central_difference(const graph *g, node_id f, const double point[VARIABLES])
{
    const double step = 1e-6;
    const double after[] = {point[0] + step, point[1], point[2]},
                 before[] = {point[0] - step, point[1], point[2]};
    return (value_at(g, f, after) - value_at(g, f, before)) / (2 * step);
}

TEST(simplified_values_and_two_derivatives_are_right)
{
    uint64_t seed = 7;
    int varying = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        graph *const g = graph_create(test_pool());
        double point[VARIABLES], expected = 0;
        for (int axis = 0; axis < VARIABLES; axis++)
            point[axis] = 0.2 + 0.6 * test_random(&seed);
        node_id f = random_expression(g, &seed, point, &expected);
        ck_assert_double_eq_tol(value_at(g, f, point), expected, 1e-10);
        for (int order = 1; order <= 2; order++) {
            const double difference = central_difference(g, f, point);
            f = slope(g, f);
            ck_assert_double_eq_tol(value_at(g, f, point), difference,
                                    1e-5 * (1 + fabs(difference)));
        }
        varying += f != NODE_ZERO;
    }
    ck_assert_int_gt(varying, TRIALS / 3);
}
END_TEST

TEST(derivatives_at_kinks_and_in_branches_not_taken_are_finite)
{
    graph *const g = graph_create(test_pool());
    const node_id x = variable(g, 0), y = variable(g, 1);
    const node_id norm =
        graph_unary(g, OP_NORM, graph_add(g, graph_multiply(g, x, x), graph_multiply(g, y, y)));
    const node_id sinc = graph_divide(g, graph_unary(g, OP_SIN, x), x);
    const node_id flat_at_zero[] = {
        norm,
        graph_unary(g, OP_ABS, x),
        graph_multiply(g, graph_unary(g, OP_SQRT, norm), x),
        graph_multiply(g, graph_power(g, norm, graph_literal(g, 0.3)), x),
        graph_unary(g, OP_SQRT, graph_binary(g, OP_MAX, graph_subtract(g, x, NODE_ONE), NODE_ZERO)),
        graph_select(g, graph_binary(g, OP_EQUAL, x, NODE_ZERO), NODE_ONE, sinc)};
    const double origin[VARIABLES] = {0};
    for (int i = 0; i < COUNT(flat_at_zero); i++)
        ck_assert_double_eq(value_at(g, slope(g, flat_at_zero[i]), origin), 0);
    const node_id steep = graph_unary(g, OP_SQRT, graph_multiply(g, x, y));
    ck_assert(!isfinite(value_at(g, slope(g, steep), (double[]){0, 1, 0})));
    ck_assert_double_eq(value_at(g, slope(g, slope(g, graph_multiply(g, norm, norm))), origin), 2);
}
END_TEST

TEST(equal_expressions_share_a_node_and_products_stay_unexpanded)
{
    graph *const g = graph_create(test_pool());
    const node_id x = variable(g, 0), y = variable(g, 1), gap = graph_subtract(g, x, y);
    ck_assert_int_eq(graph_multiply(g, x, y), graph_multiply(g, y, x));
    ck_assert_int_eq(graph_negate(g, gap), graph_subtract(g, y, x));
    ck_assert_int_eq(graph_subtract(g, gap, gap), NODE_ZERO);
    const node_id square = graph_power(g, gap, graph_literal(g, 2));
    ck_assert_double_eq(value_at(g, square, (double[]){1e9 + 1, 1e9, 0}), 1);
}
END_TEST

TEST(fingerprints_see_identities_and_make_up_none)
{
    graph *const g = graph_create(test_pool());
    graph_pass *const exact = fingerprinter_create(g), *const tolerant =
                                                           tolerant_fingerprinter_create(g);
    const node_id x = variable(g, 0), y = graph_unary(g, OP_SIN, variable(g, 1));
    const node_id squares = graph_subtract(g, graph_multiply(g, x, x), graph_multiply(g, y, y));
    const node_id quotient = graph_divide(g, squares, graph_subtract(g, x, y));
    ck_assert_int_eq(fingerprint_of(exact, quotient), fingerprint_of(exact, graph_add(g, x, y)));
    ck_assert_int_ne(fingerprint_of(exact, quotient),
                     fingerprint_of(exact, graph_subtract(g, x, y)));
    const node_id plain = graph_scale(g, 0.3, x), rounded = graph_scale(g, 0.1 + 0.2, x);
    ck_assert_int_ne(fingerprint_of(exact, plain), fingerprint_of(exact, rounded));
    ck_assert_int_eq(fingerprint_of(tolerant, plain), fingerprint_of(tolerant, rounded));
    ck_assert_int_eq(fingerprint_of(tolerant, x),
                     fingerprint_of(tolerant, graph_scale(g, nextafter(1, 0), x)));
    ck_assert_int_ne(fingerprint_of(tolerant, plain),
                     fingerprint_of(tolerant, graph_scale(g, 0.3 + 1e-14, x)));
}
END_TEST

static product_set first_two_axes(void *context, node_id leaf)
{
    const graph_node node = graph_get(context, leaf);
    return node.op != OP_COORDINATE || node.leaf.component == 2 ? PRODUCT_OF_NEITHER
           : node.leaf.component == 0                           ? PRODUCT_OF_FIRST
                                                                : PRODUCT_OF_SECOND;
}

TEST(dependence_follows_sums_products_numerators_and_branches)
{
    graph *const g = graph_create(test_pool());
    graph_pass *const pass = dependence_create(g, first_two_axes, g);
    const node_id a = variable(g, 0), b = variable(g, 1), k = variable(g, 2);
    const node_id both = graph_multiply(g, a, b), affine = graph_add(g, a, k);
    ck_assert_int_eq(dependence_of(pass, graph_divide(g, both, graph_unary(g, OP_EXP, k))),
                     PRODUCT_OF_BOTH);
    ck_assert_int_eq(dependence_of(pass, graph_multiply(g, affine, b)),
                     PRODUCT_OF_BOTH | PRODUCT_OF_SECOND);
    ck_assert_int_eq(
        dependence_of(pass, graph_select(g, graph_binary(g, OP_LESS, k, NODE_ONE), a, NODE_ZERO)),
        PRODUCT_OF_FIRST);
    const node_id nonlinear[] = {graph_multiply(g, affine, a), graph_divide(g, k, a),
                                 graph_unary(g, OP_SIGN, a),
                                 graph_select(g, graph_binary(g, OP_LESS, a, k), k, NODE_ONE)};
    for (int i = 0; i < COUNT(nonlinear); i++)
        ck_assert(dependence_of(pass, nonlinear[i]) & PRODUCT_NONLINEAR);
}
END_TEST
