/* Extends a preconditioner M of K to the few dense rows and columns of
 *
 *     [ K  C ]
 *     [ R  D ]
 *
 * They pair with the smoothest vectors, of which diagonals know nothing, and with each other. So
 * their whole Schur complement is taken, with M for the inverse of K. */
#ifndef FORMC_LINALG_MULTIPLIERS_H
#define FORMC_LINALG_MULTIPLIERS_H

#include <math.h>

#include "element/dense.h"
#include "linalg/operator.h"

typedef struct formc_multipliers {
    const formc_sparse *a;
    int width;
    const formc_index *lines; /* [width]: the rows of R, and the columns of C */
    bool is_definite;         /* M is symmetric and positive definite, and the result must be too */
} formc_multipliers;

/* K is often singular. This share of its diagonal makes it regular, and is far below the other
 * eigenvalues of an elliptic operator. A smaller one would lose digits in the elimination. */
static inline double formc_multipliers_shift(double rows, int dim)
{
    return fmax(1e-11, 1e-4 * pow(rows, -2.0 / dim));
}

/* As formc_dense_factor, but of a matrix nearby: an inverse of mere rounding errors would hide a
 * kernel from the iteration's trial. */
static inline bool formc_multipliers_factor(int width, double *schur, int *pivots)
{
    for (size_t k = 0; k < (size_t)width; k++)
        schur[k * width + k] *= 1 + 1e-11;
    return formc_dense_factor(width, schur, pivots);
}

/* *m takes whole vectors, and its other entries do not depend on those in the lines. It is
 * replaced, unless the Schur complement is singular. The arrays must outlive it. */
formc_status formc_multipliers_extend(formc_workshop *shop, formc_multipliers border,
                                      formc_operator **m, formc_error *err);

#endif
