#include "mesh/checks.h"

#include <inttypes.h>

#include "mesh/build.h"
#include "mesh/limits.h"
#include "mesh/validity.h"

static formc_status check_tags(const formc_mesh_arrays *arrays, formc_error *err)
{
    if (arrays->cell_tag_count > INT32_MAX || arrays->facet_tag_count > INT32_MAX)
        return formc_fail(err, FORMC_BAD_INPUT, "the mesh has too many tags: the limit is %d",
                          INT32_MAX);
    if ((arrays->cell_tag_count && !arrays->cell_tags) ||
        (arrays->facet_tag_count && !(arrays->facet_tags && arrays->tagged_facets)) ||
        (arrays->name_count && !arrays->names))
        return formc_fail(err, FORMC_BAD_CALL, "a list of tags or names has a count but is null");
    for (size_t i = 0; i < arrays->cell_tag_count; i++) {
        const formc_index cell = arrays->tagged_cells ? arrays->tagged_cells[i] : (formc_index)i;
        if (cell < 0 || cell >= arrays->cell_count)
            return formc_fail(err, FORMC_BAD_INPUT,
                              "the tag %d is on cell %d, but the cells run from 0 to %d",
                              arrays->cell_tags[i], cell, arrays->cell_count - 1);
    }
    const formc_cell *const cell = formc_cell_of(arrays->shape);
    const size_t corner_count = (size_t)cell->corner_count[cell->dim - 1];
    for (size_t i = 0; i < arrays->facet_tag_count * corner_count; i++)
        if (arrays->tagged_facets[i] < 0 || arrays->tagged_facets[i] >= arrays->node_count)
            return formc_fail(err, FORMC_BAD_INPUT,
                              "a facet with the tag %d has node %d, but the nodes run from 0 to %d",
                              arrays->facet_tags[i / corner_count], arrays->tagged_facets[i],
                              arrays->node_count - 1);
    for (int i = 0; i < arrays->name_count; i++)
        if (!arrays->names[i].name)
            return formc_fail(err, FORMC_BAD_CALL, "the name of the tag %d is null",
                              arrays->names[i].number);
    return FORMC_OK;
}

formc_status formc_check_arrays(const formc_mesh_arrays *arrays, formc_error *err)
{
    if (arrays->shape < FORMC_INTERVAL || arrays->shape > FORMC_HEXAHEDRON)
        return formc_fail(
            err, FORMC_BAD_CALL,
            "the shape of the cells must be one of FORMC_INTERVAL to FORMC_HEXAHEDRON");
    if (arrays->degree < 0 || arrays->degree > FORMC_MAX_GEOMETRY_DEGREE)
        return formc_fail(err, FORMC_BAD_INPUT,
                          "the cells have a geometry of degree %d, but it must be from 1 to %d",
                          arrays->degree, FORMC_MAX_GEOMETRY_DEGREE);
    if (arrays->cell_count < 0 || arrays->node_count < 0 || arrays->name_count < 0)
        return formc_fail(err, FORMC_BAD_CALL, "a count of cells, nodes or names is negative");
    if (arrays->cell_count == 0)
        return formc_fail(err, FORMC_BAD_INPUT, "the mesh has no cells");
    if (!arrays->cells || !arrays->coordinates)
        return formc_fail(err, FORMC_BAD_CALL, "the array of cells or of coordinates is null");
    FORMC_TRY(formc_mesh_check_size(formc_cell_of(arrays->shape), arrays->degree,
                                    arrays->cell_count, err));
    return check_tags(arrays, err);
}

formc_status formc_check_nodes(const formc_mesh_arrays *arrays, const formc_lattice *lattice,
                               formc_error *err)
{
    const size_t size = (size_t)lattice->size;
    for (size_t i = 0; i < arrays->cell_count * size; i++)
        if (arrays->cells[i] < 0 || arrays->cells[i] >= arrays->node_count)
            return formc_fail(err, FORMC_BAD_INPUT,
                              "cell %" PRId64 " has node %d, but the nodes run from 0 to %d",
                              formc_given_number(arrays, (formc_index)(i / size)), arrays->cells[i],
                              arrays->node_count - 1);
    return FORMC_OK;
}

