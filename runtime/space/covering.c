#include "space/covering.h"

#include <math.h>
#include <string.h>

/* How far a corner may stray from its place in a reference cell, besides the rounding of its
 * coordinates. */
static const double stray = 1e-8;

static formc_status fail_unrelated(formc_error *err)
{
    return formc_fail(err, FORMC_BAD_CALL,
                      "the meshes are not related: fields move to a mesh that refines theirs, or "
                      "that comes from the same mesh by bisection and coarsening");
}

static formc_status locate_middles(formc_pool *pool, formc_covering *covering, formc_error *err)
{
    const formc_mesh *const to = covering->to;
    const size_t count = (size_t)to->cell_count;
    double *const x = FORMC_NEW(pool, double, count * to->dim);
    double *const points = FORMC_NEW(pool, double, count * to->dim);
    double middle[FORMC_MAX_DIM];
    FORMC_TRY(formc_pool_check(pool, err));
    formc_cell_middle(to->cell, to->dim, 0, middle);
    for (size_t cell = 0; cell < count; cell++)
        FORMC_TRY(formc_mesh_map(to, (formc_index)cell, middle, x + cell * to->dim, NULL, err));
    return formc_mesh_locate(covering->from, count, x, covering->cells, points, err);
}

/* Finds the one cell in which each should lie. Embedding it later checks that it does. */
static formc_status find_ancestors(formc_pool *pool, formc_covering *covering, formc_error *err)
{
    const formc_mesh *const from = covering->from;
    const formc_mesh *const to = covering->to;
    if (to->parents && !to->initial &&
        to->cell_count == (formc_global)from->cell_count << to->dim) {
        covering->cells = to->parents;
    } else {
        covering->cells = FORMC_NEW(pool, formc_index, to->cell_count);
        FORMC_TRY(locate_middles(pool, covering, err));
    }
    for (formc_index cell = 0; cell < to->cell_count; cell++) {
        if (covering->cells[cell] == FORMC_NONE)
            return fail_unrelated(err);
        covering->starts[cell + 1] = (size_t)cell + 1;
    }
    return FORMC_OK;
}

static formc_status overlay(formc_pool *pool, formc_covering *covering, formc_error *err)
{
    formc_overlap *overlaps = NULL;
    formc_index count = 0;
    FORMC_TRY(formc_mesh_overlay(covering->from, covering->to, pool, &overlaps, &count, err));
    covering->cells = FORMC_NEW(pool, formc_index, count);
    FORMC_TRY(formc_pool_check(pool, err));
    for (formc_index k = 0; k < count; k++) {
        covering->cells[k] = overlaps[k].cells[0];
        covering->starts[overlaps[k].cells[1] + 1] = (size_t)k + 1;
    }
    return FORMC_OK;
}

formc_status formc_covering_create(formc_pool *pool, const formc_mesh *from, const formc_mesh *to,
                                   formc_covering *covering, formc_error *err)
{
    *covering = (formc_covering){.from = from, .to = to};
    covering->starts = FORMC_NEW(pool, size_t, (size_t)to->cell_count + 1);
    FORMC_TRY(formc_pool_check(pool, err));
    if (from->cell != to->cell)
        return fail_unrelated(err);
    if (formc_mesh_are_related(from, to))
        return overlay(pool, covering, err);
    return find_ancestors(pool, covering, err);
}

/* Unlike fmax, this needs no call. */
static double greater(double a, double b)
{
    return b > a ? b : a;
}

double formc_distance_outside(const formc_cell *cell, const double *point)
{
    double distance = -INFINITY;
    double sum = 0;
    for (int a = 0; a < cell->dim; a++) {
        distance = greater(distance, greater(-point[a], point[a] - 1));
        sum += point[a];
    }
    return cell->is_simplex ? greater(distance, sum - 1) : distance;
}

/* Whether the corners[corner][FORMC_MAX_DIM] lie in the reference cell, where the embedding has
 * them. */
