#include "mesh/forest.h"

#include <string.h>

#include "mesh/affine.h"
#include "mesh/descent.h"
#include "mesh/limits.h"
#include "mesh/validity.h"

enum { RECENT_BITS = 11 };

static double *point_of(const formc_forest *forest, formc_index point)
{
    return forest->coordinates.items + (size_t)point * forest->initial->dim;
}

/* ---- The cut edges ---- */

static formc_edge edge_of(const formc_simplex *simplex, int i, int j)
{
    const formc_index a = simplex->points[i], b = simplex->points[j];
    return a < b ? (formc_edge){a, b} : (formc_edge){b, a};
}

/* The entry of an edge, or the empty one where it belongs. */
static formc_index *probe(const formc_forest *forest, formc_edge edge)
{
    const uint64_t key = (uint64_t)edge.high << 32 | (uint32_t)edge.low;
    const size_t mask = ((size_t)1 << forest->table_bits) - 1;
    for (size_t at = key * 0x9E3779B97F4A7C15U >> (64 - forest->table_bits);;
         at = (at + 1) & mask) {
        formc_index *const entry = &forest->cut_table[at];
        if (*entry == 0)
            return entry;
        const formc_edge other = forest->cut_edges.items[*entry - 1];
        if (other.low == edge.low && other.high == edge.high)
            return entry;
    }
}

/* Keeps the table at most half full, with one more edge. */
static bool reserve_cut(formc_forest *forest)
{
    if (2 * (forest->cut_edges.count + 1) <= (size_t)1 << forest->table_bits)
        return true;
    formc_pool_release(forest->pool, forest->cut_table);
    forest->table_bits += 2;
    forest->cut_table = FORMC_NEW(forest->pool, formc_index, (size_t)1 << forest->table_bits);
    for (size_t i = 0; forest->cut_table && i < forest->cut_edges.count; i++)
        *probe(forest, forest->cut_edges.items[i]) = (formc_index)i + 1;
    return forest->cut_table != NULL;
}

/* The cells at an edge are mostly split soon after each other. This small table remembers the edge
 * for them, and stays in the cache. */
static formc_recent_cut *recent_cut(const formc_forest *forest, formc_edge edge)
{
    const uint32_t hash = ((uint32_t)edge.high * 0x9E3779B1U + (uint32_t)edge.low) * 0x85EBCA6BU;
    return &forest->recent_cuts[hash >> (32 - RECENT_BITS)];
}

static formc_index recent_middle(const formc_forest *forest, formc_edge edge)
{
    const formc_recent_cut *const recent = recent_cut(forest, edge);
    return recent->edge.low == edge.low && recent->edge.high == edge.high ? recent->middle
                                                                          : FORMC_NONE;
}

/* The point in the middle of an edge. If it is new it lies at x. FORMC_NONE if the pool fails. */
static formc_index cut_edge(formc_forest *forest, formc_edge edge, const double *x)
{
    if (!reserve_cut(forest))
        return FORMC_NONE;
    formc_index *const entry = probe(forest, edge);
    if (*entry == 0) {
        bool ok = FORMC_PUSH(forest->pool, &forest->cut_edges, edge);
        for (int a = 0; ok && a < forest->initial->dim; a++)
            ok = FORMC_PUSH(forest->pool, &forest->coordinates, x[a]);
        if (!ok)
            return FORMC_NONE;
        *entry = (formc_index)forest->cut_edges.count;
    }
    const formc_index middle = forest->initial->vertex_count + *entry - 1;
    *recent_cut(forest, edge) = (formc_recent_cut){edge, middle};
    return middle;
}

bool formc_forest_is_cut(const formc_forest *forest, const formc_simplex *simplex, int i, int j)
{
    return *probe(forest, edge_of(simplex, i, j)) != 0;
}

/* ---- Marks ---- */

/* Marks the longest edges. The root's points ascend, so all cells break a tie in the same way: for
 * the edge with the lower numbers. */
static void mark_root(const formc_forest *forest, formc_simplex *root)
{
    const int dim = forest->initial->dim;
    double longest = -1, longest_of_face[FORMC_SIMPLEX_CORNERS] = {-1, -1, -1, -1};
    for (int i = 0; i < dim; i++)
        for (int j = i + 1; j <= dim; j++) {
            const double length = formc_distance(dim, point_of(forest, root->points[i]),
                                                 point_of(forest, root->points[j]));
            if (length > longest) {
                longest = length;
                root->ends[0] = (uint8_t)i;
                root->ends[1] = (uint8_t)j;
            }
            for (int face = 0; dim == 3 && face <= dim; face++)
                if (face != i && face != j && length > longest_of_face[face]) {
                    longest_of_face[face] = length;
                    root->peaks[face] = (uint8_t)(0 + 1 + 2 + 3 - face - i - j);
                }
        }
}

