#include "lower/factorise.h"

#include "algebra/build.h"
#include "algebra/fingerprint.h"

/* With more distinct physical factors than this, it is cheaper to map them than the tables. */
enum { FEW_FACTORS = 4 };

/* A polynomial while its like terms are being added up. */
typedef struct accumulator {
    lowering *l;
    polynomial terms;
    int_map places;
} accumulator;

static accumulator accumulator_for(lowering *l)
{
    return (accumulator){.l = l, .places = {.pool = l->pool}};
}

static uint64_t key_of(node_id test, node_id trial)
{
    return (uint64_t)(test + 1) << 32 | (uint64_t)(trial + 1);
}

static monomial *term_of(accumulator *sum, node_id test, node_id trial)
{
    const int64_t place = map_get(&sum->places, key_of(test, trial), (int64_t)sum->terms.count);
    if (place == (int64_t)sum->terms.count) {
        map_set(&sum->places, key_of(test, trial), place);
        FORMC_PUSH(sum->l->pool, &sum->terms, (monomial){test, trial, NODE_ZERO});
    }
    return &sum->terms.items[place];
}

static void accumulate(accumulator *sum, node_id test, node_id trial, node_id a, node_id b)
{
    monomial *const term = term_of(sum, test, trial);
    term->factor = graph_add(sum->l->graph, term->factor, graph_multiply(sum->l->graph, a, b));
}

static polynomial finish(accumulator *sum)
{
    map_clear(&sum->places);
    return sum->terms;
}

/* ---- Factorisation: one sweep that gives each node its polynomial ---- */

typedef struct factoriser {
    lowering *l;
    uint32_t arguments;
    FORMC_ARRAY(polynomial) results; /* number 0 stands for a node with no argument */
} factoriser;

static int64_t skip_if_free(void *context, node_id id)
{
    const factoriser *const f = context;
    return graph_get(f->l->graph, id).holds & f->arguments ? -1 : 0;
}

static _Noreturn void fail_nonlinear(lowering *l)
{
    lowering_fail(l, "this integral is not linear in each of its test and trial functions");
}

static void multiply_out(accumulator *sum, const polynomial *a, const polynomial *b)
{
    FORMC_EACH (const monomial, x, *a) {
        FORMC_EACH (const monomial, y, *b) {
            if ((x->test != NO_NODE && y->test != NO_NODE) ||
                (x->trial != NO_NODE && y->trial != NO_NODE))
                fail_nonlinear(sum->l);
            accumulate(sum, x->test != NO_NODE ? x->test : y->test,
                       x->trial != NO_NODE ? x->trial : y->trial, x->factor, y->factor);
        }
    }
}

/* The choice stays a choice in each factor, so a NaN in the branch not taken is still dropped. */
static void choose(accumulator *sum, node_id condition, const polynomial *a, const polynomial *b)
{
    accumulator other = accumulator_for(sum->l);
    FORMC_EACH (const monomial, x, *a)
        term_of(sum, x->test, x->trial)->factor = x->factor;
    FORMC_EACH (const monomial, y, *b) {
        term_of(sum, y->test, y->trial);
        term_of(&other, y->test, y->trial)->factor = y->factor;
    }
    FORMC_EACH (monomial, term, sum->terms)
        term->factor = graph_select(sum->l->graph, condition, term->factor,
                                    term_of(&other, term->test, term->trial)->factor);
    formc_pool_release(sum->l->pool, finish(&other).items);
}