static bool fits(const formc_cell *cell, const formc_embedding *embedding, const double *corners,
                 double tolerance)
{
    for (size_t k = 0; k < (size_t)cell->entity_count[0]; k++) {
        const double *const corner = corners + k * FORMC_MAX_DIM;
        double image[FORMC_MAX_DIM] = {0};
        formc_embedding_to_outer(embedding, cell->vertices[k], image);
        if (formc_distance_outside(cell, corner) > tolerance ||
            formc_distance(cell->dim, corner, image) > tolerance)
            return false;
    }
    return true;
}

/* How far the rounding of x moves its reference point in a cell, with room for deep refinement. */
static double rounding_in(const formc_mesh *mesh, formc_index cell, const double *x)
{
    const double magnitude = formc_distance(mesh->dim, x, (const double[FORMC_MAX_DIM]){0});
    return 1e6 * DBL_EPSILON * magnitude / formc_mesh_diameter(mesh, cell);
}

/* A shared vertex is found exactly, even at a straight angle, where the map has no smooth inverse.
 */
static bool find_point(const formc_mesh *mesh, formc_index cell, const double *x, double *point)
{
    const size_t count = (size_t)mesh->cell->entity_count[0];
    for (size_t k = 0; k < count; k++) {
        const size_t vertex = (size_t)mesh->cell_vertices[cell * count + k];
        if (formc_distance(mesh->dim, x, mesh->vertices + vertex * mesh->dim) == 0) {
            memcpy(point, mesh->cell->vertices[k], mesh->dim * sizeof *point);
            return true;
        }
    }
    return formc_mesh_unmap(mesh, cell, x, point, NULL) == FORMC_OK;
}

static formc_status embed(const formc_mesh *inner, formc_index inner_cell, const formc_mesh *outer,
                          formc_index outer_cell, formc_embedding *embedding, formc_error *err)
{
    const formc_cell *const cell = inner->cell;
    const size_t count = (size_t)cell->entity_count[0];
    const double *x = inner->vertices;
    double corners[FORMC_MAX_CORNERS * FORMC_MAX_DIM] = {0};
    for (size_t k = 0; k < count; k++) {
        x = inner->vertices + (size_t)inner->cell_vertices[inner_cell * count + k] * cell->dim;
        if (!find_point(outer, outer_cell, x, corners + k * FORMC_MAX_DIM))
            return fail_unrelated(err);
    }
    *embedding = (formc_embedding){.dim = cell->dim, .jacobian = formc_jacobian_identity()};
    for (int a = 0; a < cell->dim; a++) {
        const int end_of_axis = cell->is_simplex ? a + 1 : 1 << a;
        embedding->origin[a] = corners[a];
        for (int i = 0; i < cell->dim; i++)
            embedding->jacobian.at[i][a] = corners[end_of_axis * FORMC_MAX_DIM + i] - corners[i];
    }
    if (fits(cell, embedding, corners, stray) ||
        fits(cell, embedding, corners, rounding_in(outer, outer_cell, x)))
        return FORMC_OK;
    return fail_unrelated(err);
}

formc_status formc_covering_embed(const formc_covering *covering, formc_index to_cell,
                                  formc_index from_cell, formc_embedding *embedding,
                                  formc_error *err)
{
    if (formc_covering_is_finer(covering, to_cell))
        return embed(covering->to, to_cell, covering->from, from_cell, embedding, err);
    return embed(covering->from, from_cell, covering->to, to_cell, embedding, err);
}

void formc_embedding_to_outer(const formc_embedding *embedding, const double *inner, double *outer)
{
    for (int i = 0; i < embedding->dim; i++) {
        outer[i] = embedding->origin[i];
        for (int a = 0; a < embedding->dim; a++)
            outer[i] += embedding->jacobian.at[i][a] * inner[a];
    }
}

void formc_embedding_to_inner(const formc_embedding *embedding, const double *outer, double *inner)
{
    const formc_jacobian inverse = formc_inverse(&embedding->jacobian);
    for (int a = 0; a < embedding->dim; a++) {
        inner[a] = 0;
        for (int i = 0; i < embedding->dim; i++)
            inner[a] += inverse.at[a][i] * (outer[i] - embedding->origin[i]);
    }
}
