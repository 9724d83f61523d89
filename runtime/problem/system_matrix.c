/* The blocks of a system, and their sum. */
#include <string.h>

#include "linalg/vector.h"
#include "problem/numbers.h"
#include "problem/system.h"

/* A number that changes whenever the block's values may have. */
static uint64_t stamp_of(const formc_system *system, const formc_block *block)
{
    return block->is_constant ? system->instance->version : system->instance->epoch;
}

static formc_status refresh(formc_system *system, formc_block *block, bool as_matrix,
                            formc_error *err)
{
    formc_instance *const instance = system->instance;
    uint64_t *const stamp = as_matrix ? &block->matrix_stamp : &block->action_stamp;
    if (*stamp == stamp_of(system, block))
        return FORMC_OK;
    *stamp = 0;
    FORMC_TRY(formc_ready_assembler(instance, block->form, &block->assembler, err));
    const double start = formc_seconds();
    const formc_status status = as_matrix
                                    ? formc_assembler_matrix(block->assembler, &block->matrix, err)
                                    : formc_assembler_update(block->assembler, err);
    instance->statistics.assemble_seconds += formc_seconds() - start;
    if (status == FORMC_OK)
        *stamp = stamp_of(system, block);
    return status;
}

formc_status formc_block_assemble(formc_system *system, formc_block *block, formc_error *err)
{
    return refresh(system, block, true, err);
}

formc_status formc_block_prepare_action(formc_system *system, formc_block *block, formc_error *err)
{
    return refresh(system, block, false, err);
}

void formc_block_release(formc_block *block)
{
    formc_assembler_destroy(block->assembler);
    block->assembler = NULL;
    block->matrix = NULL;
    block->matrix_stamp = block->action_stamp = 0;
}

/* As du/dt is in the guess of a time step, and many a start is. The block need not even be made. */
static bool is_zero(const formc_system *system, const formc_block *block, const double *x)
{
    const formc_side *const column = &system->columns[block->column];
    for (formc_index i = 0; i < column->space->size; i++)
        if (x[column->offset + i] != 0)
            return false;
    return true;
}

static formc_status multiply_add(formc_system *system, formc_block *block, bool as_matrix,
                                 double factor, const double *x, double *y, formc_error *err)
{
    const formc_side *const row = &system->rows[block->row];
    x += system->columns[block->column].offset;
    y += row->offset;
    if (as_matrix) {
        formc_sparse_multiply_add(block->matrix, factor, x, y, system->instance->state.threads);
        return FORMC_OK;
    }
    if (!system->product)
        system->product = FORMC_NEW(&system->pool, double, system->row_size);
    FORMC_TRY(formc_pool_check(&system->pool, err));
    FORMC_TRY(formc_assembler_apply(block->assembler, x, system->product, err));
    formc_vector_add(row->space->size, factor, system->product, y);
    return FORMC_OK;
}

/* A block that many steps multiply with is applied by its action, if the module has one and that
 * reads far less than the matrix. */
static bool is_quicker_by_action(const formc_system *system, const formc_block *block)
{
    const formc_form_descriptor *const form = system->instance->state.module->forms[block->form];
    for (int k = 0; k < form->kernel_count; k++) {
        const formc_kernel_descriptor *const kernel = form->kernels[k];
        const bool is_lean = kernel->action_walk && kernel->stored_size > 0 &&
                             4 * kernel->stored_size < (size_t)kernel->rows * kernel->columns;
        if (kernel->domain == FORMC_BOUNDARY_FACETS ? !kernel->action : !is_lean)
            return false;
    }
    return block->is_constant && !block->is_mass && !system->is_solved_once &&
           !system->is_projection && !formc_processes_of(system->instance);
}

