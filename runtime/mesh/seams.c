/* Boundary facets that lie against or inside another cell. A crack may be meant, but more often
 * they come from duplicate nodes, hanging nodes, or two parts that were meshed over each other,
 * and silently change the problem. */
#include <inttypes.h>
#include <stdlib.h>

#include "base/format.h"
#include "mesh/build.h"
#include "mesh/checks.h"
#include "mesh/locate.h"

/* The boxes of slanted slivers overlap widely. The searches of one kind share an allowance of tries
 * that grows with each facet, which keeps the time for all linear. */
enum { FIRST_TRIES = 1 << 18, TRIES_PER_FACET = 128 };

/* How far inside a reference cell a point must be, not to count as touching it. */
static const double OVERLAP = 1e-4;

/* A boundary facet. */
typedef struct patch {
    formc_index cell;
    double middle[FORMC_MAX_DIM];
    formc_box box; /* around its middle and its corners */
} patch;

typedef struct contact {
    formc_index cell, other; /* the one whose facet is tried, and the one that it meets */
    double x[FORMC_MAX_DIM]; /* the middle of that facet */
    double excess;
} contact;

typedef struct survey {
    const formc_mesh *mesh;
    formc_pool pool;
    contact current;
    int64_t cell_tries, patch_tries; /* what is left of the allowances */
    FORMC_ARRAY(patch) patches;      /* made when first needed */
    const formc_box_tree *patch_boxes;
} survey;

static void middle_of(const formc_mesh *mesh, const formc_facet *facet, double *x)
{
    double point[FORMC_MAX_DIM] = {0};
    formc_chart chart;
    formc_cell_middle(mesh->cell, mesh->dim - 1, facet->local[0], point);
    formc_chart_of_cell(&chart, mesh, facet->cells[0]);
    formc_chart_map(&chart, point, x, NULL);
}

static bool meets(survey *s, formc_index other)
{
    contact *const c = &s->current;
    double point[FORMC_MAX_DIM];
    if (other != c->cell && formc_cell_holds(s->mesh, other, c->x, point, &c->excess))
        c->other = other;
    return c->other != FORMC_NONE;
}

static bool try_cell(void *context, formc_index cell)
{
    survey *const s = context;
    return meets(s, cell) || --s->cell_tries == 0;
}

/* ---- Among slivers: the boxes of boundary facets seldom overlap, even where the cells' do ---- */

static patch patch_of(const formc_mesh *mesh, const formc_facet *facet)
{
    const int dim = mesh->dim, corners = mesh->cell->entity_count[0];
    patch p = {.cell = facet->cells[0], .box = formc_box_empty()};
    middle_of(mesh, facet, p.middle);
    formc_box_add(&p.box, FORMC_MAX_DIM, p.middle);
    const formc_index *const vertices = mesh->cell_vertices + (size_t)p.cell * (size_t)corners;
    for (int k = 0; k < mesh->cell->corner_count[dim - 1]; k++) {
        const size_t vertex = (size_t)vertices[mesh->cell->corners[dim - 1][facet->local[0]][k]];
        formc_box_add(&p.box, dim, mesh->vertices + vertex * (size_t)dim);
    }
    double margin = 0;
    for (int a = 0; a < dim; a++)
        margin = fmax(margin, OVERLAP * (p.box.upper[a] - p.box.lower[a]) +
                                  16 * DBL_EPSILON * formc_box_magnitude(&p.box, a));
    for (int a = 0; a < dim; a++) {
        p.box.lower[a] -= margin;
        p.box.upper[a] += margin;
    }
    return p;
}

static int compare_along(const void *a, const void *b, void *axis)
{
    const double x = ((const patch *)a)->middle[*(int *)axis];
    const double y = ((const patch *)b)->middle[*(int *)axis];
    return (x > y) - (x < y);
}

/* Halves them along their longest extent, again and again, so that neighbours end up together. */
static void order_patches(patch *patches, size_t count, int dim)
{
    if (count <= 2)
        return;
    formc_box box = formc_box_empty();
    for (size_t i = 0; i < count; i++)
        formc_box_add(&box, dim, patches[i].middle);
    int axis = 0;
    for (int a = 1; a < dim; a++)
        axis = box.upper[a] - box.lower[a] > box.upper[axis] - box.lower[axis] ? a : axis;
    qsort_r(patches, count, sizeof *patches, compare_along, &axis);
    size_t first = 1; /* a power of two, like the groups of the tree */
    while (2 * first < count)
        first *= 2;
    order_patches(patches, first, dim);
    order_patches(patches + first, count - first, dim);
}