static int64_t factorise_node(void *context, node_id id, const int64_t operands[3])
{
    factoriser *const f = context;
    graph *const g = f->l->graph;
    const graph_node node = graph_get(g, id);
    monomial free_terms[3];
    polynomial parts[3] = {{0}};
    for (int i = 0; i < operators[node.op].operand_count; i++) {
        free_terms[i] = (monomial){NO_NODE, NO_NODE, node.operands[i]};
        parts[i] = operands[i] ? f->results.items[operands[i]] : (polynomial){&free_terms[i], 1, 1};
    }
    accumulator sum = accumulator_for(f->l);
    if (node.op == OP_TEST || node.op == OP_TRIAL) {
        accumulate(&sum, node.op == OP_TEST ? id : NO_NODE, node.op == OP_TRIAL ? id : NO_NODE,
                   NODE_ONE, NODE_ONE);
    } else if (node.op == OP_ADD || node.op == OP_NEGATE) {
        const node_id sign = graph_literal(g, node.op == OP_ADD ? 1 : -1);
        for (int i = 0; i < 2; i++)
            FORMC_EACH (const monomial, x, parts[i])
                accumulate(&sum, x->test, x->trial, sign, x->factor);
    } else if (node.op == OP_MULTIPLY) {
        multiply_out(&sum, &parts[0], &parts[1]);
    } else if (node.op == OP_DIVIDE && operands[1] == 0) {
        const node_id reciprocal = graph_divide(g, NODE_ONE, node.operands[1]);
        FORMC_EACH (const monomial, x, parts[0])
            accumulate(&sum, x->test, x->trial, reciprocal, x->factor);
    } else if (node.op == OP_SELECT && operands[0] == 0) {
        choose(&sum, node.operands[0], &parts[1], &parts[2]);
    } else {
        fail_nonlinear(f->l);
    }
    FORMC_PUSH(f->l->pool, &f->results, finish(&sum));
    return (int64_t)f->results.count - 1;
}

static polynomial factorise(lowering *l, node_id root, uint32_t arguments)
{
    factoriser f = {.l = l, .arguments = arguments};
    graph_pass pass = {l->graph, factorise_node, skip_if_free, &f, {.pool = l->pool}};
    polynomial whole = {0};
    FORMC_PUSH(l->pool, &whole, (monomial){NO_NODE, NO_NODE, root});
    FORMC_PUSH(l->pool, &f.results, whole);
    const size_t result = (size_t)pass_run(&pass, root);
    whole = f.results.items[result];
    for (size_t i = 0; i < f.results.count; i++)
        if (i != result)
            formc_pool_release(l->pool, f.results.items[i].items);
    formc_pool_release(l->pool, f.results.items);
    map_clear(&pass.results);
    return whole;
}

/* Drops the factors that vanish, and lets the first of those that are equal stand for all. This
 * finds the symmetry of a Hessian, and cancels J against its inverse in a Piola divergence. */
static void share_factors(lowering *l, polynomial *terms)
{
    int_map first = {.pool = l->pool};
    size_t kept = 0;
    for (size_t i = 0; i < terms->count; i++) {
        monomial term = terms->items[i];
        const scaled_node x = graph_split(l->graph, term.factor);
        const fingerprint print = fingerprint_of(l->fingerprints, x.core);
        if (x.factor == 0 || print == 0)
            continue;
        if (map_get(&first, (uint64_t)print, NO_NODE) == NO_NODE) {
            map_set(&first, (uint64_t)print, x.core);
            map_set(&first, (uint64_t)fingerprint_negate(print), graph_negate(l->graph, x.core));
        }
        term.factor = graph_scale(l->graph, x.factor, (node_id)map_get(&first, (uint64_t)print, 0));
        terms->items[kept++] = term;
    }
    terms->count = kept;
    map_clear(&first);
}

/* ---- From physical to reference arguments ----
 *
 * The integrand is factorised first and pulled back after, since a physical factor is far shorter
 * than the same one with J^-1 multiplied in. */

/* A physical argument as `scale` times a combination of reference ones. */
typedef struct argument_map {
    node_id scale;
    polynomial terms;
} argument_map;

static argument_map map_argument(lowering *l, pullback *p, node_id leaf)
{
    const uint32_t arguments = LEAF_BIT(OP_TEST) | LEAF_BIT(OP_TRIAL);
    node_id scale = NODE_ONE, rest = leaf == NO_NODE ? NODE_ONE : pull_back(p, leaf);
    const scaled_node x = graph_split(l->graph, rest);
    const graph_node node = graph_get(l->graph, x.core);
    for (int i = 0; node.op == OP_MULTIPLY && i < 2; i++) {
        const graph_node operand = graph_get(l->graph, node.operands[i]);
        if (operand.op == OP_DIVIDE && !(operand.holds & arguments)) {
            scale = node.operands[i];
            rest = graph_scale(l->graph, x.factor, node.operands[1 - i]);
        }
    }
    return (argument_map){scale, factorise(l, rest, arguments)};
}

