/* From a draft to a mesh: the elements of the highest dimension are its cells, and those of the
 * next carry the tags of its facets. */
#include <float.h>
#include <math.h>
#include <string.h>

#include "base/format.h"
#include "io/draft.h"
#include "mesh/build.h"

static const char *const plural[FORMC_SHAPE_COUNT] = {"points",         "intervals",  "triangles",
                                                      "quadrilaterals", "tetrahedra", "hexahedra"};

static formc_status fail_with_advice(const formc_draft *draft, const char *reason, formc_error *err)
{
    return formc_fail(err, FORMC_BAD_INPUT, "%s%s%s", reason, draft->advice ? ". " : "",
                      draft->advice ? draft->advice : "");
}

/* Sets the shape and the degree. Shapes are listed by ascending dimension. */
static formc_status choose_cells(const formc_draft *draft, formc_mesh_arrays *arrays,
                                 formc_error *err)
{
    for (formc_shape shape = FORMC_HEXAHEDRON; shape > FORMC_POINT; shape--) {
        for (int degree = 1; degree <= FORMC_MAX_FILE_DEGREE; degree++) {
            const size_t count = draft->blocks[shape][degree].numbers.count;
            if (count == 0 || formc_cell_of(shape)->dim < formc_cell_of(arrays->shape)->dim)
                continue;
            if (arrays->shape == shape)
                return formc_fail(err, FORMC_BAD_INPUT,
                                  "the mesh mixes %s of degree %d and %d: give all one order",
                                  plural[shape], arrays->degree, degree);
            if (arrays->shape != FORMC_POINT)
                return formc_fail(err, FORMC_BAD_INPUT,
                                  "the mesh mixes cell shapes (%s: %zu, %s: %d), and formc takes "
                                  "one: mesh the domain with only %s or only %s",
                                  plural[shape], count, plural[arrays->shape], arrays->cell_count,
                                  plural[shape], plural[arrays->shape]);
            arrays->shape = shape;
            arrays->degree = degree;
            arrays->cell_count = (formc_index)count;
        }
    }
    return arrays->shape == FORMC_POINT ? fail_with_advice(draft, "the file has no cells", err)
                                        : FORMC_OK;
}

/* The coordinates that the cells' dimension has no use for must be constant, up to rounding. */
static formc_status check_flat(const formc_draft *draft, const formc_mesh_arrays *arrays,
                               formc_error *err)
{
    const int dim = formc_cell_of(arrays->shape)->dim;
    if (dim == FORMC_MAX_DIM)
        return FORMC_OK;
    double low[] = {INFINITY, INFINITY, INFINITY}, high[] = {-INFINITY, -INFINITY, -INFINITY};
    FORMC_EACH (const formc_index, node, draft->blocks[arrays->shape][arrays->degree].nodes) {
        for (int a = 0; a < FORMC_MAX_DIM; a++) {
            const double x = draft->nodes.items[*node].x[a];
            low[a] = x < low[a] ? x : low[a];
            high[a] = x > high[a] ? x : high[a];
        }
    }
    const double size = fmax(high[0] - low[0], high[dim - 1] - low[dim - 1]);
    for (int a = dim; a < FORMC_MAX_DIM; a++) {
        if (high[a] - low[a] <= 1e-9 * size + 16 * DBL_EPSILON * fabs(high[a]))
            continue;
        char reason[400];
        formc_format(reason, sizeof reason,
                     "the %s form a %s (%c runs from %g to %g), which formc does not support: %s",
                     plural[arrays->shape],
                     dim == 1 ? "curve in a higher dimension" : "surface in 3D", "xyz"[a], low[a],
                     high[a],
                     dim == 1 ? "a 1D mesh must lie along the x axis"
                              : "a 2D mesh must lie in a plane of constant z");
        return fail_with_advice(draft, reason, err);
    }
    return FORMC_OK;
}

/* Puts each cell's nodes in the order of the Lagrange element, and drops the unused axes. */
static formc_status arrange_cells(formc_draft *draft, formc_mesh_arrays *arrays, formc_error *err)
{
    const formc_element *element;
    FORMC_TRY(formc_element_create(&draft->pool, "Lagrange", arrays->shape, arrays->degree,
                                   &element, err));
    const int dim = element->cell->dim, size = element->size;
    formc_lattice_point lattice[FORMC_MAX_FILE_NODES];
    formc_lattice_list(FORMC_ORDER_GMSH, arrays->shape, arrays->degree, lattice);
    int sources[FORMC_MAX_FILE_NODES];
    bool is_in_order = true;
    for (int i = 0; i < size; i++) {
        formc_lattice_point nearest = {{0}};
        for (int a = 0; a < dim; a++)
            nearest.at[a] = (int)lround(element->nodes[i * dim + a] * arrays->degree);
        sources[i] = formc_lattice_find(lattice, size, nearest);
        is_in_order &= sources[i] == i;
    }
    formc_element_block *const block = &draft->blocks[arrays->shape][arrays->degree];
    for (size_t first = 0; !is_in_order && first < block->nodes.count; first += (size_t)size) {
        formc_index before[FORMC_MAX_FILE_NODES], *const nodes = block->nodes.items + first;
        memcpy(before, nodes, (size_t)size * sizeof *nodes);
        for (int i = 0; i < size; i++)
            nodes[i] = before[sources[i]];
    }
    double *const coordinates = FORMC_NEW(&draft->pool, double, draft->nodes.count *(size_t)dim);
    if (!coordinates)
        return formc_fail_memory(err);
    for (size_t node = 0; node < draft->nodes.count; node++)
        memcpy(coordinates + node * (size_t)dim, draft->nodes.items[node].x,
               (size_t)dim * sizeof(double));
    formc_pool_release(&draft->pool, draft->nodes.items);

    arrays->node_count = (formc_index)draft->nodes.count;
    arrays->coordinates = coordinates;
    arrays->cells = block->nodes.items;
    arrays->cell_numbers = block->numbers.items;
    arrays->cell_tag_count = block->tags.count;
    arrays->tagged_cells = block->tagged.items;
    arrays->cell_tags = block->tags.items;
    return FORMC_OK;
}