formc_status formc_block_apply_add(formc_system *system, formc_block *block, double factor,
                                   const double *x, double *y, formc_error *err)
{
    const bool is_idle = is_zero(system, block, x);
    if (is_idle && !formc_processes_of(system->instance)) /* processes assemble together */
        return FORMC_OK;
    const bool as_matrix = !system->is_matrix_free && !is_quicker_by_action(system, block);
    FORMC_TRY(refresh(system, block, as_matrix, err));
    return is_idle && as_matrix ? FORMC_OK
                                : multiply_add(system, block, as_matrix, factor, x, y, err);
}

formc_status formc_block_apply_last_add(formc_system *system, formc_block *block, double factor,
                                        const double *x, double *y, formc_error *err)
{
    return multiply_add(system, block, !system->is_matrix_free, factor, x, y, err);
}

static formc_tile tile_of(const formc_system *system, const formc_block *block, int test_stage,
                          int trial_stage)
{
    const formc_side *const row = &system->rows[block->row];
    const formc_side *const column = &system->columns[block->column];
    return (formc_tile){block->matrix, &row->reduction, &column->reduction,
                        test_stage * system->free_count + row->reduced_offset,
                        trial_stage * system->free_count + column->reduced_offset};
}

static const int *list_groups(formc_system *system, const formc_side *sides, int count)
{
    int *const groups = count > 1 ? FORMC_NEW(&system->pool, int, system->size) : NULL;
    for (int stage = 0; groups && stage < system->stages; stage++)
        for (int k = 0; k < count; k++)
            for (formc_index i = 0; i < sides[k].reduction.free_count; i++)
                groups[stage * system->free_count + sides[k].reduced_offset + i] = k;
    return groups;
}

static formc_status make_pattern(formc_system *system, formc_error *err)
{
    const int stages = system->stages;
    for (int k = 0; k < system->block_count; k++)
        if (!system->blocks[k].matrix)
            FORMC_TRY(formc_block_assemble(system, &system->blocks[k], err));
    system->structure.row_groups = list_groups(system, system->rows, system->row_count);
    system->structure.column_groups = list_groups(system, system->columns, system->column_count);
    formc_tile *const tiles =
        FORMC_NEW(&system->pool, formc_tile, (size_t)system->block_count * stages * stages);
    FORMC_TRY(formc_pool_check(&system->pool, err));
    size_t count = 0;
    for (int b = 0; b < stages; b++)
        for (int a = 0; a < stages; a++)
            for (int k = 0; k < system->block_count; k++)
                tiles[count++] = tile_of(system, &system->blocks[k], a, b);
    const double start = formc_seconds();
    const formc_status status =
        formc_tiles_pattern(&system->pool, tiles, count, system->size, &system->matrix, err);
    system->instance->statistics.assemble_seconds += formc_seconds() - start;
    formc_pool_release(&system->pool, tiles);
    return status;
}

static formc_status add_block(formc_system *system, formc_block *block, formc_error *err)
{
    for (int pair = 0; pair < system->stages * system->stages; pair++) {
        if (block->factors[pair] == 0)
            continue;
        FORMC_TRY(formc_block_assemble(system, block, err));
        const double start = formc_seconds();
        const formc_tile tile =
            tile_of(system, block, pair / system->stages, pair % system->stages);
        formc_tile_add(&tile, block->factors[pair] * system->rows[block->row].sign,
                       &system->matrix);
        system->instance->statistics.assemble_seconds += formc_seconds() - start;
    }
    return FORMC_OK;
}

formc_status formc_system_add_blocks(formc_system *system, formc_error *err)
{
    formc_sparse *const matrix = &system->matrix;
    if (!matrix->values)
        FORMC_TRY(make_pattern(system, err));
    else if (!system->is_assembled)
        memset(matrix->values, 0, (size_t)formc_sparse_count(matrix) * sizeof *matrix->values);
    system->is_assembled = true;
    for (int k = 0; k < system->block_count; k++)
        FORMC_TRY(add_block(system, &system->blocks[k], err));
    return FORMC_OK;
}
