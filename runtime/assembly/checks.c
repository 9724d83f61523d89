#include "assembly/checks.h"

#include <math.h>

#include "base/format.h"

static bool breaks(const formc_state *state, const formc_guard *guard, formc_index facet)
{
    const bool interior = state->mesh->facets[facet].cells[1] != FORMC_NONE;
    if (guard->domain == (interior ? FORMC_BOUNDARY_FACETS : FORMC_INTERIOR_FACETS))
        return false;
    const formc_index cell = state->mesh->facets[facet].cells[0];
    const int local = state->mesh->facets[facet].local[0];
    for (int u = 0; u < guard->unless.count; u++)
        if (formc_side_in_region(state, guard->unless.items[u], cell, local))
            return false;
    return formc_side_in_region(state, guard->region, cell, local) &&
           formc_side_in_region(state, guard->within, cell, local);
}

formc_status formc_check_guards(const formc_state *state, const formc_form_descriptor *form,
                                formc_error *err)
{
    for (int g = 0; g < form->guard_count; g++) {
        const formc_guard *const guard = &form->guards[g];
        for (formc_index facet = 0; facet < state->mesh->facet_count; facet++)
            if (formc_owns_facet(state->mesh, facet) && breaks(state, guard, facet))
                return formc_fail_at(err, FORMC_BAD_INPUT, guard->origin, "%s", guard->message);
    }
    return FORMC_OK;
}

const formc_kernel_descriptor *formc_find_ambiguity(const formc_mesh *mesh,
                                                    const formc_schedule *schedule)
{
    for (int p = 0; p < schedule->pass_count; p++) {
        const formc_pass *const pass = &schedule->passes[p];
        if (pass->sides == 1 || !pass->kernel->unoriented)
            continue;
        bool is_found = false;
        for (size_t slot = 0; !is_found && slot < pass->batch_count * (size_t)schedule->lanes;
             slot++)
            is_found = formc_mesh_compare_subdomains(mesh, pass->cells[0][slot],
                                                     pass->cells[1][slot]) == 0;
        if (formc_processes_any(mesh->processes, is_found))
            return pass->kernel;
    }
    return NULL;
}

formc_status formc_check_task(const formc_task *task, formc_error *err)
{
    for (int p = 0; p < task->schedule->pass_count; p++) {
        const formc_pass *const pass = &task->schedule->passes[p];
        const formc_kernel_descriptor *const kernel = pass->kernel;
        for (int e = 0; e < kernel->externs.count; e++)
            FORMC_TRY(formc_state_check_extern(task->state, kernel->externs.items[e], err));
        const bool idle = task->operation == FORMC_STORE && kernel->stored_size == 0;
        if (!idle && !formc_task_function(task, pass))
            return formc_fail_at(err, FORMC_BAD_CALL, kernel->origin,
                                 "the module was generated without the kernel that this needs: "
                                 "generate it whole, with 'formc FILE.form'");
    }
    return FORMC_OK;
}

static formc_status fail_in_cell(const formc_task *task, const formc_pass *pass, formc_index cell,
                                 formc_error *err)
{
    const formc_mesh *const mesh = task->state->mesh;
    const int corners = mesh->cell->entity_count[0];
    double middle[FORMC_MAX_DIM] = {0};
    for (int corner = 0; corner < corners; corner++) {
        const size_t vertex = (size_t)mesh->cell_vertices[(size_t)cell * corners + corner];
        for (int axis = 0; axis < mesh->dim; axis++)
            middle[axis] += mesh->vertices[vertex * mesh->dim + axis] / corners;
    }
    static const char *const formats[] = {"x = %.4g", "(%.4g, %.4g)", "(%.4g, %.4g, %.4g)"};
    char place[64];
    formc_format(place, sizeof place, formats[mesh->dim - 1], middle[0], middle[1], middle[2]);
    return formc_fail_at(err, FORMC_NOT_FINITE, pass->kernel->origin,
                         "this integral is not finite (NaN or infinite) %s the cell around %s: "
                         "look for a division by zero, a root or logarithm of a negative number, "
                         "or an overflow",
                         pass->kernel->domain == FORMC_CELLS ? "in" : "on a facet of", place);
}

formc_status formc_check_results(const formc_task *task, const formc_worker *worker,
                                 formc_error *err)
{
    for (size_t c = 0; c < task->schedule->chunk_count; c++) {
        const formc_chunk *const chunk = &task->schedule->chunks[c];
        const formc_local results = formc_worker_compute(worker, task, chunk, UINT32_MAX);
        const size_t lanes = (size_t)results.lanes;
        for (size_t i = 0; i < results.batch_count * results.stride; i++)
            if (!isfinite(results.values[i]))
                return fail_in_cell(task, &task->schedule->passes[chunk->pass],
                                    results.cells[i / results.stride * lanes + i % lanes], err);
    }
    return FORMC_OK;
}