static formc_box box_of_patches(const void *patches, formc_index first, formc_index end)
{
    formc_box box = formc_box_empty();
    for (formc_index i = first; i < end; i++)
        formc_box_unite(&box, &((const patch *)patches)[i].box);
    return box;
}

static formc_status index_patches(survey *s, formc_error *err)
{
    const formc_mesh *const mesh = s->mesh;
    for (formc_index f = 0; f < mesh->facet_count; f++)
        if (mesh->facets[f].cells[1] == FORMC_NONE &&
            !FORMC_PUSH(&s->pool, &s->patches, patch_of(mesh, &mesh->facets[f])))
            return formc_fail_memory(err);
    order_patches(s->patches.items, s->patches.count, mesh->dim);
    s->patch_boxes = formc_box_tree_create(&s->pool, mesh->dim, (formc_index)s->patches.count,
                                           box_of_patches, s->patches.items);
    return formc_pool_check(&s->pool, err);
}

static bool try_patch(void *context, formc_index i)
{
    survey *const s = context;
    const patch *const p = &s->patches.items[i];
    return (formc_box_holds(&p->box, s->mesh->dim, s->current.x) && meets(s, p->cell)) ||
           --s->patch_tries == 0;
}

/* ---- All facets ---- */

static formc_status find_contact(survey *s, const formc_facet *facet, formc_error *err)
{
    s->current = (contact){.cell = facet->cells[0], .other = FORMC_NONE};
    middle_of(s->mesh, facet, s->current.x);
    s->cell_tries += TRIES_PER_FACET;
    s->patch_tries += TRIES_PER_FACET;
    formc_box_tree_search(s->mesh->cell_boxes, s->current.x, try_cell, s);
    if (s->cell_tries > 0)
        return FORMC_OK;
    if (!s->patch_boxes)
        FORMC_TRY(index_patches(s, err));
    formc_box_tree_search(s->patch_boxes, s->current.x, try_patch, s);
    return FORMC_OK;
}

static formc_status add_note(formc_mesh *mesh, const contact *first, formc_index count,
                             bool overlaps, formc_error *err)
{
    char note[512];
    formc_format(note, sizeof note,
                 "%s: cells %" PRId64 " and %" PRId64 " %s at %s but share no facet there, so it "
                 "counts as boundary (facets like this: %d); %s",
                 overlaps ? "parts of the mesh lie over each other"
                          : "duplicate nodes or hanging nodes split the domain",
                 mesh->cell_numbers[first->cell], mesh->cell_numbers[first->other],
                 overlaps ? "overlap" : "touch", formc_describe_point(mesh->dim, first->x).text,
                 count,
                 overlaps ? "cut one part out of the other (in Gmsh: BooleanFragments)"
                          : "unless a crack is meant, merge the nodes (in Gmsh: Coherence)");
    return formc_mesh_add_note(mesh, note, err);
}

formc_status formc_note_seams(formc_mesh *mesh, formc_error *err)
{
    contact firsts[2] = {0};
    formc_index counts[2] = {0};
    survey s = {.mesh = mesh, .cell_tries = FIRST_TRIES, .patch_tries = FIRST_TRIES};
    formc_status status = FORMC_OK;
    for (formc_index f = 0; f < mesh->facet_count && status == FORMC_OK; f++) {
        if (mesh->facets[f].cells[1] != FORMC_NONE)
            continue;
        status = find_contact(&s, &mesh->facets[f], err);
        const contact c = s.current;
        const bool overlaps = c.excess < -OVERLAP;
        if (c.other != FORMC_NONE && counts[overlaps]++ == 0)
            firsts[overlaps] = c;
    }
    formc_pool_free(&s.pool);
    FORMC_TRY(status);
    for (int overlaps = 0; overlaps < 2; overlaps++)
        if (counts[overlaps] > 0)
            FORMC_TRY(add_note(mesh, &firsts[overlaps], counts[overlaps], overlaps, err));
    return FORMC_OK;
}
