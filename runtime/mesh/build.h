/* The steps by which every mesh is made, in their order. A step that fails leaves a mesh that can
 * only be destroyed. */
#ifndef FORMC_MESH_BUILD_H
#define FORMC_MESH_BUILD_H

#include "mesh/chart.h"
#include "mesh/entities.h"

/* An empty mesh with room for its cells. The caller drafts them in cell_vertices, with any
 * numbering of the points, and fills in their numbers and labels. */
formc_status formc_mesh_begin(formc_shape shape, int degree, formc_index cell_count,
                              formc_mesh **mesh, formc_error *err);

/* Makes vertices of the points that the cells use, and sorts the corners of simplices. Fills
 * vertex_of[point_count], with FORMC_NONE for the other points. */
formc_status formc_mesh_number_vertices(formc_mesh *mesh, const double *points,
                                        formc_index point_count, formc_index *vertex_of,
                                        formc_error *err);

/* Sorts a simplex's corners. Returns the old place of each, in two bits each. */
uint8_t formc_sort_corners(formc_index *corners, int count);

/* The place that a cell's corner had in the draft. */
static inline int formc_drafted_corner(const formc_mesh *mesh, formc_index cell, int corner)
{
    return mesh->cell->is_simplex ? mesh->corner_orders[cell] >> 2 * corner & 3 : corner;
}

/* formc_mesh_create for the arrays of a file, which may list a cell again with any tags. */
formc_status formc_mesh_create_from_file(const formc_mesh_arrays *arrays, formc_mesh **mesh,
                                         formc_error *err);

/* Makes the facets, with the label 0. `facets` can find them as long as `scratch` lives. */
formc_status formc_mesh_connect(formc_mesh *mesh, formc_pool *scratch, formc_entities *facets,
                                formc_error *err);

/* Gives a map of which the cell's is a part, and the reference points of its drafted corners. */
typedef void formc_chart_source(const void *context, formc_index cell, formc_chart *chart,
                                double corners[FORMC_MAX_CORNERS][FORMC_MAX_DIM]);

/* Numbers the geometry's nodes and places them. Fails if neighbours disagree about one. */
formc_status formc_mesh_place_nodes(formc_mesh *mesh, formc_chart_source *source,
                                    const void *context, formc_error *err);

formc_status formc_mesh_set_names(formc_mesh *mesh, int count, const formc_tag_name *names,
                                  formc_error *err);

/* Derives what queries need, once the facets have their labels. */
formc_status formc_mesh_finish(formc_mesh *mesh, formc_error *err);

/* Gives the mesh to the caller, or destroys it after a failure. Returns `status`. */
formc_status formc_mesh_deliver(formc_mesh *mesh, formc_status status, formc_mesh **result);

/* formc_mesh_create for arrays that are right by construction, and whose tetrahedra list their
 * corners along a path that suits refinement. */
formc_status formc_mesh_create_unchecked(const formc_mesh_arrays *arrays, formc_mesh **mesh,
                                         formc_error *err);

/* A point for a message: "(0.5, 1)". */
typedef struct formc_point_text {
    char text[80];
} formc_point_text;

formc_point_text formc_describe_point(int dim, const double *x);

#endif