static formc_status check_finite(const formc_chart *chart, formc_global number, formc_error *err)
{
    for (int i = 0; i < chart->lattice->size; i++)
        for (int a = 0; a < chart->lattice->dim; a++)
            if (!isfinite(chart->x[i][a]))
                return formc_fail(err, FORMC_BAD_INPUT,
                                  "cell %" PRId64 " has a node at %s; coordinates must be finite",
                                  number,
                                  formc_describe_point(chart->lattice->dim, chart->x[i]).text);
    return FORMC_OK;
}

static const char *describe_fault(formc_verdict verdict, const formc_lattice *lattice)
{
    if (verdict == FORMC_CELL_OUT_OF_RANGE)
        return "is too small or too large for its measure to be computed in double precision; "
               "give the coordinates in another unit";
    if (verdict == FORMC_CELL_COLLAPSED)
        return "is degenerate: two of its corners coincide; remove it or mesh the domain again";
    if (verdict == FORMC_CELL_FLAT)
        return "is degenerate: its measure is zero, up to rounding; remove it or mesh the domain "
               "again";
    if (lattice->degree > 1)
        return "is tangled: its Jacobian changes sign; check the order of its nodes, refine the "
               "mesh where it curves, or untangle it (in Gmsh: Mesh.HighOrderOptimize = 2)";
    return "is tangled: its Jacobian changes sign; check the order of its corners, and that it is "
           "convex";
}

static formc_status check_cell(const formc_mesh_arrays *arrays, const formc_lattice *lattice,
                               const formc_cell_judge *judge, formc_index cell, bool *is_negative,
                               formc_error *err)
{
    formc_chart chart;
    formc_chart_gather(&chart, lattice, arrays->coordinates,
                       arrays->cells + (size_t)cell * lattice->size);
    FORMC_TRY(check_finite(&chart, formc_given_number(arrays, cell), err));
    const formc_verdict verdict = formc_judge_cell(judge, &chart);
    *is_negative = verdict == FORMC_CELL_NEGATIVE;
    if (verdict == FORMC_CELL_POSITIVE || verdict == FORMC_CELL_NEGATIVE)
        return FORMC_OK;
    return formc_fail(err, FORMC_BAD_INPUT, "cell %" PRId64 ", with a corner at %s, %s",
                      formc_given_number(arrays, cell),
                      formc_describe_point(lattice->dim, chart.x[0]).text,
                      describe_fault(verdict, lattice));
}

formc_status formc_check_cells(const formc_mesh_arrays *arrays, const formc_lattice *lattice,
                               const formc_index *places, bool *is_negative, formc_error *err)
{
    formc_pool pool = {0};
    const formc_cell_judge *const judge = formc_cell_judge_create(&pool, lattice);
    formc_status status = formc_pool_check(&pool, err);
    for (formc_index cell = 0; status == FORMC_OK && cell < arrays->cell_count; cell++)
        status = check_cell(arrays, lattice, judge, cell, &is_negative[places[cell]], err);
    formc_pool_free(&pool);
    return status;
}

/* Which side of a facet, as the cell's own coordinates of it orient it, the cell lies on. */
static int side_of(const formc_mesh *mesh, const bool *is_negative, formc_index cell, int facet)
{
    return (is_negative[cell] + (mesh->cell->is_simplex ? 0 : facet / 2) + facet) % 2;
}

formc_status formc_check_folds(const formc_mesh *mesh, const bool *is_negative, formc_error *err)
{
    for (formc_index f = 0; f < mesh->facet_count; f++) {
        const formc_facet *const facet = &mesh->facets[f];
        if (facet->cells[1] == FORMC_NONE)
            continue;
        /* Each bit of the orientation is a reflection. */
        if ((side_of(mesh, is_negative, facet->cells[0], facet->local[0]) ^
             side_of(mesh, is_negative, facet->cells[1], facet->local[1])) ==
            __builtin_parity(facet->orientation))
            return formc_fail(
                err, FORMC_BAD_INPUT,
                "cells %" PRId64 " and %" PRId64 " overlap: they lie on the same side "
                "of the facet that they share, so the mesh is folded; move their "
                "nodes or mesh the domain again",
                mesh->cell_numbers[facet->cells[0]], mesh->cell_numbers[facet->cells[1]]);
    }
    return FORMC_OK;
}
