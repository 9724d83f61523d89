/* Adding up the results of all chunks, in threads.
 *
 * Each thread owns a range of test nodes. It computes, in the order of the schedule, every batch
 * that touches them, and adds to no others. Batches along the borders are computed twice; in return
 * there are no locks, colours or buffers, and each entry gets the same terms in the same order at
 * any number of threads. */
#ifndef FORMC_ASSEMBLY_SWEEP_H
#define FORMC_ASSEMBLY_SWEEP_H

#include "assembly/pattern.h"
#include "assembly/projection.h"

/* A sum, and what rounding took from it. */
typedef struct formc_sum {
    double value, error;
} formc_sum;

/* Where the results go. At most one array is set, and none for FORMC_STORE. */
typedef struct formc_destination {
    const formc_pattern *pattern;
    double *vector;
    double *shares;                     /* [cell] */
    formc_sum *sums;                    /* [chunk] */
    const formc_projection *projection; /* NULL, or how actions become the pattern's matrix */
} formc_destination;

/* How many threads the task is worth, up to those of its state. */
int formc_sweep_threads(const formc_task *task);

/* Overwrites the destination. If it returns true, all of that is finite. */
bool formc_sweep(const formc_task *task, formc_destination destination, formc_worker *workers,
                 int threads);

double formc_sum_total(const formc_sum *sums, size_t count);

#endif
