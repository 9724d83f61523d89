/* One graph holds every scalar expression of a compilation. Equal nodes are one node.
 *
 * A node's operands have smaller ids than the node, so a pass can walk ids upwards and needs no
 * recursion. The graph's pool must have an escape: nothing here reports a failure to allocate. */
#ifndef FORMC_ALGEBRA_GRAPH_H
#define FORMC_ALGEBRA_GRAPH_H

#include "algebra/map.h"

typedef int32_t node_id;
typedef FORMC_ARRAY(node_id) node_list;

enum { NO_NODE = -1, NODE_ZERO, NODE_ONE, NODE_FALSE, NODE_TRUE };

/* What a form may say, and what its kernels may add to that. */
enum { GRAPH_MAX_NODES = 1 << 22, GRAPH_MAX_LOWERED_NODES = 1 << 24 };

/* X(name, spelling, operands, is a condition, cost in floating-point operations) */
#define OPERATORS(X)                                                                               \
    X(LITERAL, "literal", 0, false, 0)                                                             \
    X(TRUTH, "truth", 0, true, 0)                                                                  \
    /* Leaves of the language. Their `index` is into the program's arrays. */                      \
    X(NUMBER, "number", 0, false, 0) /* known at run time; number 0 is t */                        \
    X(COORDINATE, "X", 0, false, 0)                                                                \
    X(FIELD, "field", 0, false, 0)                                                                 \
    X(TEST, "test", 0, false, 0)                                                                   \
    X(TRIAL, "trial", 0, false, 0)                                                                 \
    X(EXTERN, "extern", 0, false, 0)                                                               \
    X(NORMAL, "n", 0, false, 0)                                                                    \
    X(DIAMETER, "h", 0, false, 0)                                                                  \
    X(FACET_DIAMETER, "hF", 0, false, 0)                                                           \
    X(VOLUME, "vol", 0, false, 0)                                                                  \
    X(INSPHERE, "rho", 0, false, 0)                                                                \
    X(MARKER, "marker", 0, false, 0) /* 1 in the region `index`, else 0 */                         \
    /* Leaves that never leave semantics. */                                                       \
    X(FUNCTIONAL, "functional", 0, false, 0) /* an integral, a point value or a dimension */       \
    X(WEAK, "weak", 0, false, 0)             /* a functional of a test or trial function */        \
    X(EIGENVALUE, "eigenvalue", 0, false, 0)                                                       \
    X(ON_INTERIOR, "interior", 0, true, 0) /* the facet lies between two cells */                  \
    X(IN_REGION, "in region", 0, true, 0)                                                          \
    X(UNDEFINED, "undefined", 0, false, 0) /* `index` says why */                                  \
    /* Leaves that only lowering makes. */                                                         \
    X(SAMPLE, "sample", 0, false, 0)                                                               \
    X(LOAD, "load", 0, false, 0)                                                                   \
    X(NEGATE, "-", 1, false, 0)                                                                    \
    X(ADD, "+", 2, false, 1)                                                                       \
    X(MULTIPLY, "*", 2, false, 1)                                                                  \
    X(DIVIDE, "/", 2, false, 1)                                                                    \
    X(POWER, "pow", 2, false, 40) /* a small whole power becomes products instead */               \
    X(SQRT, "sqrt", 1, false, 1)                                                                   \
    X(EXP, "exp", 1, false, 20)                                                                    \
    X(LOG, "log", 1, false, 20)                                                                    \
    X(SIN, "sin", 1, false, 20)                                                                    \
    X(COS, "cos", 1, false, 20)                                                                    \
    X(TAN, "tan", 1, false, 20)                                                                    \
    X(ASIN, "asin", 1, false, 20)                                                                  \
    X(ACOS, "acos", 1, false, 20)                                                                  \
    X(ATAN, "atan", 1, false, 20)                                                                  \
    X(ATAN2, "atan2", 2, false, 20)                                                                \
    X(SINH, "sinh", 1, false, 20)                                                                  \
    X(COSH, "cosh", 1, false, 20)                                                                  \
    X(TANH, "tanh", 1, false, 20)                                                                  \
    X(ERF, "erf", 1, false, 20)                                                                    \
    X(ABS, "abs", 1, false, 0)                                                                     \
    X(SIGN, "sign", 1, false, 0)                                                                   \
    X(MIN, "min", 2, false, 1)                                                                     \
    X(MAX, "max", 2, false, 1)                                                                     \
    X(NORM, "norm", 1, false, 1) /* the root of a sum of squares; its derivative at 0 is 0 */      \
    X(LESS, "<", 2, true, 0)                                                                       \
    X(LESS_EQUAL, "<=", 2, true, 0)                                                                \
    X(EQUAL, "==", 2, true, 0)                                                                     \
    X(NOT, "not", 1, true, 0)                                                                      \
    X(AND, "and", 2, true, 0)                                                                      \
    X(OR, "or", 2, true, 0)                                                                        \
    X(SELECT, "if", 3, false, 0)

typedef enum operator_kind {
#define X(name, spelling, operands, is_condition, cost) OP_##name,
    OPERATORS(X)
#undef X
        OPERATOR_COUNT
} operator_kind;

#define LEAF_BIT(op) (UINT32_C(1) << (op))

typedef struct operator_traits {
    const char *spelling;
    int operand_count;
    bool is_condition;
    int cost;
} operator_traits;

extern const operator_traits operators[OPERATOR_COUNT];

/* On an interior facet, a leaf that reaches lowering is SIDE_INSIDE or SIDE_OUTSIDE if it can
 * differ between the sides, and else SIDE_NONE. A normal is then always the inside one. */
typedef enum facet_side { SIDE_NONE, SIDE_INSIDE, SIDE_OUTSIDE } facet_side;

typedef struct graph_leaf {
    int32_t index;
    int16_t component;
    uint8_t side;
    uint8_t derivative[3]; /* how often along each physical axis */
} graph_leaf;

typedef struct graph_node {
    operator_kind op;
    uint32_t holds; /* bit k is set if a leaf with operator k is in or under this node */
    union {
        node_id operands[3];
        double value; /* of a literal or a truth */
        graph_leaf leaf;
    };
} graph_node;

typedef struct graph {
    formc_pool *pool;
    FORMC_ARRAY(graph_node) nodes;
    size_t most_nodes;        /* past this, making a node fails like an allocation */
    struct graph_slot *slots; /* the hash table of all nodes */
    size_t slot_count;
} graph;

graph *graph_create(formc_pool *pool);

/* A copy, since making a node may move the others. */
static inline graph_node graph_get(const graph *g, node_id id)
{
    return g->nodes.items[id];
}

static inline bool graph_holds(const graph *g, node_id id, operator_kind leaf)
{
    return g->nodes.items[id].holds >> leaf & 1;
}

static inline bool graph_is_literal(const graph *g, node_id id)
{
    return g->nodes.items[id].op == OP_LITERAL;
}

node_id graph_literal(graph *g, double value);
node_id graph_make_leaf(graph *g, operator_kind op, graph_leaf leaf);

/* The node as it is. Everything else makes nodes through algebra/build.h, which simplifies. */
node_id graph_intern(graph *g, operator_kind op, node_id a, node_id b, node_id c);

#endif
