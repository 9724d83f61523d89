/* Many solves with one supernodal Cholesky factor. They are bound by memory, and most supernodes
 * are too small for the BLAS, so the factor is packed into streams that are read in order. */
#ifndef FORMC_LINALG_SUPERNODES_H
#define FORMC_LINALG_SUPERNODES_H

#include <stdint.h>

#include "base/pool.h"

/* Supernode s has the columns from first_columns[s] to before first_columns[s + 1], and the rows
 * from rows[row_starts[s]] on, which begin with its own columns. Its values are a full block by
 * columns, which starts at values[value_starts[s]]. */
typedef struct formc_supernodes {
    int64_t count;
    const int64_t *first_columns, *row_starts, *value_starts; /* [count + 1] */
    const int64_t *rows;
    double *values;
} formc_supernodes;

typedef struct formc_packed_factor formc_packed_factor;

/* Uses up the factor's values, whose memory it gives back as it goes. NULL if the pool fails, and
 * then they are untouched. */
formc_packed_factor *formc_supernodes_pack(formc_pool *pool, const formc_supernodes *factor);

/* Solves LL' x[order] = b[order], times `sign`. */
void formc_packed_solve(formc_packed_factor *factor, const int64_t *order, double sign,
                        const double *b, double *x);

#endif