/* In 3D a file may tag faces of the other shape, which cannot be facets. */
static formc_status check_facet_shape(const formc_draft *draft, formc_shape shape, formc_error *err)
{
    if (formc_cell_of(shape)->dim < 3)
        return FORMC_OK;
    const formc_shape other = shape == FORMC_HEXAHEDRON ? FORMC_TRIANGLE : FORMC_QUADRILATERAL;
    for (int degree = 1; degree <= FORMC_MAX_FILE_DEGREE; degree++)
        if (draft->blocks[other][degree].tags.count > 0)
            return formc_fail(err, FORMC_BAD_INPUT,
                              "the mesh mixes shapes: tag %d marks %s, which cannot be faces of "
                              "its %s",
                              draft->blocks[other][degree].tags.items[0], plural[other],
                              plural[shape]);
    return FORMC_OK;
}

static formc_status gather_facet_tags(formc_draft *draft, formc_mesh_arrays *arrays,
                                      formc_error *err)
{
    const formc_cell *const cell = formc_cell_of(arrays->shape);
    const formc_shape shape = cell->entity_shape[cell->dim - 1];
    const size_t corners = (size_t)formc_lattice_size(shape, 1);
    size_t count = 0;
    for (int degree = 1; degree <= FORMC_MAX_FILE_DEGREE; degree++)
        count += draft->blocks[shape][degree].tags.count;
    formc_index *facets = FORMC_NEW(&draft->pool, formc_index, count * corners);
    int *tags = FORMC_NEW(&draft->pool, int, count);
    if (!facets || !tags)
        return formc_fail_memory(err);
    arrays->facet_tag_count = count;
    arrays->tagged_facets = facets;
    arrays->facet_tags = tags;
    for (int degree = 1; degree <= FORMC_MAX_FILE_DEGREE; degree++) {
        const formc_element_block *const block = &draft->blocks[shape][degree];
        const size_t size = (size_t)formc_lattice_size(shape, degree);
        for (size_t i = 0; i < block->tags.count; i++, facets += corners) {
            memcpy(facets, block->nodes.items + (size_t)block->tagged.items[i] * size,
                   corners * sizeof *facets);
            *tags++ = block->tags.items[i];
        }
    }
    return FORMC_OK;
}

static formc_status gather_names(formc_draft *draft, formc_mesh_arrays *arrays, formc_error *err)
{
    formc_tag_name *const names = FORMC_NEW(&draft->pool, formc_tag_name, 2 * draft->names.count);
    if (!names)
        return formc_fail_memory(err);
    const int dim = formc_cell_of(arrays->shape)->dim;
    FORMC_EACH (const formc_draft_name, name, draft->names)
        for (int of_facets = 0; of_facets <= 1; of_facets++)
            if (name->name[0] && (name->dim == dim - of_facets || name->dim == FORMC_NONE))
                names[arrays->name_count++] = (formc_tag_name){of_facets, name->number, name->name};
    arrays->names = names;
    return FORMC_OK;
}

static formc_status make_mesh(formc_draft *draft, formc_mesh **mesh, formc_error *err)
{
    formc_mesh_arrays arrays = {0};
    FORMC_TRY(choose_cells(draft, &arrays, err));
    FORMC_TRY(check_facet_shape(draft, arrays.shape, err));
    if (draft->blocks[arrays.shape][arrays.degree].is_incomplete)
        FORMC_TRY(formc_complete_cells(draft, arrays.shape, arrays.degree, err));
    FORMC_TRY(check_flat(draft, &arrays, err));
    FORMC_TRY(arrange_cells(draft, &arrays, err));
    FORMC_TRY(gather_facet_tags(draft, &arrays, err));
    FORMC_TRY(gather_names(draft, &arrays, err));
    FORMC_TRY(formc_mesh_create_from_file(&arrays, mesh, err));
    FORMC_EACH (const char *, note, draft->notes)
        FORMC_TRY(formc_mesh_add_note(*mesh, *note, err));
    return FORMC_OK;
}

formc_status formc_draft_finish(formc_draft *draft, const char *path, formc_mesh **mesh,
                                formc_error *err)
{
    const formc_status status = make_mesh(draft, mesh, err);
    if (status == FORMC_OK)
        return FORMC_OK;
    formc_mesh_destroy(*mesh);
    *mesh = NULL;
    /* Whatever is wrong with the arrays is the file's fault, not the caller's. */
    return formc_fail(err, status == FORMC_BAD_CALL ? FORMC_BAD_INPUT : status, "%s: %s",
                      formc_show(path).text, err ? err->message : "");
}
