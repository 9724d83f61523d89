/* Linear maps that are known by their action, and the vector arithmetic of iterations.
 * All of it gives the same bits at any number of threads. */
#ifndef FORMC_LINALG_OPERATOR_H
#define FORMC_LINALG_OPERATOR_H

#include "linalg/matrix.h"

/* Each kind of operator starts with this. */
typedef struct formc_operator formc_operator;
struct formc_operator {
    formc_index size;
    /* y = Ax. The arrays differ. */
    formc_status (*apply)(formc_operator *self, const double *x, double *y, formc_error *err);
    void (*release)(formc_operator *self); /* what it holds outside its workshop; may be NULL */
    formc_operator *older;
};

static inline formc_status formc_operator_apply(formc_operator *a, const double *x, double *y,
                                                formc_error *err)
{
    return a->apply(a, x, y, err);
}

/* Owns operators that refer to each other, and ends them together. Starts as {.threads = n}. */
typedef struct formc_workshop {
    formc_pool pool;
    int threads;
    bool is_hasty;        /* the least time matters, and not that the steps stay level */
    bool has_multipliers; /* a block may be singular, though the whole system is not */
    formc_operator *newest;
} formc_workshop;

/* A zeroed operator of `bytes` that starts with `base`. NULL on failure. */
void *formc_workshop_add(formc_workshop *shop, size_t bytes, formc_operator base);

/* Leaves it ready for use. */
void formc_workshop_clear(formc_workshop *shop);

/* The square matrix must outlive the operator. */
formc_status formc_operator_of_matrix(formc_workshop *shop, const formc_sparse *a,
                                      formc_operator **result, formc_error *err);

/* Vectors of one length, and the threads that work on them. */
typedef struct formc_span {
    formc_index size;
    int threads;
} formc_span;

/* Short vectors get one thread. */
formc_span formc_span_of(formc_index size, int threads);

/* y = a*x + b*y. With b = 0, y is not read. */
void formc_span_combine(formc_span span, double a, const double *x, double b, double *y);

/* The sum of weights[i]*x[i]*y[i]. NULL stands for ones. */
double formc_span_dot(formc_span span, const double *weights, const double *x, const double *y);

#endif
