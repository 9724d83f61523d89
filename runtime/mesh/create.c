/* Making a mesh from plain arrays. */
#include <inttypes.h>
#include <string.h>

#include "base/format.h"
#include "mesh/build.h"
#include "mesh/checks.h"
#include "mesh/curve.h"
#include "mesh/tags.h"
#include "mesh/validity.h"

typedef struct creation {
    const formc_mesh_arrays *arrays;
    bool is_checked, is_from_file;
    formc_mesh *mesh;
    formc_pool scratch;
    formc_index *given;     /* [cell]: its index in the arrays */
    formc_index *cell_of;   /* the reverse, which is many to one if a cell is listed again */
    formc_index *vertex_of; /* [node] */
    bool *is_negative;      /* [cell] */
} creation;

static void draft_cells(creation *c)
{
    enum { LOOKAHEAD = 32 }; /* in a randomly numbered mesh each cell misses the cache */
    formc_mesh *const mesh = c->mesh;
    const formc_lattice *const lattice = mesh->lattice;
    const formc_index count = mesh->cell_count;
    const int corner_count = mesh->cell->entity_count[0];
    for (formc_index given = 0; given < count; given++) {
        if (given + LOOKAHEAD < count)
            __builtin_prefetch(c->given + c->cell_of[given + LOOKAHEAD], 1);
        c->given[c->cell_of[given]] = given;
    }
    formc_index *corner = mesh->cell_vertices;
    for (formc_index cell = 0; cell < count; cell++) {
        if (cell + LOOKAHEAD < count)
            __builtin_prefetch(c->arrays->cells +
                               (size_t)c->given[cell + LOOKAHEAD] * lattice->size);
        const formc_index *const nodes = c->arrays->cells + (size_t)c->given[cell] * lattice->size;
        for (int i = 0; i < corner_count; i++)
            *corner++ = nodes[lattice->corners[i]];
    }
    const formc_mesh_arrays arrays = *c->arrays;
    formc_global *const numbers = mesh->cell_numbers;
    for (formc_index cell = 0; cell < count; cell++)
        numbers[cell] = formc_given_number(&arrays, c->given[cell]);
}

/* Whether sorting the cell's corners has turned it over. */
static bool is_reflected(const formc_mesh *mesh, formc_index cell)
{
    int inversions = 0;
    for (int i = 1; mesh->cell->is_simplex && i <= mesh->dim; i++)
        for (int j = 0; j < i; j++)
            inversions += formc_drafted_corner(mesh, cell, j) > formc_drafted_corner(mesh, cell, i);
    return inversions % 2;
}

/* Straight simplices are first tried in the mesh, where their corners lie close together. */
static formc_status check_cells(creation *c, formc_error *err)
{
    const formc_mesh *const mesh = c->mesh;
    if (mesh->lattice->is_affine && formc_sign_simplices(mesh, c->is_negative))
        return FORMC_OK;
    FORMC_TRY(formc_check_cells(c->arrays, mesh->lattice, c->cell_of, c->is_negative, err));
    for (formc_index cell = 0; cell < mesh->cell_count; cell++)
        c->is_negative[cell] ^= is_reflected(mesh, cell);
    return FORMC_OK;
}

static formc_status keep_nodes(creation *c, formc_error *err)
{
    formc_mesh *const mesh = c->mesh;
    mesh->vertex_nodes = FORMC_NEW(&mesh->pool, formc_index, mesh->vertex_count);
    if (!mesh->vertex_nodes)
        return formc_fail_memory(err);
    for (formc_index node = 0; node < c->arrays->node_count; node++)
        if (c->vertex_of[node] != FORMC_NONE)
            mesh->vertex_nodes[c->vertex_of[node]] = node;
    return FORMC_OK;
}

static formc_tag_list given_cell_tags(const formc_mesh_arrays *arrays)
{
    return (formc_tag_list){arrays->cell_tag_count, arrays->tagged_cells, arrays->cell_tags};
}

/* Gmsh 2.2 lists a cell once for each of its tags. Any other repetition is a mistake. `distinct`
 * numbers the listed cells by their vertices. */
