/* The order of work: which cells and facets share a batch, and when each batch runs.
 *
 * It depends on the form, the mesh and the lane count, and not on the number of threads. */
#ifndef FORMC_ASSEMBLY_SCHEDULE_H
#define FORMC_ASSEMBLY_SCHEDULE_H

#include "assembly/layout.h"
#include "space/state.h"

enum { FORMC_MAX_LANES = 8, FORMC_MAX_CHUNK = 32 };

/* What the lanes of a batch have in common. Those from `count` on repeat its last cell or facet. */
typedef struct formc_batch_head {
    uint8_t count, facets[2], orientation;
} formc_batch_head;

/* The batches of one kernel. */
typedef struct formc_pass {
    const formc_kernel_descriptor *kernel;
    int sides;
    int chunk_length; /* the most batches in one of its chunks */
    size_t batch_count;
    formc_batch_head *heads; /* [batch] */
    formc_index *cells[2];   /* each side's [batch][lane] */
} formc_pass;

/* Consecutive batches of a pass. They are all gathered, then all computed, then all scattered, so
 * that a kernel never waits for the narrow stores that filled its wide loads. */
typedef struct formc_chunk {
    int pass, count;
    size_t first;
    formc_index last_cell;
    formc_range touched;        /* holds all its test nodes */
    formc_index reach;          /* no chunk up to this one touches this test node, or a later one */
    const formc_range *batches; /* what each of them touches */
} formc_chunk;

/* The chunks of all kernels are merged in the order of the cells, so that the result is swept once.
 */
typedef struct formc_schedule {
    int lanes;
    formc_layout test, trial; /* one value a cell where the form has no such argument */
    int pass_count;
    formc_pass *passes;
    size_t chunk_count;
    formc_chunk *chunks;
} formc_schedule;

formc_status formc_schedule_create(formc_pool *pool, const formc_state *state,
                                   const formc_form_descriptor *form, formc_schedule *schedule,
                                   formc_error *err);

/* The same batches, for results that belong to another space. Check the pool afterwards. */
formc_schedule formc_schedule_for(formc_pool *pool, const formc_schedule *schedule,
                                  const formc_space *space);

/* Whether a cell, or for a region of facets its local facet, is in the region. */
bool formc_side_in_region(const formc_state *state, int region, formc_index cell, int facet);

/* Whether the kernel's matrix has the block of these two sides. */
static inline bool formc_pass_couples(const formc_pass *pass, int test_side, int trial_side)
{
    return pass->sides == 1 || (pass->kernel->sides >> (2 * test_side + trial_side) & 1);
}

#endif
