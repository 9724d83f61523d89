/* Sparse LU, by UMFPACK. It reads columns, so what it factorises is the transpose. */
#include <umfpack.h>

#include "linalg/cholesky.h"
#include "linalg/factor.h"
#include "linalg/pivot_order.h"
#include "linalg/resources.h"

typedef struct lu {
    formc_factor base;
    formc_pool pool;
    const formc_sparse *a;
    bool is_stable;
    SuiteSparse_long *indices, *integer_work;
    double *work;
    double control[UMFPACK_CONTROL];
    void *symbolic, *numeric;
} lu;

/* Leaves *order NULL where UMFPACK is to choose, as diagonal pivots are unlikely to do. Otherwise
 * it also sets the number of entries in each factor. */
static formc_status choose_order(const lu *f, formc_pool *pool, int64_t **order, double *entries,
                                 formc_error *err)
{
    const formc_sparse *const a = f->a;
    if (f->is_stable || !formc_suits_diagonal_pivots(a))
        return FORMC_OK;
    *order = FORMC_NEW(pool, int64_t, a->rows);
    FORMC_TRY(formc_pool_check(pool, err));
    FORMC_TRY(formc_fill_reducing_order(a, *order, entries, err));
    return formc_postpone_weak_pivots(a, *order, err);
}

static formc_status check_memory(const lu *f, double entries, formc_error *err)
{
    return formc_check_factor_memory(20 * entries + 44 * (double)formc_sparse_count(f->a), err);
}

static formc_status translate(SuiteSparse_long code, formc_error *err)
{
    if (code == UMFPACK_WARNING_singular_matrix)
        return FORMC_SINGULAR;
    if (code == UMFPACK_ERROR_out_of_memory || code == UMFPACK_ERROR_ordering_failed)
        return formc_fail_memory(err);
    if (code < UMFPACK_OK)
        return formc_fail(err, FORMC_NOT_CONVERGED, "UMFPACK failed with the code %ld", code);
    return FORMC_OK;
}

/* Of each factor, in an order of UMFPACK's own. Its unsymmetric strategy knows only a bound that
 * holds for any pivots. That is loose, and with a dense row it says nothing. */
static double expected_entries(const double info[UMFPACK_INFO])
{
    if (info[UMFPACK_STRATEGY_USED] == UMFPACK_STRATEGY_SYMMETRIC)
        return info[UMFPACK_SYMMETRIC_LUNZ] / 2;
    const double bound = (info[UMFPACK_LNZ_ESTIMATE] + info[UMFPACK_UNZ_ESTIMATE]) / 2;
    return info[UMFPACK_NDENSE_ROW] > 0 ? 0 : bound / 5;
}

static formc_status analyse_in_order(lu *f, const int64_t *order, formc_error *err)
{
    const formc_sparse *const a = f->a;
    double info[UMFPACK_INFO];
    if (order)
        f->control[UMFPACK_STRATEGY] = UMFPACK_STRATEGY_SYMMETRIC;
    formc_ordering_turn turn;
    formc_ordering_enter(&turn);
    const SuiteSparse_long code = umfpack_dl_qsymbolic(
        a->rows, a->rows, a->starts, f->indices, a->values, order, &f->symbolic, f->control, info);
    formc_ordering_leave(&turn);
    FORMC_TRY(translate(code, err));
    return order ? FORMC_OK : check_memory(f, expected_entries(info), err);
}

static formc_status analyse(lu *f, formc_error *err)
{
    formc_pool pool = {0};
    int64_t *order = NULL;
    double entries = (double)formc_sparse_count(f->a);
    formc_status status = choose_order(f, &pool, &order, &entries, err);
    if (status == FORMC_OK)
        status = check_memory(f, entries, err);
    if (status == FORMC_OK)
        status = analyse_in_order(f, order, err);
    if (status != FORMC_OK)
        umfpack_dl_free_symbolic(&f->symbolic);
    formc_pool_free(&pool);
    return status;
}

static formc_status factorise(formc_factor *factor, formc_error *err)
{
    lu *const f = (lu *)factor;
    if (!f->symbolic)
        FORMC_TRY(analyse(f, err));
    umfpack_dl_free_numeric(&f->numeric);
    return translate(umfpack_dl_numeric(f->a->starts, f->indices, f->a->values, f->symbolic,
                                        &f->numeric, f->control, NULL),
                     err);
}

static formc_status solve(formc_factor *factor, bool transposed, const double *b, double *x,
                          formc_error *err)
{
    lu *const f = (lu *)factor;
    return translate(umfpack_dl_wsolve(transposed ? UMFPACK_A : UMFPACK_At, f->a->starts,
                                       f->indices, f->a->values, x, b, f->numeric, f->control, NULL,
                                       f->integer_work, f->work),
                     err);
}

static void destroy(formc_factor *factor)
{
    lu *const f = (lu *)factor;
    umfpack_dl_free_numeric(&f->numeric);
    umfpack_dl_free_symbolic(&f->symbolic);
    formc_pool pool = f->pool;
    formc_pool_free(&pool);
}

static void set_controls(lu *f)
{
    umfpack_dl_defaults(f->control);
    f->control[UMFPACK_SCALE] = UMFPACK_SCALE_NONE;
    f->control[UMFPACK_IRSTEP] = 0; /* direct.c refines */
    f->control[UMFPACK_ORDERING] = UMFPACK_ORDERING_CHOLMOD;
    if (f->is_stable) {
        f->control[UMFPACK_STRATEGY] = UMFPACK_STRATEGY_UNSYMMETRIC;
        f->control[UMFPACK_PIVOT_TOLERANCE] = 1;
    }
}

static formc_status create(const formc_sparse *a, bool is_stable, formc_factor **factor,
                           formc_error *err)
{
    *factor = NULL;
    formc_pool pool = {0};
    lu *const f = FORMC_NEW(&pool, lu, 1);
    if (!f)
        return formc_fail_memory(err);
    f->base = (formc_factor){is_stable ? "LU with partial pivoting (UMFPACK)" : "LU (UMFPACK)",
                             factorise, solve, destroy, false};
    f->pool = pool;
    f->a = a;
    f->is_stable = is_stable;
    f->indices = FORMC_NEW(&f->pool, SuiteSparse_long, formc_sparse_count(a));
    f->integer_work = FORMC_NEW(&f->pool, SuiteSparse_long, a->rows);
    f->work = FORMC_NEW(&f->pool, double, a->rows);
    if (f->pool.failed) {
        destroy(&f->base);
        return formc_fail_memory(err);
    }
    for (formc_offset e = 0; e < formc_sparse_count(a); e++)
        f->indices[e] = a->indices[e];
    set_controls(f);
    *factor = &f->base;
    return FORMC_OK;
}

formc_status formc_factor_lu(const formc_sparse *a, bool symmetric, formc_factor **factor,
                             formc_error *err)
{
    (void)symmetric;
    return create(a, false, factor, err);
}

formc_status formc_factor_stable_lu(const formc_sparse *a, bool symmetric, formc_factor **factor,
                                    formc_error *err)
{
    (void)symmetric;
    return create(a, true, factor, err);
}
