#include "linalg/matrix.h"

#include <math.h>

#include "linalg/vector.h"

enum { ENTRIES_WORTH_THREADS = 100000 };

formc_offset formc_sparse_find(const formc_sparse *a, formc_index row, formc_index column)
{
    formc_offset low = a->starts[row];
    formc_offset high = a->starts[row + 1];
    while (low < high) {
        const formc_offset middle = low + (high - low) / 2;
        if (a->indices[middle] < column)
            low = middle + 1;
        else
            high = middle;
    }
    return low < a->starts[row + 1] && a->indices[low] == column ? low : FORMC_NONE;
}

double formc_sparse_entry(const formc_sparse *a, formc_index row, formc_index column)
{
    const formc_offset entry = formc_sparse_find(a, row, column);
    return entry == FORMC_NONE ? 0 : a->values[entry];
}

void formc_sparse_multiply_add(const formc_sparse *a, double factor, const double *x, double *y,
                               int threads)
{
    const formc_sparse m = *a;
#pragma omp parallel for num_threads(threads)                                                      \
    firstprivate(m, factor, x, y) if (formc_sparse_count(a) > ENTRIES_WORTH_THREADS)
    for (formc_index i = 0; i < m.rows; i++)
        y[i] += factor * formc_sparse_row_product(&m, i, x);
}

void formc_sparse_bound_add(const formc_sparse *a, double factor, const double *x, double *y)
{
    for (formc_index i = 0; i < a->rows; i++) {
        double sum = 0;
        for (formc_offset e = a->starts[i]; e < a->starts[i + 1]; e++)
            sum += fabs(a->values[e] * x[a->indices[e]]);
        y[i] += fabs(factor) * sum;
    }
}

void formc_sparse_multiply(const formc_sparse *a, const double *x, double *y, int threads)
{
    formc_vector_zero(a->rows, y);
    formc_sparse_multiply_add(a, 1, x, y, threads);
}

bool formc_sparse_has_symmetric_pattern(const formc_sparse *a)
{
    formc_offset balance = 0; /* entries below the diagonal, less those above */
    for (formc_index i = 0; i < a->rows; i++) {
        for (formc_offset e = a->starts[i]; e < a->starts[i + 1]; e++) {
            const formc_index j = a->indices[e];
            if (j < i && formc_sparse_find(a, j, i) == FORMC_NONE)
                return false;
            balance += (j < i) - (j > i);
        }
    }
    return balance == 0;
}
