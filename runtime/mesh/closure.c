/* Removing hanging nodes. Each cut edge is visited once, and lists of the leaves at each point tell
 * which leaves still have it whole, so a long chain of forced cuts costs no more than its length.
 */
#include "mesh/forest.h"

/* A leaf, in the lists at all of its corners. A link is 4*member + corner. */
typedef struct member {
    formc_index simplex;
    uint32_t signature; /* a bit for each of its points, which saves most looks at the simplex */
    formc_index next[FORMC_SIMPLEX_CORNERS];
} member;

/* The simplices at a point. One that has been split is dropped when it is next looked at. */
typedef struct star {
    formc_index first, count;
    uint32_t partners; /* a bit for the other end of each cut edge that is not settled */
} star;

typedef struct closure {
    formc_forest *forest;
    formc_pool pool;
    size_t noted; /* the cut edges that the stars know of */
    FORMC_ARRAY(star) stars;
    FORMC_ARRAY(member) members;
    FORMC_ARRAY(formc_index) hanging; /* leaves with a cut edge */
} closure;

static uint32_t bit_of(formc_index point)
{
    return 1U << point % 32;
}

static bool update_stars(closure *c)
{
    const formc_forest *const forest = c->forest;
    const size_t point_count = (size_t)forest->initial->vertex_count + forest->cut_edges.count;
    if (!FORMC_RESERVE(&c->pool, &c->stars, point_count) || !c->stars.items)
        return false;
    while (c->stars.count < point_count)
        c->stars.items[c->stars.count++] = (star){.first = FORMC_NONE};
    for (; c->noted < forest->cut_edges.count; c->noted++) {
        const formc_edge edge = forest->cut_edges.items[c->noted];
        c->stars.items[edge.low].partners |= bit_of(edge.high);
        c->stars.items[edge.high].partners |= bit_of(edge.low);
    }
    return true;
}

static bool link_leaf(closure *c, formc_index leaf)
{
    const int count = c->forest->initial->dim + 1;
    if (!FORMC_RESERVE(&c->pool, &c->members, c->members.count + 1))
        return false;
    const formc_index *const points = c->forest->simplices.items[leaf].points;
    const formc_index index = (formc_index)c->members.count++;
    member *const added = &c->members.items[index];
    uint32_t signature = 0;
    for (int corner = 0; corner < count; corner++) {
        star *const s = &c->stars.items[points[corner]];
        signature |= bit_of(points[corner]);
        added->next[corner] = s->first;
        s->first = FORMC_SIMPLEX_CORNERS * index + corner;
        s->count++;
    }
    added->simplex = leaf;
    added->signature = signature;
    return true;
}

static bool has_cut_edge(const closure *c, formc_index leaf)
{
    const formc_simplex *const simplex = &c->forest->simplices.items[leaf];
    const formc_index *const p = simplex->points;
    for (int i = 1; i <= c->forest->initial->dim; i++)
        for (int j = 0; j < i; j++)
            if (c->stars.items[p[i]].partners & bit_of(p[j]) &&
                c->stars.items[p[j]].partners & bit_of(p[i]) &&
                formc_forest_is_cut(c->forest, simplex, i, j))
                return true;
    return false;
}

static bool collect_leaves_at(closure *c, formc_edge edge)
{
    const bool from_low = c->stars.items[edge.low].count < c->stars.items[edge.high].count;
    star *const s = &c->stars.items[from_low ? edge.low : edge.high];
    const formc_index other = from_low ? edge.high : edge.low;
    for (formc_index *at = &s->first; *at != FORMC_NONE;) {
        member *const l = &c->members.items[(size_t)*at / FORMC_SIMPLEX_CORNERS];
        formc_index *const next = &l->next[(size_t)*at % FORMC_SIMPLEX_CORNERS];
        if (!(l->signature & bit_of(other))) {
            at = next;
            continue;
        }
        const formc_simplex *const simplex = &c->forest->simplices.items[l->simplex];
        if (simplex->children) {
            *at = *next;
            s->count--;
            continue;
        }
        for (int corner = 0; corner <= c->forest->initial->dim; corner++)
            if (simplex->points[corner] == other && !FORMC_PUSH(&c->pool, &c->hanging, l->simplex))
                return false;
        at = next;
    }
    return true;
}

static formc_status split_hanging_leaves(closure *c, formc_error *err)
{
    formc_forest *const forest = c->forest;
    while (c->hanging.count > 0) {
        const formc_index leaf = c->hanging.items[--c->hanging.count];
        FORMC_TRY(formc_forest_split(forest, leaf, err));
        if (!update_stars(c))
            return formc_fail_memory(err);
        for (int side = 0; side < 2; side++) {
            const formc_index child = forest->simplices.items[leaf].children + side;
            const bool ok = has_cut_edge(c, child) ? FORMC_PUSH(&c->pool, &c->hanging, child)
                                                   : link_leaf(c, child);
            if (!ok)
                return formc_fail_memory(err);
        }
    }
    return FORMC_OK;
}

static formc_status close_forest(closure *c, size_t settled, formc_error *err)
{
    const formc_forest *const forest = c->forest;
    if (!update_stars(c) || !FORMC_RESERVE(&c->pool, &c->members, 2 * (size_t)forest->leaf_count))
        return formc_fail_memory(err);
    for (size_t i = 0; i < forest->simplices.count; i++)
        if (!forest->simplices.items[i].children && !link_leaf(c, (formc_index)i))
            return formc_fail_memory(err);
    for (size_t i = settled; i < forest->cut_edges.count; i++) {
        if (!collect_leaves_at(c, forest->cut_edges.items[i]))
            return formc_fail_memory(err);
        FORMC_TRY(split_hanging_leaves(c, err));
    }
    return FORMC_OK;
}

formc_status formc_forest_close(formc_forest *forest, size_t settled, formc_error *err)
{
    closure c = {.forest = forest, .noted = settled};
    const formc_status status = close_forest(&c, settled, err);
    formc_pool_free(&c.pool);
    return status;
}
