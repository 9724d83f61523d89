/* Arnoldi's method by ARPACK, or LAPACK's QR algorithm where the operator is small. */
#include "linalg/dominant.h"

#include <arpack/arpack.h>
#include <lapacke.h>
#include <pthread.h>

#include "linalg/resources.h"
#include "linalg/vector.h"

enum { LARGEST_DENSE_SIZE = 64, SPARE_VECTORS = 24, MOST_RESTARTS = 300 };
static const double TOLERANCE = 1e-12;

/* ARPACK keeps the state of a run in static variables, so runs take turns. */
static pthread_mutex_t arpack_turn = PTHREAD_MUTEX_INITIALIZER;

static void allocate_pairs(formc_pool *pool, formc_index size, int count, formc_ritz_pairs *pairs)
{
    pairs->count = 0;
    pairs->real = FORMC_NEW(pool, double, count);
    pairs->imaginary = FORMC_NEW(pool, double, count);
    pairs->vectors = FORMC_NEW(pool, double, (size_t)size *(size_t)count);
}

static formc_status all_pairs(formc_pool *pool, const formc_linear_map *map,
                              formc_ritz_pairs *pairs, formc_error *err)
{
    const formc_index n = map->size;
    allocate_pairs(pool, n, n, pairs);
    double *const matrix = FORMC_NEW(pool, double, (size_t)n *(size_t)n);
    double *const unit = FORMC_NEW(pool, double, n);
    const int work_size = 64 * n;
    double *const work = FORMC_NEW(pool, double, work_size);
    FORMC_TRY(formc_pool_check(pool, err));
    for (formc_index j = 0; j < n; j++) {
        unit[j] = 1;
        FORMC_TRY(map->apply(map->context, unit, matrix + (size_t)j * (size_t)n, err));
        unit[j] = 0;
    }
    if (LAPACKE_dgeev_work(LAPACK_COL_MAJOR, 'N', 'V', n, matrix, n, pairs->real, pairs->imaginary,
                           NULL, 1, pairs->vectors, n, work, work_size) != 0)
        return formc_fail(err, FORMC_NOT_CONVERGED, "the QR algorithm did not converge");
    pairs->count = n;
    return FORMC_OK;
}

/* ARPACK's arguments, under its own names. */
typedef struct arnoldi {
    a_int n, nev, ncv, lworkl, info;
    a_int iparam[11], ipntr[14];
    a_int *select;
    double *resid, *v, *workd, *workl, *workev;
} arnoldi;

static formc_status run_arnoldi(arnoldi *a, const formc_linear_map *map, formc_ritz_pairs *pairs,
                                formc_error *err)
{
    enum { EXACT_SHIFTS = 0, RESTARTS = 2, CONVERGED = 4, MODE = 6 };
    a->iparam[EXACT_SHIFTS] = a->iparam[MODE] = 1;
    a->iparam[RESTARTS] = MOST_RESTARTS;
    a->info = 1; /* start from resid */
    for (a_int request = 0;;) {
        dnaupd_c(&request, "I", a->n, "LM", a->nev, TOLERANCE, a->resid, a->ncv, a->v, a->n,
                 a->iparam, a->ipntr, a->workd, a->workl, a->lworkl, &a->info);
        if (request != 1 && request != -1)
            break;
        FORMC_TRY(
            map->apply(map->context, a->workd + a->ipntr[0] - 1, a->workd + a->ipntr[1] - 1, err));
    }
    if (a->info == -9) /* the operator takes the start to zero */
        return FORMC_OK;
    /* A positive code of dnaupd leaves the pairs that did converge. Any code of dneupd is fatal. */
    if (a->info >= 0 && a->iparam[CONVERGED] > 0) {
        a->info = 0;
        dneupd_c(true, "A", a->select, pairs->real, pairs->imaginary, pairs->vectors, a->n, 0, 0,
                 a->workev, "I", a->n, "LM", a->nev, TOLERANCE, a->resid, a->ncv, a->v, a->n,
                 a->iparam, a->ipntr, a->workd, a->workl, a->lworkl, &a->info);
    }
    if (a->info != 0 || a->iparam[CONVERGED] == 0)
        return formc_fail(err, FORMC_NOT_CONVERGED,
                          "the eigenvalues did not converge (ARPACK's code is %d): choose 'near' "
                          "closer to those that you want",
                          a->info);
    pairs->count = a->iparam[CONVERGED] <= a->nev ? a->iparam[CONVERGED] : a->nev + 1;
    return FORMC_OK;
}

static formc_status some_pairs(formc_pool *pool, const formc_linear_map *map, arnoldi a,
                               uint64_t seed, formc_ritz_pairs *pairs, formc_error *err)
{
    a.lworkl = 3 * a.ncv * a.ncv + 6 * a.ncv;
    allocate_pairs(pool, a.n, a.ncv, pairs);
    a.select = FORMC_NEW(pool, a_int, a.ncv);
    a.resid = FORMC_NEW(pool, double, a.n);
    a.v = FORMC_NEW(pool, double, (size_t)a.n *(size_t)a.ncv);
    a.workd = FORMC_NEW(pool, double, 3 * (size_t)a.n);
    a.workl = FORMC_NEW(pool, double, a.lworkl);
    a.workev = FORMC_NEW(pool, double, 3 * a.ncv);
    FORMC_TRY(formc_pool_check(pool, err));
    formc_vector_random(a.n, seed, a.resid);
    pthread_mutex_lock(&arpack_turn);
    const formc_status status = run_arnoldi(&a, map, pairs, err);
    pthread_mutex_unlock(&arpack_turn);
    return status;
}

formc_status formc_dominant_pairs(formc_pool *pool, const formc_linear_map *map, int wanted,
                                  uint64_t seed, formc_ritz_pairs *pairs, formc_error *err)
{
    const double n = map->size;
    const double vectors = 2.0 * wanted + SPARE_VECTORS;
    const bool is_dense = n <= LARGEST_DENSE_SIZE || vectors >= n;
    /* Beyond this, ARPACK's and LAPACK's 32-bit offsets overflow. */
    if (n * (is_dense ? n : vectors) > INT32_MAX ||
        (!is_dense && 4 * vectors * vectors > INT32_MAX))
        return formc_fail(err, FORMC_NO_MEMORY,
                          "%d eigenvalues of %d unknowns need %.0f GB or more: ask for fewer",
                          wanted, map->size, 16 * n * (is_dense ? n : vectors) / 1e9);
    const formc_library_threads before = formc_libraries_enter(1);
    const arnoldi sizes = {.n = map->size, .nev = wanted, .ncv = is_dense ? 0 : (a_int)vectors};
    const formc_status status = is_dense ? all_pairs(pool, map, pairs, err)
                                         : some_pairs(pool, map, sizes, seed, pairs, err);
    formc_libraries_leave(before);
    return status;
}
