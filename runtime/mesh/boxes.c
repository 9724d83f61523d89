#include "mesh/boxes.h"

enum { FAN = 8, MAX_LEVELS = 12 };

/* Level 0 is the items, whose boxes are not kept. Each box above holds FAN of the level below. */
struct formc_box_tree {
    int dim, top;
    formc_index counts[MAX_LEVELS];
    formc_box *boxes[MAX_LEVELS];
};

static formc_box unite(const formc_box *parts, formc_index first, formc_index end)
{
    formc_box box = formc_box_empty();
    for (formc_index i = first; i < end; i++)
        formc_box_unite(&box, &parts[i]);
    return box;
}

const formc_box_tree *formc_box_tree_create(formc_pool *pool, int dim, formc_index count,
                                            formc_box_of_items *box_of, const void *context)
{
    formc_box_tree *const tree = FORMC_NEW(pool, formc_box_tree, 1);
    if (!tree)
        return NULL;
    *tree = (formc_box_tree){.dim = dim, .counts = {count}};
    while (tree->counts[tree->top] > FAN) {
        const int below = tree->top++;
        tree->counts[tree->top] = (tree->counts[below] + FAN - 1) / FAN;
        formc_box *const boxes = FORMC_NEW(pool, formc_box, tree->counts[tree->top]);
        if (!boxes)
            return NULL;
        tree->boxes[tree->top] = boxes;
        for (formc_index first = 0; first < tree->counts[below]; first += FAN) {
            const formc_index end =
                first + FAN < tree->counts[below] ? first + FAN : tree->counts[below];
            boxes[first / FAN] =
                below ? unite(tree->boxes[below], first, end) : box_of(context, first, end);
        }
    }
    return tree;
}

static bool search_group(const formc_box_tree *tree, int level, formc_index first, const double *x,
                         formc_item_visitor *visit, void *context)
{
    const formc_index left = tree->counts[level] - first, count = left < FAN ? left : FAN;
    unsigned holders = level == 0 ? (1U << count) - 1 : 0;
    for (int k = 0; level > 0 && k < count; k++)
        holders |= (unsigned)formc_box_holds(&tree->boxes[level][first + k], FORMC_MAX_DIM, x) << k;
    for (; holders; holders &= holders - 1) {
        const formc_index i = first + __builtin_ctz(holders);
        if (level == 0 ? visit(context, i)
                       : search_group(tree, level - 1, i * FAN, x, visit, context))
            return true;
    }
    return false;
}

bool formc_box_tree_search(const formc_box_tree *tree, const double *x, formc_item_visitor *visit,
                           void *context)
{
    const double padded[] = {x[0], tree->dim > 1 ? x[1] : 0, tree->dim > 2 ? x[2] : 0};
    return search_group(tree, tree->top, 0, padded, visit, context);
}