/* Replaces each physical test, or trial, leaf by its combination of reference leaves. */
static polynomial map_side(lowering *l, pullback *p, const polynomial *terms, bool of_test)
{
    accumulator sum = accumulator_for(l);
    FORMC_EACH (const monomial, x, *terms) {
        const argument_map map = map_argument(l, p, of_test ? x->test : x->trial);
        FORMC_EACH (const monomial, y, map.terms)
            accumulate(&sum, of_test ? y->test : x->test, of_test ? x->trial : y->trial, x->factor,
                       y->factor);
        formc_pool_release(l->pool, map.terms.items);
    }
    return finish(&sum);
}

static polynomial map_both(lowering *l, pullback *p, const polynomial *terms)
{
    const polynomial half = map_side(l, p, terms, false);
    return map_side(l, p, &half, true);
}

/* Each factor times its own table of the geometry, which loops over points can then leave out. */
static polynomial map_by_factor(lowering *l, pullback *p, const polynomial *terms,
                                const index_list *cores)
{
    accumulator sum = accumulator_for(l);
    FORMC_EACH (const node_id, core, *cores) {
        polynomial pattern = {0};
        FORMC_EACH (const monomial, x, *terms) {
            const scaled_node factor = graph_split(l->graph, x->factor);
            const monomial bare = {x->test, x->trial, graph_literal(l->graph, factor.factor)};
            if (factor.core == *core)
                FORMC_PUSH(l->pool, &pattern, bare);
        }
        const polynomial mapped = map_both(l, p, &pattern);
        FORMC_EACH (const monomial, y, mapped)
            accumulate(&sum, y->test, y->trial, *core, y->factor);
    }
    return finish(&sum);
}

/* Taking the arguments out of the terms can shorten an integrand, but hardly by half. Refusing it
 * now saves the passes that would find its exact length. */
static void refuse_if_hopeless(lowering *l, node_id integrand)
{
    const size_t longest = 2 * (size_t)MAX_ROUTINE_NODES;
    if ((size_t)integrand < longest)
        return;
    const node_list nodes = graph_reachable(l->graph, &integrand, 1);
    if (nodes.count > longest)
        lowering_fail_length(l, nodes.count);
    formc_pool_release(l->pool, nodes.items);
}

polynomial canonical_form(lowering *l, pullback *p, node_id integrand, int rank)
{
    graph *const g = l->graph;
    const uint32_t arguments = (rank > 0) * LEAF_BIT(OP_TEST) | (rank > 1) * LEAF_BIT(OP_TRIAL);
    refuse_if_hopeless(l, integrand);
    polynomial terms = factorise(l, integrand, arguments);
    share_factors(l, &terms);
    index_list cores = {0};
    FORMC_EACH (monomial, x, terms) {
        if ((x->test != NO_NODE) + (x->trial != NO_NODE) != rank)
            fail_nonlinear(l);
        node_id scale = pullback_measure(p);
        scale = graph_multiply(g, scale, map_argument(l, p, x->test).scale);
        scale = graph_multiply(g, scale, map_argument(l, p, x->trial).scale);
        x->factor = graph_multiply(g, scale, pull_back(p, x->factor));
        if (cores.count <= FEW_FACTORS)
            index_list_add(l->pool, &cores, graph_split(g, x->factor).core);
    }
    terms = rank == 2 && cores.count <= FEW_FACTORS ? map_by_factor(l, p, &terms, &cores)
                                                    : map_both(l, p, &terms);
    share_factors(l, &terms);
    return terms;
}

bool is_symmetric(lowering *l, const polynomial *terms)
{
    graph *const g = l->graph;
    accumulator all = accumulator_for(l);
    FORMC_EACH (const monomial, x, *terms)
        term_of(&all, x->test, x->trial)->factor = x->factor;
    bool symmetric = true;
    FORMC_EACH (const monomial, x, *terms) {
        const node_id test = graph_make_leaf(g, OP_TEST, graph_get(g, x->trial).leaf);
        const node_id trial = graph_make_leaf(g, OP_TRIAL, graph_get(g, x->test).leaf);
        const fingerprint mirror =
            fingerprint_of(l->fingerprints, term_of(&all, test, trial)->factor);
        symmetric = symmetric && mirror == fingerprint_of(l->fingerprints, x->factor);
    }
    formc_pool_release(l->pool, finish(&all).items);
    return symmetric;
}
