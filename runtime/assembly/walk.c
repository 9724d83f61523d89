#include "assembly/walk.h"

bool formc_can_walk(const formc_task *task, const formc_chunk *chunk, formc_destination to)
{
    const formc_kernel_descriptor *const kernel = task->schedule->passes[chunk->pass].kernel;
    if (task->operation == FORMC_ACT)
        return kernel->action_walk && to.vector;
    return task->operation == FORMC_TABULATE && kernel->tabulate_walk &&
           (to.pattern ? to.pattern->place_size == 1 : to.vector != NULL);
}

static void find_inputs(const formc_worker *worker, const formc_task *task,
                        const formc_kernel_descriptor *kernel, formc_walk *walk)
{
    const formc_state *const state = task->state;
    walk->geometry = (formc_nodal){state->mesh->nodes, state->mesh->cell_nodes};
    walk->operand = (formc_nodal){task->operand, task->schedule->trial.functions};
    walk->fields = worker->whole_fields;
    for (int f = 0; f < kernel->fields.count; f++) {
        const int field = kernel->fields.items[f];
        const formc_space *const space = &state->spaces[state->module->fields[field]->index];
        worker->whole_fields[field] = (formc_nodal){state->fields[field], space->cell_functions};
    }
}

static void aim_at_matrix(const formc_schedule *schedule, const formc_chunk *chunk, size_t first,
                          const formc_pattern *pattern, formc_walk *walk)
{
    const size_t skipped = first * (size_t)schedule->test.count * (size_t)schedule->trial.count;
    const formc_span ahead = formc_pattern_ahead(pattern, schedule, chunk);
    walk->target = pattern->matrix.values;
    walk->starts = pattern->matrix.starts;
    walk->places = (const unsigned char *)pattern->places[chunk->pass].blocks[0][0] + skipped;
    walk->ahead = ahead.start;
    walk->ahead_step = ahead.size / (size_t)chunk->count;
}

bool formc_walk_chunk(const formc_worker *worker, const formc_task *task, const formc_chunk *chunk,
                      formc_range batches, const formc_range *owned, formc_destination to)
{
    const formc_schedule *const schedule = task->schedule;
    const formc_pass *const pass = &schedule->passes[chunk->pass];
    const formc_kernel_descriptor *const kernel = pass->kernel;
    const size_t first = (chunk->first + (size_t)batches.begin) * (size_t)schedule->lanes;
    formc_batch batch = {
        .numbers = task->state->numbers, .externs = task->state->externs, .scratch = worker->space};
    /* Of a pass over cells, only the last batch can be short. */
    formc_walk walk = {.cell_count = (batches.end - batches.begin - 1) * schedule->lanes +
                                     pass->heads[chunk->first + (size_t)batches.end - 1].count,
                       .cells = pass->cells[0] + first,
                       .test_functions = schedule->test.functions,
                       .own_begin = owned ? owned->begin : 0,
                       .own_end = owned ? owned->end : schedule->test.node_count,
                       .owns_all = !owned,
                       .target = to.vector};
    find_inputs(worker, task, kernel, &walk);
    if (to.pattern) {
        aim_at_matrix(schedule, chunk, first, to.pattern, &walk);
        walk.ahead += (size_t)batches.begin * walk.ahead_step;
    }
    if (task->operation == FORMC_TABULATE)
        return kernel->tabulate_walk(&batch, &walk);
    batch.stored = task->stored[chunk->pass] + first * kernel->stored_size;
    return kernel->action_walk(&batch, &walk);
}