static formc_status check_repetitions(creation *c, const formc_entities *distinct, formc_error *err)
{
    const formc_mesh *const mesh = c->mesh;
    formc_tagging listed = {.labels = FORMC_NEW(&c->scratch, formc_index, mesh->cell_count)};
    formc_index *const previous = FORMC_NEW(&c->scratch, formc_index, distinct->count);
    FORMC_TRY(formc_pool_check(&c->scratch, err));
    FORMC_TRY(formc_tagging_fill(&c->scratch, &listed, mesh->cell_count, given_cell_tags(c->arrays),
                                 err));
    for (formc_index cell = 0, seen = 0; cell < mesh->cell_count; cell++) {
        const formc_index number = distinct->numbers[cell], other = previous[number];
        if (number == seen)
            seen++;
        else if (listed.labels[c->given[other]] == listed.labels[c->given[cell]])
            return formc_fail(err, FORMC_BAD_INPUT,
                              "cell %" PRId64 " is a duplicate of cell %" PRId64
                              ", with the same corners and tags; remove one of them",
                              mesh->cell_numbers[cell], mesh->cell_numbers[other]);
        previous[number] = cell;
    }
    return FORMC_OK;
}

static formc_status merge_repeated_cells(creation *c, formc_error *err)
{
    formc_mesh *const mesh = c->mesh;
    formc_entities distinct;
    FORMC_TRY(formc_entities_create(mesh, mesh->dim, &c->scratch, &c->scratch, &distinct, err));
    formc_entities_release(&distinct, &c->scratch);
    if (distinct.count < mesh->cell_count) {
        if (!c->is_from_file)
            FORMC_TRY(check_repetitions(c, &distinct, err));
        const size_t corner_count = (size_t)mesh->cell->entity_count[0];
        for (formc_index cell = 0, kept = 0; cell < mesh->cell_count; cell++) {
            c->cell_of[c->given[cell]] = distinct.numbers[cell];
            if (distinct.numbers[cell] < kept)
                continue;
            memmove(mesh->cell_vertices + kept * corner_count,
                    mesh->cell_vertices + cell * corner_count, corner_count * sizeof(formc_index));
            mesh->cell_numbers[kept] = mesh->cell_numbers[cell];
            mesh->corner_orders[kept] = mesh->corner_orders[cell];
            c->is_negative[kept] = c->is_negative[cell];
            c->given[kept++] = c->given[cell];
        }
        mesh->cell_count = distinct.count;
    }
    formc_pool_release(&c->scratch, distinct.numbers);
    return FORMC_OK;
}

static formc_status tag_cells(creation *c, formc_error *err)
{
    formc_tag_list list = given_cell_tags(c->arrays);
    formc_index *const cells = FORMC_NEW(&c->scratch, formc_index, list.count);
    if (!cells)
        return formc_fail_memory(err);
    for (size_t i = 0; i < list.count; i++)
        cells[i] = c->cell_of[list.items ? (size_t)list.items[i] : i];
    list.items = cells;
    FORMC_TRY(
        formc_tagging_fill(&c->mesh->pool, &c->mesh->cell_tags, c->mesh->cell_count, list, err));
    formc_pool_release(&c->scratch, cells);
    return FORMC_OK;
}

static formc_status note_strays(creation *c, size_t count, size_t first, formc_error *err)
{
    const int dim = c->mesh->dim;
    const size_t node = c->arrays->tagged_facets[first * c->mesh->cell->corner_count[dim - 1]];
    char note[256];
    formc_format(note, sizeof note,
                 "tagged facets that are no facet of any cell are ignored: %zu of them, the first "
                 "with the tag %d and a corner at %s",
                 count, c->arrays->facet_tags[first],
                 formc_describe_point(dim, c->arrays->coordinates + node * dim).text);
    return formc_mesh_add_note(c->mesh, note, err);
}

static formc_status tag_facets(creation *c, const formc_entities *facets, formc_error *err)
{
    formc_mesh *const mesh = c->mesh;
    const formc_mesh_arrays *const arrays = c->arrays;
    const int corner_count = mesh->cell->corner_count[mesh->dim - 1];
    formc_index *const found = FORMC_NEW(&c->scratch, formc_index, arrays->facet_tag_count);
    const size_t use_count = arrays->facet_tag_count * corner_count;
    formc_index *const vertices = FORMC_NEW(&c->scratch, formc_index, use_count);
    if (!found || !vertices)
        return formc_fail_memory(err);
    for (size_t i = 0; i < use_count; i++)
        vertices[i] = c->vertex_of[arrays->tagged_facets[i]];
    FORMC_TRY(formc_entities_find(facets, arrays->facet_tag_count, vertices, found, err));
    size_t stray_count = 0, first_stray = 0;
    for (size_t i = 0; i < arrays->facet_tag_count; i++)
        if (found[i] == FORMC_NONE && stray_count++ == 0)
            first_stray = i;
    if (stray_count > 0)
        FORMC_TRY(note_strays(c, stray_count, first_stray, err));
    const formc_tag_list list = {arrays->facet_tag_count, found, arrays->facet_tags};
    return formc_tagging_fill(&mesh->pool, &mesh->facet_tags, mesh->facet_count, list, err);
}

