#include "mesh/build.h"

#include <inttypes.h>
#include <string.h>

#include "base/format.h"
#include "base/processor.h"
#include "mesh/locate.h"
#include "mesh/tags.h"

static formc_status allocate_cells(formc_mesh *mesh, int degree, formc_error *err)
{
    formc_pool *const pool = &mesh->pool;
    const size_t count = (size_t)mesh->cell_count;
    mesh->cell_vertices = FORMC_NEW(pool, formc_index, count * mesh->cell->entity_count[0]);
    mesh->cell_numbers = FORMC_NEW(pool, formc_global, count);
    mesh->cell_tags.labels = FORMC_NEW(pool, formc_index, count);
    mesh->corner_orders = FORMC_NEW(pool, uint8_t, count);
    FORMC_TRY(formc_pool_check(pool, err));
    FORMC_TRY(
        formc_element_create(pool, "Lagrange", mesh->cell->shape, degree, &mesh->geometry, err));
    return formc_lattice_create(pool, mesh->geometry, &mesh->lattice, err);
}

formc_status formc_mesh_begin(formc_shape shape, int degree, formc_index cell_count,
                              formc_mesh **mesh, formc_error *err)
{
    formc_pool pool = {0};
    formc_mesh *const made = FORMC_NEW(&pool, formc_mesh, 1);
    atomic_int *const owners = FORMC_NEW(&pool, atomic_int, 1);
    if (!made || !owners) {
        formc_pool_free(&pool);
        *mesh = NULL;
        return formc_fail_memory(err);
    }
    atomic_init(owners, 1);
    const formc_cell *const cell = formc_cell_of(shape);
    *made = (formc_mesh){
        .pool = pool, .cell = cell, .dim = cell->dim, .cell_count = cell_count, .owners = owners};
    *mesh = made;
    return allocate_cells(made, degree, err);
}

/* Each corner's rank is counted, since branches could not be predicted. */
uint8_t formc_sort_corners(formc_index *corners, int count)
{
    formc_index drafted[FORMC_MAX_DIM + 1];
    FORMC_UNROLLED
    for (int i = 0; i <= FORMC_MAX_DIM; i++)
        drafted[i] = i < count ? corners[i] : INT32_MAX;
    int order = 0;
    FORMC_UNROLLED
    for (int i = 0; i <= FORMC_MAX_DIM; i++) {
        const formc_index v = drafted[i];
        const int rank = (drafted[0] < v) + (drafted[1] < v) + (drafted[2] < v) + (drafted[3] < v);
        if (i < count) {
            corners[rank] = v;
            order |= i << 2 * rank;
        }
    }
    return (uint8_t)order;
}

formc_status formc_mesh_number_vertices(formc_mesh *mesh, const double *points,
                                        formc_index point_count, formc_index *vertex_of,
                                        formc_error *err)
{
    const int corner_count = mesh->cell->entity_count[0], dim = mesh->dim;
    for (formc_index point = 0; point < point_count; point++)
        vertex_of[point] = FORMC_NONE;
    for (formc_index cell = 0; cell < mesh->cell_count; cell++) {
        formc_index *const corners = mesh->cell_vertices + (size_t)cell * corner_count;
        for (int i = 0; i < corner_count; i++) {
            if (vertex_of[corners[i]] == FORMC_NONE)
                vertex_of[corners[i]] = mesh->vertex_count++;
            corners[i] = vertex_of[corners[i]];
        }
        if (mesh->cell->is_simplex)
            mesh->corner_orders[cell] = formc_sort_corners(corners, corner_count);
    }
    mesh->vertices = FORMC_NEW(&mesh->pool, double, (size_t)mesh->vertex_count *dim);
    if (!mesh->vertices)
        return formc_fail_memory(err);
    for (formc_index point = 0; point < point_count; point++)
        if (vertex_of[point] != FORMC_NONE)
            memcpy(mesh->vertices + (size_t)vertex_of[point] * dim, points + (size_t)point * dim,
                   dim * sizeof *points);
    return FORMC_OK;
}

static formc_index facet_vertex(const formc_mesh *mesh, const formc_facet *facet, int side,
                                int corner)
{
    return mesh->cell_vertices[(size_t)facet->cells[side] * mesh->cell->entity_count[0] +
                               mesh->cell->corners[mesh->dim - 1][facet->local[side]][corner]];
}

/* False if the two cells join the facet's corners by different edges. */
static bool find_orientation(const formc_mesh *mesh, formc_facet *facet)
{
    const int corner_count = mesh->cell->corner_count[mesh->dim - 1];
    /* The corner that the second cell takes as its origin tells which axes are reversed. */
    int reversed = 0;
    while (facet_vertex(mesh, facet, 0, reversed) != facet_vertex(mesh, facet, 1, 0))
        reversed++;
    const bool exchanged =
        facet_vertex(mesh, facet, 0, reversed ^ 1) != facet_vertex(mesh, facet, 1, 1);
    facet->orientation = (uint8_t)(reversed | (exchanged ? FORMC_EXCHANGE_AXES : 0));
    return facet_vertex(mesh, facet, 0, reversed ^ (corner_count - 1)) ==
           facet_vertex(mesh, facet, 1, corner_count - 1);
}

