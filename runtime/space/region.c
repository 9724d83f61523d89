#include "space/region.h"

#include "space/expression.h"

static bool is_in_domain(const formc_facet *facet, formc_domain domain)
{
    const bool on_boundary = facet->cells[1] == FORMC_NONE;
    return domain == FORMC_ALL_FACETS || on_boundary == (domain == FORMC_BOUNDARY_FACETS);
}

static formc_status keep_where(formc_pool *pool, const formc_state *state,
                               const formc_expression_descriptor *where, int local,
                               formc_facet_lists *facets, formc_error *err)
{
    const formc_cell *const cell = state->mesh->cell;
    const size_t count = facets->cells[local].count;
    formc_index *const cells = facets->cells[local].items;
    double midpoint[FORMC_MAX_DIM];
    formc_cell_middle(cell, cell->dim - 1, local, midpoint);

    formc_evaluator *evaluator = NULL;
    formc_site *const sites = FORMC_NEW(pool, formc_site, count);
    double *const holds = FORMC_NEW(pool, double, count);
    FORMC_TRY(formc_evaluator_create(pool, state, where, (formc_point_set){1, midpoint, local},
                                     &evaluator, err));
    for (size_t i = 0; i < count; i++)
        sites[i].cell = cells[i];
    FORMC_TRY(formc_evaluator_run(evaluator, count, sites, holds, err));
    facets->cells[local].count = 0;
    for (size_t i = 0; i < count; i++)
        if (holds[i] == 1)
            cells[facets->cells[local].count++] = cells[i];
    return FORMC_OK;
}

/* In the whole mesh. */
static double total(const formc_mesh *mesh, const formc_facet_lists *facets)
{
    double count = 0;
    for (int local = 0; local < FORMC_MAX_FACETS; local++)
        FORMC_EACH (const formc_index, cell, facets->cells[local])
            count += *cell < mesh->owned_cell_count;
    return formc_processes_total(mesh->processes, count);
}

formc_status formc_condition_facets(formc_pool *pool, const formc_state *state,
                                    const formc_condition_descriptor *condition,
                                    formc_facet_lists *facets, formc_error *err)
{
    const formc_mesh *const mesh = state->mesh;
    const int region = condition->region;
    const formc_domain domain =
        region == FORMC_NONE ? FORMC_BOUNDARY_FACETS : state->module->regions[region]->domain;
    *facets = (formc_facet_lists){0};
    for (formc_index f = 0; f < mesh->facet_count; f++) {
        const formc_facet *const facet = &mesh->facets[f];
        if (is_in_domain(facet, domain) && formc_state_in_region(state, region, f) &&
            !FORMC_PUSH(pool, &facets->cells[facet->local[0]], facet->cells[0]))
            return formc_fail_memory(err);
    }
    const double candidates = total(mesh, facets);
    if (candidates == 0)
        return formc_fail_at(err, FORMC_BAD_INPUT, condition->origin,
                             "the region of this condition has no facet: name one that has");
    for (int local = 0; condition->where && local < FORMC_MAX_FACETS; local++)
        if (facets->cells[local].count > 0)
            FORMC_TRY(keep_where(pool, state, condition->where, local, facets, err));
    if (total(mesh, facets) > 0)
        return FORMC_OK;
    return formc_fail_at(err, FORMC_BAD_INPUT, condition->origin,
                         "the region of this condition has no facet: 'where' holds at the midpoint "
                         "of none of its %.0f; allow for rounding, as in abs(x - 1) < 1e-9",
                         candidates);
}