static void given_chart(const void *context, formc_index cell, formc_chart *chart,
                        double corners[FORMC_MAX_CORNERS][FORMC_MAX_DIM])
{
    const creation *const c = context;
    const formc_lattice *const lattice = c->mesh->lattice;
    formc_chart_gather(chart, lattice, c->arrays->coordinates,
                       c->arrays->cells + (size_t)c->given[cell] * lattice->size);
    memcpy(corners, lattice->cell->vertices, sizeof lattice->cell->vertices);
}

static formc_status build(creation *c, formc_error *err)
{
    const formc_mesh_arrays *const arrays = c->arrays;
    FORMC_TRY(formc_mesh_begin(arrays->shape, arrays->degree ? arrays->degree : 1,
                               arrays->cell_count, &c->mesh, err));
    formc_mesh *const mesh = c->mesh;
    mesh->is_freudenthal = !c->is_checked;
    c->given = FORMC_NEW(&c->scratch, formc_index, arrays->cell_count);
    c->cell_of = FORMC_NEW(&c->scratch, formc_index, arrays->cell_count);
    c->vertex_of = FORMC_NEW(&c->scratch, formc_index, arrays->node_count);
    c->is_negative = FORMC_NEW(&c->scratch, bool, arrays->cell_count);
    FORMC_TRY(formc_pool_check(&c->scratch, err));

    if (c->is_checked)
        FORMC_TRY(formc_check_nodes(arrays, mesh->lattice, err));
    FORMC_TRY(formc_order_cells(arrays, mesh->lattice, c->cell_of, err));
    draft_cells(c);
    FORMC_TRY(formc_mesh_number_vertices(mesh, arrays->coordinates, arrays->node_count,
                                         c->vertex_of, err));
    if (c->is_checked)
        FORMC_TRY(check_cells(c, err));
    if (c->is_checked && !c->is_from_file)
        FORMC_TRY(keep_nodes(c, err));
    if (c->is_checked)
        FORMC_TRY(merge_repeated_cells(c, err));
    FORMC_TRY(tag_cells(c, err));
    formc_entities facets;
    FORMC_TRY(formc_mesh_connect(mesh, &c->scratch, &facets, err));
    FORMC_TRY(tag_facets(c, &facets, err));
    formc_entities_release(&facets, &c->scratch);
    FORMC_TRY(formc_mesh_place_nodes(mesh, given_chart, c, err));
    FORMC_TRY(formc_mesh_set_names(mesh, arrays->name_count, arrays->names, err));
    FORMC_TRY(formc_mesh_finish(mesh, err));
    if (!c->is_checked)
        return FORMC_OK;
    FORMC_TRY(formc_check_folds(mesh, c->is_negative, err));
    return formc_note_seams(mesh, err);
}

static formc_status create(creation c, formc_mesh **mesh, formc_error *err)
{
    if (c.is_checked)
        FORMC_TRY(formc_check_arrays(c.arrays, err));
    const formc_status status = build(&c, err);
    formc_pool_free(&c.scratch);
    return formc_mesh_deliver(c.mesh, status, mesh);
}

formc_status formc_mesh_create_unchecked(const formc_mesh_arrays *arrays, formc_mesh **mesh,
                                         formc_error *err)
{
    return create((creation){.arrays = arrays}, mesh, err);
}

formc_status formc_mesh_create_from_file(const formc_mesh_arrays *arrays, formc_mesh **mesh,
                                         formc_error *err)
{
    return create((creation){arrays, .is_checked = true, .is_from_file = true}, mesh, err);
}

formc_status formc_mesh_create(const formc_mesh_arrays *arrays, formc_mesh **mesh, formc_error *err)
{
    if (mesh)
        *mesh = NULL;
    if (!arrays || !mesh)
        return formc_fail(err, FORMC_BAD_CALL, "formc_mesh_create was given a null pointer");
    return create((creation){arrays, .is_checked = true}, mesh, err);
}
