/* One thread's computation of a chunk: its inputs are gathered, and its kernel is run on them. */
#ifndef FORMC_ASSEMBLY_WORKER_H
#define FORMC_ASSEMBLY_WORKER_H

#include "assembly/gather.h"

/* What to compute for each cell or facet. */
typedef enum formc_operation {
    FORMC_TABULATE,
    FORMC_STORE,
    FORMC_ACT,
    FORMC_DIAGONAL
} formc_operation;

typedef struct formc_task {
    const formc_state *state;
    const formc_schedule *schedule;
    formc_operation operation;
    const double *operand; /* of an action; NULL if it is put in formc_worker_operand */
    double *const *stored; /* each pass's [batch][stored_size][lane] */
} formc_task;

typedef struct formc_worker {
    double *space;             /* [formc_task_space] */
    const double **fields;     /* [the module's field] */
    formc_nodal *whole_fields; /* the same */
    double seconds;            /* that it took in the last sweep */
    double lead;               /* the logarithm of its speed, against the others */
} formc_worker;

/* The doubles of work space that a worker needs. */
size_t formc_task_space(const formc_task *task);

/* The function of the pass's kernel that the task calls. NULL if the module lacks it. */
formc_kernel_function *formc_task_function(const formc_task *task, const formc_pass *pass);

/* Computes the batches of the chunk whose bit is set in `wanted`, in the physical basis, and gives
 * the results as seen from side 0. They hold until the worker's next chunk. */
formc_local formc_worker_compute(const formc_worker *worker, const formc_task *task,
                                 const formc_chunk *chunk, uint32_t wanted);

/* Where the action of a chunk finds its operand: values[batch][side][unknown][lane]. */
formc_local formc_worker_operand(const formc_worker *worker, const formc_task *task,
                                 const formc_chunk *chunk);

/* The same batches as seen from a side, whose values start `offset` doubles further on. */
static inline formc_local formc_local_side(const formc_pass *pass, const formc_chunk *chunk,
                                           formc_local local, int side, size_t offset)
{
    local.cells = pass->cells[side] + chunk->first * (size_t)local.lanes;
    local.values += offset;
    return local;
}

#endif
