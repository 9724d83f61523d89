#include "linalg/operator.h"

enum { SIZE_WORTH_THREADS = 20000, ENTRIES_WORTH_THREADS = 100000 };

/* A sum is cut into this many pieces whatever the number of threads, which fixes its rounding. */
enum { PIECES = 256 };

void *formc_workshop_add(formc_workshop *shop, size_t bytes, formc_operator base)
{
    formc_operator *const added = formc_pool_array(&shop->pool, 1, bytes);
    if (added) {
        *added = base;
        added->older = shop->newest;
        shop->newest = added;
    }
    return added;
}

void formc_workshop_clear(formc_workshop *shop)
{
    for (formc_operator *each = shop->newest; each; each = each->older)
        if (each->release)
            each->release(each);
    shop->newest = NULL;
    formc_pool_free(&shop->pool);
}

typedef struct matrix_operator {
    formc_operator base;
    formc_sparse a;
    int threads;
} matrix_operator;

static formc_status multiply(formc_operator *self, const double *x, double *y, formc_error *err)
{
    (void)err;
    const matrix_operator *const m = (const matrix_operator *)self;
    const formc_sparse a = m->a;
#pragma omp parallel for num_threads(m->threads) firstprivate(a, x, y)
    for (formc_index i = 0; i < a.rows; i++)
        y[i] = formc_sparse_row_product(&a, i, x);
    return FORMC_OK;
}

formc_status formc_operator_of_matrix(formc_workshop *shop, const formc_sparse *a,
                                      formc_operator **result, formc_error *err)
{
    matrix_operator *const m =
        formc_workshop_add(shop, sizeof *m, (formc_operator){.size = a->rows, .apply = multiply});
    if (!m)
        return formc_fail_memory(err);
    m->a = *a;
    m->threads = formc_sparse_count(a) < ENTRIES_WORTH_THREADS ? 1 : shop->threads;
    *result = &m->base;
    return FORMC_OK;
}

formc_span formc_span_of(formc_index size, int threads)
{
    return (formc_span){size, size < SIZE_WORTH_THREADS ? 1 : threads};
}

void formc_span_combine(formc_span span, double a, const double *x, double b, double *y)
{
    if (b == 0) {
#pragma omp parallel for simd num_threads(span.threads)
        for (formc_index i = 0; i < span.size; i++)
            y[i] = a * x[i];
        return;
    }
#pragma omp parallel for simd num_threads(span.threads)
    for (formc_index i = 0; i < span.size; i++)
        y[i] = a * x[i] + b * y[i];
}

static double dot_piece(size_t begin, size_t end, const double *weights, const double *x,
                        const double *y)
{
    double sum = 0;
    if (weights) {
#pragma omp simd simdlen(8) reduction(+ : sum)
        for (size_t i = begin; i < end; i++)
            sum += weights[i] * x[i] * y[i];
        return sum;
    }
#pragma omp simd simdlen(8) reduction(+ : sum)
    for (size_t i = begin; i < end; i++)
        sum += x[i] * y[i];
    return sum;
}

double formc_span_dot(formc_span span, const double *weights, const double *x, const double *y)
{
    const size_t size = (size_t)span.size;
    if (size < SIZE_WORTH_THREADS)
        return dot_piece(0, size, weights, x, y);
    double sums[PIECES];
#pragma omp parallel for num_threads(span.threads)
    for (size_t k = 0; k < PIECES; k++)
        sums[k] = dot_piece(size * k / PIECES, size * (k + 1) / PIECES, weights, x, y);
    double total = 0;
    for (int k = 0; k < PIECES; k++)
        total += sums[k];
    return total;
}
