/* Gmsh's format 4.1. Cells or facets with the same tags form an entity, and the tags are its
 * physical groups. Facets without tags are left out. */
#include <math.h>
#include <string.h>

#include "io/gmsh_types.h"
#include "io/nodal_mesh.h"
#include "io/writers.h"

/* The cells, or the facets, sorted by label. The entity of label k has the number k + 1. */
typedef struct layer {
    bool of_facets;
    int dim;
    const formc_tagging *tagging;
    formc_index first_label, entity_count, element_count;
    formc_index *starts;  /* [label + 1], into `members` */
    formc_index *members; /* cells or facets */
    bool has_tag_zero;
} layer;

static formc_index member_count(const layer *l, formc_index label)
{
    return l->starts[label + 1] - l->starts[label];
}

static formc_status sort_layer(formc_pool *pool, const formc_mesh *mesh, bool of_facets, layer *l,
                               formc_error *err)
{
    const formc_tagging *const tagging = of_facets ? &mesh->facet_tags : &mesh->cell_tags;
    const formc_index count = of_facets ? mesh->facet_count : mesh->cell_count;
    *l = (layer){of_facets, mesh->dim - of_facets, tagging, .first_label = of_facets};
    l->starts = FORMC_NEW(pool, formc_index, tagging->label_count + 2);
    l->members = FORMC_NEW(pool, formc_index, count);
    if (!l->starts || !l->members)
        return formc_fail_memory(err);
    for (formc_index i = 0; i < count; i++)
        l->starts[tagging->labels[i] + 2]++;
    for (formc_index label = 0; label < tagging->label_count; label++)
        l->starts[label + 2] += l->starts[label + 1];
    for (formc_index i = 0; i < count; i++)
        l->members[l->starts[tagging->labels[i] + 1]++] = i;
    for (formc_index label = l->first_label; label < tagging->label_count; label++) {
        l->entity_count += member_count(l, label) > 0;
        l->element_count += member_count(l, label);
    }
    for (formc_index k = 0; k < tagging->starts[tagging->label_count]; k++)
        l->has_tag_zero |= tagging->tags[k] == 0;
    return FORMC_OK;
}

/* Refuses to write what could not be read back. */
static formc_status check_groups(const layer layers[2], formc_error *err)
{
    double surplus = 0;
    for (const layer *l = layers; l < layers + 2; l++)
        for (formc_index label = l->first_label; label < l->tagging->label_count; label++)
            surplus += formc_gmsh_surplus(
                (size_t)member_count(l, label),
                (size_t)(l->tagging->starts[label + 1] - l->tagging->starts[label]));
    if (surplus <= FORMC_GMSH_SURPLUS_GROUPS)
        return FORMC_OK;
    return formc_fail(err, FORMC_BAD_INPUT,
                      "the mesh's tags pass the limit for a .msh file, of %d to an element and %d "
                      "more in all: write a .vtu file",
                      FORMC_GMSH_FREE_GROUPS, FORMC_GMSH_SURPLUS_GROUPS);
}

static void add_name(formc_text *lines, int dim, int number, const char *name)
{
    formc_text_print(lines, "%d %d \"", dim, number);
    for (const char *c = name; *c; c++)
        formc_text_append(lines, *c == '\n' || *c == '\r' ? " " : c, 1);
    formc_text_print(lines, "\"\n");
}

/* A group whose number is not positive counts only if it is listed here. */
static formc_status write_names(formc_pool *pool, const formc_mesh *mesh, const layer layers[2],
                                formc_output *output, formc_error *err)
{
    formc_text lines = {.pool = pool};
    int count = 0;
    for (const layer *l = layers; l < layers + 2; l++)
        for (formc_index k = 0; k < l->tagging->starts[l->tagging->label_count]; k++)
            if (l->tagging->tags[k] <= 0) {
                add_name(&lines, l->dim, l->tagging->tags[k], "");
                count++;
            }
    for (const formc_tag_name *n = mesh->names; n < mesh->names + mesh->name_count; n++, count++)
        add_name(&lines, mesh->dim - (n->of_facets != 0), n->number, n->name);
    if (count > 0) {
        formc_output_print(output, "$PhysicalNames\n%d\n", count);
        formc_output_string(output, formc_text_string(&lines));
        formc_output_string(output, "$EndPhysicalNames\n");
    }
    return formc_pool_check(pool, err);
}

