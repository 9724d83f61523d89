#include "algebra/graph.h"

#include <string.h>

const operator_traits operators[OPERATOR_COUNT] = {
#define X(name, spelling, operands, is_condition, cost) {spelling, operands, is_condition, cost},
    OPERATORS(X)
#undef X
};

/* What tells a node from all others, with no padding in it. */
typedef struct identity {
    uint64_t low, high;
} identity;

static identity identity_of(const graph_node *node)
{
    identity key = {0, (uint64_t)node->op << 48};
    if (node->op == OP_LITERAL || node->op == OP_TRUTH) {
        memcpy(&key.low, &node->value, sizeof key.low);
    } else if (operators[node->op].operand_count == 0) {
        const graph_leaf *const leaf = &node->leaf;
        key.low = (uint64_t)(uint32_t)leaf->index << 32 | (uint16_t)leaf->component;
        key.high |= (uint64_t)leaf->side << 24 | (uint64_t)leaf->derivative[0] << 16 |
                    (uint64_t)leaf->derivative[1] << 8 | leaf->derivative[2];
    } else {
        key.low = (uint64_t)(uint32_t)node->operands[0] << 32 | (uint32_t)node->operands[1];
        key.high |= (uint32_t)node->operands[2];
    }
    return key;
}

/* A large graph does not fit the cache. With the hash at hand, a search seldom has to look at a
 * node, and as its high bits give the place, a table is copied in order when it grows. */
typedef struct graph_slot {
    uint32_t hash; /* 0 in an empty slot */
    node_id id;
} slot;

static size_t home_of(const graph *g, uint32_t hash)
{
    return (size_t)((uint64_t)hash * g->slot_count >> 32);
}

static bool is_node(const graph *g, node_id id, identity key)
{
    const identity other = identity_of(&g->nodes.items[id]);
    return other.low == key.low && other.high == key.high;
}

static void grow_table(graph *g)
{
    slot *const old = g->slots;
    const size_t old_count = g->slot_count, count = old_count ? 2 * old_count : 1024;
    g->slots = FORMC_NEW(g->pool, slot, count);
    g->slot_count = count;
    for (size_t i = 0; i < old_count; i++) {
        if (old[i].hash == 0)
            continue;
        size_t at = home_of(g, old[i].hash);
        while (g->slots[at].hash != 0)
            at = (at + 1) & (count - 1);
        g->slots[at] = old[i];
    }
    formc_pool_release(g->pool, old);
}

static node_id intern(graph *g, graph_node node)
{
    if (3 * g->nodes.count >= 2 * g->slot_count)
        grow_table(g);
    const identity key = identity_of(&node);
    const uint32_t hash = (uint32_t)mix_bits(key.low ^ mix_bits(key.high)) | 1;
    size_t at = home_of(g, hash);
    for (; g->slots[at].hash != 0; at = (at + 1) & (g->slot_count - 1))
        if (g->slots[at].hash == hash && is_node(g, g->slots[at].id, key))
            return g->slots[at].id;
    if (g->nodes.count >= g->most_nodes)
        formc_pool_fail(g->pool);
    FORMC_PUSH(g->pool, &g->nodes, node);
    g->slots[at] = (slot){hash, (node_id)g->nodes.count - 1};
    return g->slots[at].id;
}

graph *graph_create(formc_pool *pool)
{
    graph *const g = FORMC_NEW(pool, graph, 1);
    g->pool = pool;
    g->most_nodes = GRAPH_MAX_NODES;
    graph_literal(g, 0);
    graph_literal(g, 1);
    intern(g, (graph_node){.op = OP_TRUTH, .value = 0});
    intern(g, (graph_node){.op = OP_TRUTH, .value = 1});
    return g;
}

node_id graph_literal(graph *g, double value)
{
    /* There is one zero. */
    return intern(g, (graph_node){.op = OP_LITERAL, .value = value == 0 ? 0 : value});
}

node_id graph_make_leaf(graph *g, operator_kind op, graph_leaf leaf)
{
    return intern(g, (graph_node){.op = op, .holds = LEAF_BIT(op), .leaf = leaf});
}

node_id graph_intern(graph *g, operator_kind op, node_id a, node_id b, node_id c)
{
    graph_node node = {.op = op, .operands = {a, b, c}};
    for (int i = 0; i < 3; i++) {
        if (i < operators[op].operand_count)
            node.holds |= g->nodes.items[node.operands[i]].holds;
        else
            node.operands[i] = NO_NODE;
    }
    return intern(g, node);
}