/* Lists each facet's cells in their order. The second stays 0 where there is none. */
static formc_status list_cells_of_facets(formc_mesh *mesh, formc_error *err)
{
    const formc_index *number = mesh->cell_facets, cell_count = mesh->cell_count;
    const int per_cell = mesh->cell->entity_count[mesh->dim - 1];
    formc_facet *const facets = mesh->facets;
    for (formc_index cell = 0, reached = 0; cell < cell_count; cell++)
        for (int local = 0; local < per_cell; local++, number++) {
            formc_facet *const facet = &facets[*number];
            if (facet->cells[1] != 0)
                return formc_fail(err, FORMC_BAD_INPUT,
                                  "three cells share one facet: cells %" PRId64 ", %" PRId64
                                  " and %" PRId64
                                  "; a facet has at most two, so remove the cells that overlap",
                                  mesh->cell_numbers[facet->cells[0]],
                                  mesh->cell_numbers[facet->cells[1]], mesh->cell_numbers[cell]);
            const int side = *number < reached;
            facet->cells[side] = cell;
            facet->local[side] = (uint8_t)local;
            reached += !side;
        }
    return FORMC_OK;
}

static formc_status orient_interior_facet(const formc_mesh *mesh, formc_facet *facet,
                                          formc_error *err)
{
    const formc_index first = facet->cells[0], second = facet->cells[1];
    const formc_index *const labels = mesh->cell_tags.labels;
    const int order =
        labels[first] == labels[second] ? 0 : formc_mesh_compare_subdomains(mesh, first, second);
    if (order > 0 || (order == 0 && formc_cell_id(mesh, first) > formc_cell_id(mesh, second)))
        *facet = (formc_facet){{second, first}, {facet->local[1], facet->local[0]}, 0};
    if (mesh->cell->is_simplex || find_orientation(mesh, facet))
        return FORMC_OK;
    return formc_fail(err, FORMC_BAD_INPUT,
                      "cells %" PRId64 " and %" PRId64 " share the corners of a face but not "
                      "its edges; check the order of their nodes",
                      mesh->cell_numbers[first], mesh->cell_numbers[second]);
}

formc_status formc_mesh_connect(formc_mesh *mesh, formc_pool *scratch, formc_entities *facets,
                                formc_error *err)
{
    FORMC_TRY(formc_entities_create(mesh, mesh->dim - 1, &mesh->pool, scratch, facets, err));
    mesh->cell_facets = facets->numbers;
    mesh->facet_count = facets->count;
    mesh->facets = FORMC_NEW(&mesh->pool, formc_facet, facets->count);
    mesh->facet_tags.labels = FORMC_NEW(&mesh->pool, formc_index, facets->count);
    FORMC_TRY(formc_pool_check(&mesh->pool, err));

    FORMC_TRY(list_cells_of_facets(mesh, err));
    for (formc_facet *facet = mesh->facets; facet < mesh->facets + facets->count; facet++) {
        if (facet->cells[1] != 0) {
            FORMC_TRY(orient_interior_facet(mesh, facet, err));
        } else {
            facet->cells[1] = FORMC_NONE;
            mesh->boundary_facet_count++;
        }
    }
    return FORMC_OK;
}

formc_status formc_mesh_set_names(formc_mesh *mesh, int count, const formc_tag_name *names,
                                  formc_error *err)
{
    mesh->names = FORMC_NEW(&mesh->pool, formc_tag_name, count);
    for (int i = 0; mesh->names && i < count; i++)
        mesh->names[mesh->name_count++] =
            (formc_tag_name){names[i].of_facets != 0, names[i].number,
                             formc_pool_string(&mesh->pool, names[i].name)};
    return formc_pool_check(&mesh->pool, err);
}

formc_status formc_mesh_finish(formc_mesh *mesh, formc_error *err)
{
    mesh->owned_cell_count = mesh->cell_count;
    FORMC_TRY(formc_mesh_index_cells(mesh, err));
    return formc_mesh_summarise_tags(mesh, err);
}

formc_status formc_mesh_deliver(formc_mesh *mesh, formc_status status, formc_mesh **result)
{
    if (status != FORMC_OK)
        formc_mesh_destroy(mesh);
    *result = status == FORMC_OK ? mesh : NULL;
    return status;
}

formc_point_text formc_describe_point(int dim, const double *x)
{
    formc_point_text point;
    int length = 0;
    for (int a = 0; a < dim; a++)
        length += formc_format(point.text + length, sizeof point.text - length, "%s%.9g%s",
                               a ? ", " : "(", x[a], a + 1 < dim ? "" : ")");
    return point;
}