static void write_entity(const formc_nodal_mesh *nodal, const layer *l, formc_index label,
                         bool needs_group, formc_output *output)
{
    double box[] = {INFINITY, INFINITY, INFINITY, -INFINITY, -INFINITY, -INFINITY};
    for (formc_index m = l->starts[label]; m < l->starts[label + 1]; m++) {
        formc_index nodes[FORMC_MAX_FILE_NODES];
        for (int i = formc_nodal_mesh_element(nodal, l->of_facets, l->members[m], nodes); i-- > 0;)
            for (int a = 0; a < FORMC_MAX_DIM; a++) {
                const double x = nodal->nodes[FORMC_MAX_DIM * (size_t)nodes[i] + (size_t)a];
                box[a] = fmin(box[a], x);
                box[FORMC_MAX_DIM + a] = fmax(box[FORMC_MAX_DIM + a], x);
            }
    }
    formc_output_print(output, "%d", label + 1);
    for (int k = 0; k < (l->dim == 0 ? 3 : 6); k++)
        formc_output_print(output, " %.17g", box[k]);
    const formc_index first = l->tagging->starts[label], end = l->tagging->starts[label + 1];
    if (first == end && needs_group)
        formc_output_string(output, " 1 0");
    else
        formc_output_print(output, " %d", end - first);
    for (formc_index k = first; k < end; k++)
        formc_output_print(output, " %d", l->tagging->tags[k]);
    formc_output_string(output, l->dim == 0 ? "\n" : " 0\n");
}

static void write_entities(const formc_nodal_mesh *nodal, const layer layers[2],
                           formc_output *output)
{
    formc_index counts[FORMC_MAX_DIM + 1] = {0};
    for (const layer *l = layers; l < layers + 2; l++)
        counts[l->dim] = l->entity_count;
    formc_output_print(output, "$Entities\n%d %d %d %d\n", counts[0], counts[1], counts[2],
                       counts[3]);
    /* meshio fails if only some entities have groups, so the others get 0, which means none. */
    const bool has_groups = layers[0].entity_count > 0 || layers[1].entity_count > 1;
    for (const layer *l = layers; l < layers + 2; l++)
        for (formc_index label = l->first_label; label < l->tagging->label_count; label++)
            if (member_count(l, label) > 0)
                write_entity(nodal, l, label, has_groups && !l->has_tag_zero, output);
    formc_output_string(output, "$EndEntities\n");
}

/* Several times as fast as printf, which counts here: most of a file is such numbers. */
static void write_number(formc_output *output, size_t number, char after)
{
    char text[24], *first = text + sizeof text;
    *--first = after;
    do
        *--first = (char)('0' + number % 10);
    while ((number /= 10) > 0);
    formc_output_write(output, first, (size_t)(text + sizeof text - first));
}

static void write_nodes(const formc_nodal_mesh *nodal, formc_output *output)
{
    const size_t count = nodal->node_count;
    formc_output_print(output, "$Nodes\n1 %zu 1 %zu\n%d %d 0 %zu\n", count, count, nodal->mesh->dim,
                       nodal->mesh->cell_tags.labels[0] + 1, count);
    for (size_t node = 1; node <= count; node++)
        write_number(output, node, '\n');
    for (const double *x = nodal->nodes; x < nodal->nodes + FORMC_MAX_DIM * count;
         x += FORMC_MAX_DIM)
        formc_output_print(output, "%.17g %.17g %.17g\n", x[0], x[1], x[2]);
    formc_output_string(output, "$EndNodes\n");
}

static void write_elements(const formc_nodal_mesh *nodal, const layer layers[2],
                           formc_output *output)
{
    const size_t total = (size_t)layers[0].element_count + (size_t)layers[1].element_count;
    formc_output_print(output, "$Elements\n%d %zu 1 %zu\n",
                       layers[0].entity_count + layers[1].entity_count, total, total);
    size_t number = 0;
    for (const layer *l = layers; l < layers + 2; l++) {
        const int type = formc_gmsh_type(nodal->mesh->cell->entity_shape[l->dim], nodal->degree);
        for (formc_index label = l->first_label; label < l->tagging->label_count; label++) {
            if (member_count(l, label) > 0)
                formc_output_print(output, "%d %d %d %d\n", l->dim, label + 1, type,
                                   member_count(l, label));
            for (formc_index m = l->starts[label]; m < l->starts[label + 1]; m++) {
                formc_index nodes[FORMC_MAX_FILE_NODES];
                const int count =
                    formc_nodal_mesh_element(nodal, l->of_facets, l->members[m], nodes);
                write_number(output, ++number, ' ');
                for (int i = 0; i < count; i++)
                    write_number(output, (size_t)nodes[i] + 1, i + 1 < count ? ' ' : '\n');
            }
        }
    }
    formc_output_string(output, "$EndElements\n");
}

formc_status formc_write_gmsh(formc_pool *pool, const formc_mesh *mesh, formc_output *output,
                              formc_error *err)
{
    formc_nodal_mesh nodal;
    layer layers[2];
    FORMC_TRY(formc_nodal_mesh_create(pool, mesh, mesh->geometry->degree, FORMC_ORDER_GMSH, true,
                                      &nodal, err));
    FORMC_TRY(sort_layer(pool, mesh, true, &layers[0], err));
    FORMC_TRY(sort_layer(pool, mesh, false, &layers[1], err));
    FORMC_TRY(check_groups(layers, err));
    formc_output_string(output, "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n");
    FORMC_TRY(write_names(pool, mesh, layers, output, err));
    write_entities(&nodal, layers, output);
    write_nodes(&nodal, output);
    write_elements(&nodal, layers, output);
    return FORMC_OK;
}
