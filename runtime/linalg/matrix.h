/* Sparse matrices, by compressed rows. */
#ifndef FORMC_LINALG_MATRIX_H
#define FORMC_LINALG_MATRIX_H

#include "base/pool.h"

/* Its arrays belong to whoever made it. */
typedef struct formc_sparse {
    formc_index rows, columns;
    formc_offset *starts; /* [rows + 1] */
    formc_index *indices; /* [starts[rows]]: columns, ascending within each row */
    double *values;
} formc_sparse;

static inline formc_offset formc_sparse_count(const formc_sparse *a)
{
    return a->starts[a->rows];
}

/* Where an entry stands, or FORMC_NONE if the pattern lacks it. */
formc_offset formc_sparse_find(const formc_sparse *a, formc_index row, formc_index column);

/* An entry, which is 0 outside the pattern. */
double formc_sparse_entry(const formc_sparse *a, formc_index row, formc_index column);

/* y += factor*Ax, with the same bits at any number of threads. */
void formc_sparse_multiply_add(const formc_sparse *a, double factor, const double *x, double *y,
                               int threads);

/* y += |factor| |A| |x|, entry by entry: the size of what cancels in the product. */
void formc_sparse_bound_add(const formc_sparse *a, double factor, const double *x, double *y);

/* y = Ax */
void formc_sparse_multiply(const formc_sparse *a, const double *x, double *y, int threads);

bool formc_sparse_has_symmetric_pattern(const formc_sparse *a);

/* Two sums hide the delay of an addition. */
static inline double formc_sparse_row_product(const formc_sparse *a, formc_index row,
                                              const double *x)
{
    const formc_offset end = a->starts[row + 1];
    double even = 0, odd = 0;
    formc_offset e = a->starts[row];
    for (; e + 1 < end; e += 2) {
        even += a->values[e] * x[a->indices[e]];
        odd += a->values[e + 1] * x[a->indices[e + 1]];
    }
    return e < end ? even + odd + a->values[e] * x[a->indices[e]] : even + odd;
}

#endif
