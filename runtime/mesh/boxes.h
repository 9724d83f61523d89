/* Axis-parallel boxes, and a tree of them that finds the items near a point. */
#ifndef FORMC_MESH_BOXES_H
#define FORMC_MESH_BOXES_H

#include <math.h>

#include "base/pool.h"
#include "element/cell.h"

typedef struct formc_box {
    double lower[FORMC_MAX_DIM], upper[FORMC_MAX_DIM];
} formc_box;

static inline formc_box formc_box_empty(void)
{
    return (formc_box){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
}

static inline void formc_box_add(formc_box *box, int dim, const double *x)
{
#pragma GCC unroll 3 /* which keeps the box in registers */
    for (int a = 0; a < dim; a++) {
        box->lower[a] = x[a] < box->lower[a] ? x[a] : box->lower[a];
        box->upper[a] = x[a] > box->upper[a] ? x[a] : box->upper[a];
    }
}

static inline void formc_box_unite(formc_box *box, const formc_box *part)
{
    formc_box_add(box, FORMC_MAX_DIM, part->lower);
    formc_box_add(box, FORMC_MAX_DIM, part->upper);
}

static inline bool formc_box_holds(const formc_box *box, int dim, const double *x)
{
    bool holds = true; /* one branch is easier to predict than six */
#pragma GCC unroll 3
    for (int a = 0; a < dim; a++)
        holds &= (box->lower[a] <= x[a]) & (x[a] <= box->upper[a]);
    return holds;
}

/* The largest absolute value of a coordinate in the box, which sets the size of rounding errors. */
static inline double formc_box_magnitude(const formc_box *box, int axis)
{
    return -box->lower[axis] > box->upper[axis] ? -box->lower[axis] : box->upper[axis];
}

typedef struct formc_box_tree formc_box_tree;

/* A box around the items from `first` up to `end`. Beyond the dimension it holds 0. */
typedef formc_box formc_box_of_items(const void *context, formc_index first, formc_index end);

/* Returns true to end the search. */
typedef bool formc_item_visitor(void *context, formc_index item);

/* The tree groups consecutive items, so they should follow a space-filling curve. NULL if the pool
 * fails. */
const formc_box_tree *formc_box_tree_create(formc_pool *pool, int dim, formc_index count,
                                            formc_box_of_items *box_of, const void *context);

/* Visits each item whose box holds x, and a few others. True if a visit ended the search. */
bool formc_box_tree_search(const formc_box_tree *tree, const double *x, formc_item_visitor *visit,
                           void *context);

#endif
