/* Bisection and coarsening are one operation. Each cell asks for a depth, the trees are grown anew
 * from the initial mesh to those depths, and the forest is closed. */
#include <string.h>

#include "mesh/descent.h"
#include "mesh/forest.h"
#include "mesh/lineage.h"

typedef struct adaptation {
    const formc_mesh *old;
    const unsigned char *marks;
    bool coarsens;
    formc_pool scratch;
    formc_forest forest;
    FORMC_ARRAY(formc_index) marked; /* leaves of the forest */
    formc_descent descent;
    formc_mesh *made;
    formc_index drafted_count, passed_count; /* of new cells, and of old ones */
} adaptation;

/* Grows the old trees, but for what is to be coarsened. Lists the leaves that are to be split. */
static formc_status restore(adaptation *a, formc_error *err)
{
    formc_forest *const forest = &a->forest;
    formc_index ancestors[FORMC_MAX_DEPTH + 1] = {0};
    formc_lineage walk = {.mesh = a->old};
    int known = -1; /* the depth down to which `ancestors` are those of this cell */
    while (walk.cell < a->old->cell_count) {
        if (known < 0)
            ancestors[++known] = formc_lineage_root(&walk);
        const int mark = a->marks[walk.cell];
        const int wanted = formc_lineage_depth(&walk) - (a->coarsens ? mark : 0);
        for (; known < wanted; known++) {
            const formc_index parent = ancestors[known];
            if (!forest->simplices.items[parent].children)
                FORMC_TRY(formc_forest_split_again(forest, parent, err));
            ancestors[known + 1] = forest->simplices.items[parent].children + walk.path[known];
        }
        if (mark && !a->coarsens && !FORMC_PUSH(&a->scratch, &a->marked, ancestors[known]))
            return formc_fail_memory(err);
        const int fork = formc_lineage_advance(&walk);
        known = fork < known ? fork : known;
    }
    return FORMC_OK;
}

static formc_status grow(adaptation *a, formc_error *err)
{
    formc_forest *const forest = &a->forest;
    /* A forest has fewer than twice as many simplices as leaves. This leaves room to grow. */
    if (!FORMC_RESERVE(&a->scratch, &forest->simplices, 3 * (size_t)a->old->cell_count))
        return formc_fail_memory(err);
    FORMC_TRY(restore(a, err));
    const size_t settled = a->coarsens ? 0 : forest->cut_edges.count;
    FORMC_EACH (const formc_index, leaf, a->marked)
        FORMC_TRY(formc_forest_split(forest, *leaf, err));
    return formc_forest_close(forest, settled, err);
}

/* `parent` is the old cell that holds the simplex, or FORMC_NONE if the simplex is larger. */
static void draft_leaves(adaptation *a, formc_index index, formc_index parent)
{
    const formc_simplex *const simplex = &a->forest.simplices.items[index];
    if (!a->coarsens && parent == FORMC_NONE &&
        simplex->depth == formc_cell_depth(a->old, a->passed_count))
        parent = a->passed_count++;
    if (simplex->children) {
        draft_leaves(a, simplex->children, parent);
        draft_leaves(a, simplex->children + 1, parent);
        return;
    }
    const formc_index cell = a->drafted_count++;
    if (!a->coarsens)
        a->made->parents[cell] = parent;
    const size_t count = (size_t)a->made->dim + 1, first = cell * count;
    a->made->roots[cell] = simplex->root;
    a->made->depths[cell] = simplex->depth;
    for (size_t i = 0; i < count; i++) {
        a->made->cell_vertices[first + i] = simplex->points[i];
        a->descent.facet_sets[first + i] = simplex->facet_sets[i];
    }
    if (a->descent.references)
        memcpy(a->descent.references + first, a->forest.placements.items[index].corners,
               count * sizeof *a->descent.references);
}

static formc_status make_mesh_of_leaves(adaptation *a, formc_error *err)
{
    const formc_mesh *const initial = a->forest.initial;
    const formc_index count = a->forest.leaf_count;
    FORMC_TRY(formc_mesh_check_size(initial->cell, initial->geometry->degree, count, err));
    a->descent =
        (formc_descent){.source = initial,
                        .points = a->forest.coordinates.items,
                        .point_count = (formc_index)(a->forest.coordinates.count / initial->dim)};
    FORMC_TRY(formc_descent_begin(&a->descent, count, &a->scratch, &a->made, err));
    formc_mesh *const made = a->made;
    made->initial = (formc_mesh *)initial; /* to change nothing but its count of owners */
    atomic_fetch_add(initial->owners, 1);
    a->descent.sources = made->roots = FORMC_NEW(&made->pool, formc_index, count);
    made->depths = FORMC_NEW(&made->pool, uint16_t, count);
    if (!a->coarsens)
        made->parents = FORMC_NEW(&made->pool, formc_index, count);
    FORMC_TRY(formc_pool_check(&made->pool, err));

    for (formc_index root = 0; root < initial->cell_count; root++)
        draft_leaves(a, root, FORMC_NONE);
    formc_pool_release(&a->scratch, a->forest.simplices.items);
    formc_pool_release(&a->scratch, a->forest.placements.items);
    return formc_descent_finish(&a->descent, &a->scratch, made, err);
}

static formc_status regrow(adaptation *a, formc_error *err)
{
    FORMC_TRY(formc_forest_create(&a->scratch, formc_mesh_initial(a->old), &a->forest, err));
    FORMC_TRY(grow(a, err));
    return make_mesh_of_leaves(a, err);
}

static formc_status adapt(adaptation a, size_t mark_count, formc_mesh **result, formc_error *err)
{
    if (result)
        *result = NULL;
    if (!a.old || !a.marks || !result)
        return formc_fail(err, FORMC_BAD_CALL, "%s was given a null pointer",
                          a.coarsens ? "formc_mesh_coarsen" : "formc_mesh_bisect");
    FORMC_TRY(formc_processes_refuse(a.old->processes, "adaptive refinement", err));
    if (!a.old->cell->is_simplex)
        return formc_fail(err, FORMC_BAD_INPUT,
                          "adaptive refinement bisects intervals, triangles and tetrahedra, but "
                          "this mesh has %s cells; use a mesh of simplices, or refine uniformly",
                          a.old->cell->name);
    if (mark_count != (size_t)a.old->cell_count)
        return formc_fail(err, FORMC_BAD_CALL, "there are %zu marks, but the mesh has %d cells",
                          mark_count, a.old->cell_count);
    const formc_status status = regrow(&a, err);
    formc_pool_free(&a.scratch);
    return formc_mesh_deliver(a.made, status, result);
}

formc_status formc_mesh_bisect(const formc_mesh *mesh, const unsigned char *marks, size_t count,
                               formc_mesh **fine, formc_error *err)
{
    return adapt((adaptation){.old = mesh, .marks = marks}, count, fine, err);
}

formc_status formc_mesh_coarsen(const formc_mesh *mesh, const unsigned char *marks, size_t count,
                                formc_mesh **coarse, formc_error *err)
{
    return adapt((adaptation){.old = mesh, .marks = marks, .coarsens = true}, count, coarse, err);
}