/* Turns a copy of the parent into the child that keeps one end of the cut edge. The middle takes
 * the place of the other end. */
static void make_child(const formc_simplex *parent, int dim, int side, formc_index middle,
                       formc_simplex *child)
{
    const int kept = parent->ends[side], newest = parent->ends[!side];
    child->depth++;
    child->points[newest] = middle;
    child->facet_sets[newest] &= parent->facet_sets[kept];
    if (dim == 1)
        return;

    /* The next cut is in the facet that the child inherits whole: at its marked edge. */
    const int peak = dim == 3 ? parent->peaks[newest] : newest;
    const unsigned ends = ((2U << dim) - 1) & ~(1U << newest | 1U << peak);
    child->ends[0] = (uint8_t)__builtin_ctz(ends);
    child->ends[1] = (uint8_t)__builtin_ctz(ends & (ends - 1));
    if (dim == 2)
        return;

    /* Faces with the new vertex mark the edge opposite it. Only in every second generation of cells
     * whose marked edges lie in one plane does the face between the children differ. */
    const bool is_planar = parent->peaks[kept] == peak;
    memset(child->peaks, newest, sizeof child->peaks);
    child->peaks[newest] = (uint8_t)peak;
    child->peaks[kept] = (uint8_t)((is_planar & parent->is_flagged) ? peak : newest);
    child->is_flagged = is_planar & !parent->is_flagged;
}

/* ---- Geometry ---- */

/* What it takes to cut a leaf. */
typedef struct cut {
    formc_jacobian jacobian;
    double x[FORMC_MAX_DIM], reference[FORMC_MAX_DIM]; /* of the middle of its edge */
} cut;

static void plan_straight_cut(const formc_forest *forest, const formc_simplex *leaf,
                              const formc_affine *corners, cut *c)
{
    const double *const from = point_of(forest, leaf->points[leaf->ends[0]]);
    const double *const to = point_of(forest, leaf->points[leaf->ends[1]]);
    for (int a = 0; a < corners->dim; a++)
        c->x[a] = (from[a] + to[a]) / 2;
    c->jacobian = formc_affine_jacobian(corners);
}

static void plan_curved_cut(const formc_forest *forest, const formc_simplex *leaf,
                            const formc_placement *p, cut *c)
{
    const int dim = forest->initial->dim;
    double centroid[FORMC_MAX_DIM] = {0}, edges[FORMC_MAX_DIM][FORMC_MAX_DIM] = {{0}};
    for (int a = 0; a < dim; a++) {
        c->reference[a] = (p->corners[leaf->ends[0]][a] + p->corners[leaf->ends[1]][a]) / 2;
        for (int corner = 0; corner <= dim; corner++)
            centroid[a] += p->corners[corner][a] / (dim + 1);
        for (int r = 0; r < dim; r++)
            edges[r][a] = p->corners[r + 1][a] - p->corners[0][a];
    }
    formc_chart chart;
    formc_jacobian of_root;
    c->jacobian = formc_jacobian_identity();
    formc_chart_of_cell(&chart, forest->initial, leaf->root);
    formc_chart_map(&chart, centroid, c->x, &of_root);
    for (int a = 0; a < dim; a++)
        for (int r = 0; r < dim; r++)
            c->jacobian.at[a][r] = formc_dot(of_root.at[a], edges[r]);
    formc_chart_map(&chart, c->reference, c->x, NULL);
}

static formc_status plan_cut(const formc_forest *forest, formc_index index, cut *c,
                             formc_error *err)
{
    const formc_simplex *const leaf = &forest->simplices.items[index];
    const int dim = forest->initial->dim;
    const bool is_curved = forest->placements.count > 0;
    const formc_affine corners = formc_affine_gather(dim, forest->coordinates.items, leaf->points);
    const formc_box box = formc_affine_box(&corners);
    if (is_curved)
        plan_curved_cut(forest, leaf, &forest->placements.items[index], c);
    else
        plan_straight_cut(forest, leaf, &corners, c);
    if (leaf->depth >= dim * (is_curved ? FORMC_MAX_CURVED_HALVINGS : FORMC_MAX_HALVINGS) ||
        !formc_is_divisible(&c->jacobian, dim, &box))
        return formc_fail_too_fine(forest->initial, c->x, err);
    return FORMC_OK;
}

/* ---- Growth ---- */

static bool add_children(formc_forest *forest, formc_index leaf, formc_index middle)
{
    if (!FORMC_RESERVE(forest->pool, &forest->simplices, forest->simplices.count + 2))
        return false;
    formc_simplex *const parent = &forest->simplices.items[leaf];
    formc_simplex *const children = &forest->simplices.items[forest->simplices.count];
    children[0] = children[1] = *parent;
    make_child(parent, forest->initial->dim, 0, middle, &children[0]);
    make_child(parent, forest->initial->dim, 1, middle, &children[1]);
    parent->children = (formc_index)forest->simplices.count;
    forest->simplices.count += 2;
    return true;
}

static bool place_children(formc_forest *forest, formc_index leaf, const cut *c)
{
    for (int side = 0; side < 2; side++) {
        formc_placement placement = forest->placements.items[leaf];
        memcpy(placement.corners[forest->simplices.items[leaf].ends[!side]], c->reference,
               sizeof c->reference);
        if (!FORMC_PUSH(forest->pool, &forest->placements, placement))
            return false;
    }
    return true;
}

formc_status formc_forest_split(formc_forest *forest, formc_index leaf, formc_error *err)
{
    const formc_mesh *const initial = forest->initial;
    if (++forest->leaf_count > FORMC_MAX_CELLS)
        return formc_mesh_check_size(initial->cell, 1, forest->leaf_count, err);
    formc_simplex *const parent = &forest->simplices.items[leaf];
    if (leaf < initial->cell_count)
        mark_root(forest, parent);
    cut c;
    memset(c.reference, 0, sizeof c.reference);
    FORMC_TRY(plan_cut(forest, leaf, &c, err));
    const formc_edge edge = edge_of(parent, parent->ends[0], parent->ends[1]);
    const formc_index known = recent_middle(forest, edge);
    const formc_index middle = known != FORMC_NONE ? known : cut_edge(forest, edge, c.x);
    const bool ok = middle != FORMC_NONE && add_children(forest, leaf, middle) &&
                    (forest->placements.count == 0 || place_children(forest, leaf, &c));
    return ok ? FORMC_OK : formc_fail_memory(err);
}

formc_status formc_forest_split_again(formc_forest *forest, formc_index leaf, formc_error *err)
{
    const formc_simplex *const parent = &forest->simplices.items[leaf];
    const bool is_plain = parent->depth > 0 && forest->placements.count == 0;
    const formc_index middle =
        is_plain ? recent_middle(forest, edge_of(parent, parent->ends[0], parent->ends[1]))
                 : FORMC_NONE;
    if (middle == FORMC_NONE)
        return formc_forest_split(forest, leaf, err);
    forest->leaf_count++;
    return add_children(forest, leaf, middle) ? FORMC_OK : formc_fail_memory(err);
}

formc_status formc_forest_create(formc_pool *pool, const formc_mesh *initial, formc_forest *forest,
                                 formc_error *err)
{
    *forest = (formc_forest){.initial = initial, .pool = pool, .leaf_count = initial->cell_count};
    const size_t corner_count = (size_t)initial->dim + 1;
    const size_t coordinate_count = (size_t)initial->vertex_count * initial->dim;
    forest->recent_cuts = FORMC_NEW(pool, formc_recent_cut, 1 << RECENT_BITS);
    if (!forest->recent_cuts || !reserve_cut(forest) ||
        !FORMC_RESERVE(pool, &forest->coordinates, coordinate_count))
        return formc_fail_memory(err);
    memcpy(forest->coordinates.items, initial->vertices, coordinate_count * sizeof(double));
    forest->coordinates.count = coordinate_count;

    formc_simplex root = {0};
    formc_placement whole;
    memcpy(whole.corners, initial->cell->vertices, sizeof whole.corners);
    for (int corner = 0; corner <= initial->dim; corner++)
        root.facet_sets[corner] = formc_facets_at_corner(initial->cell, corner);
    for (; root.root < initial->cell_count && !pool->failed; root.root++) {
        memcpy(root.points, initial->cell_vertices + root.root * corner_count,
               corner_count * sizeof *root.points);
        (void)FORMC_PUSH(pool, &forest->simplices, root);
        if (initial->geometry->degree > 1)
            (void)FORMC_PUSH(pool, &forest->placements, whole);
    }
    return formc_pool_check(pool, err);
}
