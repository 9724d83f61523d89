/* Cholesky's method, by CHOLMOD. */
#include "linalg/cholesky.h"

#include <cholmod.h>
#include <math.h>
#include <string.h>

#include "linalg/dissection.h"
#include "linalg/factor.h"
#include "linalg/resources.h"
#include "linalg/supernodes.h"
#include "linalg/vector.h"

/* Packing a factor costs about as much as a few solves. */
enum { SOLVES_BEFORE_PACKING = 4 };

enum { SIZE_WORTH_DISSECTING = 10000 };

typedef struct cholesky {
    formc_factor base;
    formc_pool pool;
    const formc_sparse *a;
    double sign; /* of the diagonal: sign*A is factorised */
    cholmod_common common;
    cholmod_factor *factor;
    cholmod_dense *solution, *work[2];
    int64_t solves; /* with the present values */
    formc_pool packed_pool;
    formc_packed_factor *packed; /* once it is there, CHOLMOD can only factorise anew */
} cholesky;

static void start(cholmod_common *common)
{
    cholmod_l_start(common);
    common->print = 0;
    common->final_ll = true; /* LDL' would pass over negative pivots, without pivoting */
    common->quick_return_if_not_posdef = true;
    common->metis_memory = 1; /* METIS ends the program if memory runs out, so try it first */
}

/* The lower triangle by rows, which is the upper one by columns. NULL if memory runs out. */
static cholmod_sparse *triangle(const formc_sparse *a, double sign, cholmod_common *common)
{
    size_t count = 0;
    for (formc_index i = 0; i < a->rows; i++)
        for (formc_offset e = a->starts[i]; e < a->starts[i + 1] && a->indices[e] <= i; e++)
            count++;
    const size_t n = (size_t)a->rows;
    cholmod_sparse *const upper =
        cholmod_l_allocate_sparse(n, n, count, true, true, 1, CHOLMOD_REAL, common);
    if (!upper)
        return NULL;
    SuiteSparse_long *const starts = upper->p;
    SuiteSparse_long *const indices = upper->i;
    double *const values = upper->x;
    SuiteSparse_long next = 0;
    for (formc_index i = 0; i < a->rows; i++) {
        for (formc_offset e = a->starts[i]; e < a->starts[i + 1] && a->indices[e] <= i; e++) {
            indices[next] = a->indices[e];
            values[next++] = sign * a->values[e];
        }
        starts[i + 1] = next;
    }
    return upper;
}

/* Minimum degree, within the rounds of a nested dissection. NULL if there is none. */
static SuiteSparse_long *dissected_order(formc_pool *pool, const formc_sparse *a,
                                         cholmod_sparse *upper, cholmod_common *common)
{
    int64_t *const rounds = formc_dissect(pool, a);
    SuiteSparse_long *const order = FORMC_NEW(pool, SuiteSparse_long, a->rows);
    return rounds && order && cholmod_l_camd(upper, NULL, 0, rounds, order, common) ? order : NULL;
}

/* A good dissection of a plane mesh takes about 20 n^1.5 operations. If ours is no worse, no other
 * order is worth its time. NULL otherwise. */
static cholmod_factor *analyse_if_plane(cholmod_sparse *upper, SuiteSparse_long *order,
                                        cholmod_common *common)
{
    common->nmethods = 1; /* the first is the given order */
    cholmod_factor *factor = cholmod_l_analyze_p(upper, order, NULL, 0, common);
    common->nmethods = 0;
    if (common->fl > 25 * pow((double)upper->nrow, 1.5))
        cholmod_l_free_factor(&factor, common);
    return factor;
}

static cholmod_factor *analyse(const formc_sparse *a, cholmod_sparse *upper, cholmod_common *common)
{
    formc_pool pool = {0};
    SuiteSparse_long *const order =
        a->rows < SIZE_WORTH_DISSECTING ? NULL : dissected_order(&pool, a, upper, common);
    cholmod_factor *factor = order ? analyse_if_plane(upper, order, common) : NULL;
    if (!factor) { /* CHOLMOD takes the best of our order and its own */
        formc_ordering_turn turn;
        formc_ordering_enter(&turn);
        factor = cholmod_l_analyze_p(upper, order, NULL, 0, common);
        formc_ordering_leave(&turn);
    }
    formc_pool_free(&pool);
    return factor;
}

formc_status formc_fill_reducing_order(const formc_sparse *a, int64_t *order, double *entries,
                                       formc_error *err)
{
    cholmod_common common;
    start(&common);
    common.supernodal = CHOLMOD_SIMPLICIAL;
    cholmod_sparse *upper = triangle(a, 1, &common);
    cholmod_factor *factor = upper ? analyse(a, upper, &common) : NULL;
    const formc_status status = factor ? FORMC_OK : formc_fail_memory(err);
    if (factor)
        memcpy(order, factor->Perm, (size_t)a->rows * sizeof *order);
    *entries = common.lnz;
    cholmod_l_free_factor(&factor, &common);
    cholmod_l_free_sparse(&upper, &common);
    cholmod_l_finish(&common);
    return status;
}

/* 1 or -1 if the whole diagonal has that sign, else 0. */
static double diagonal_sign(const formc_sparse *a)
{
    const double sign = formc_sparse_entry(a, 0, 0) > 0 ? 1 : -1;
    for (formc_index i = 0; i < a->rows; i++)
        if (!(sign * formc_sparse_entry(a, i, i) > 0))
            return 0;
    return sign;
}

static formc_status factorise_triangle(cholesky *c, cholmod_sparse *upper, formc_error *err)
{
    if (!c->factor) {
        c->factor = analyse(c->a, upper, &c->common);
        if (!c->factor)
            return formc_fail_memory(err);
    }
    if (c->factor->xtype == CHOLMOD_PATTERN) {
        const double entries =
            c->factor->is_super ? (double)(c->factor->xsize + c->factor->maxcsize) : c->common.lnz;
        FORMC_TRY(formc_check_factor_memory(8 * entries + 56 * (double)upper->nzmax, err));
        if (c->factor->is_super) {
            if (!cholmod_l_change_factor(CHOLMOD_REAL, true, true, true, true, c->factor,
                                         &c->common))
                return formc_fail_memory(err);
            formc_ask_for_huge_pages(c->factor->x, c->factor->xsize * sizeof(double));
        }
    }
    cholmod_l_factorize(upper, c->factor, &c->common);
    if (c->common.status < CHOLMOD_OK) /* errors are negative, and warnings positive */
        return formc_fail_memory(err);
    return c->factor->minor < c->factor->n ? FORMC_SINGULAR : FORMC_OK;
}

static formc_status factorise(formc_factor *factor, formc_error *err)
{
    cholesky *const c = (cholesky *)factor;
    c->solves = 0;
    c->packed = NULL;
    formc_pool_free(&c->packed_pool);
    c->sign = diagonal_sign(c->a);
    if (c->sign == 0)
        return FORMC_SINGULAR;
    cholmod_sparse *upper = triangle(c->a, c->sign, &c->common);
    const formc_status status = upper ? factorise_triangle(c, upper, err) : formc_fail_memory(err);
    cholmod_l_free_sparse(&upper, &c->common);
    return status;
}

/* Where there is no room for it, CHOLMOD goes on solving. */
static void pack(cholesky *c)
{
    const cholmod_factor *const l = c->factor;
    const formc_supernodes given = {(int64_t)l->nsuper, l->super, l->pi, l->px, l->s, l->x};
    c->packed = formc_supernodes_pack(&c->packed_pool, &given);
    if (!c->packed)
        formc_pool_free(&c->packed_pool);
}

static formc_status solve(formc_factor *factor, bool transposed, const double *b, double *x,
                          formc_error *err)
{
    (void)transposed;
    cholesky *const c = (cholesky *)factor;
    if (c->factor->is_super && c->solves++ == SOLVES_BEFORE_PACKING)
        pack(c);
    if (c->packed) {
        formc_packed_solve(c->packed, c->factor->Perm, c->sign, b, x);
        return FORMC_OK;
    }
    const size_t n = (size_t)c->a->rows;
    cholmod_dense right = {.nrow = n,
                           .ncol = 1,
                           .nzmax = n,
                           .d = n,
                           .x = (double *)b,
                           .xtype = CHOLMOD_REAL,
                           .dtype = CHOLMOD_DOUBLE};
    if (!cholmod_l_solve2(CHOLMOD_A, c->factor, &right, NULL, &c->solution, NULL, &c->work[0],
                          &c->work[1], &c->common))
        return formc_fail_memory(err);
    formc_vector_copy(c->a->rows, c->solution->x, x);
    if (c->sign < 0)
        formc_vector_scale(c->a->rows, -1, x);
    return FORMC_OK;
}

static void destroy(formc_factor *factor)
{
    cholesky *const c = (cholesky *)factor;
    cholmod_l_free_factor(&c->factor, &c->common);
    cholmod_l_free_dense(&c->solution, &c->common);
    cholmod_l_free_dense(&c->work[0], &c->common);
    cholmod_l_free_dense(&c->work[1], &c->common);
    cholmod_l_finish(&c->common);
    formc_pool_free(&c->packed_pool);
    formc_pool pool = c->pool;
    formc_pool_free(&pool);
}

formc_status formc_factor_cholesky(const formc_sparse *a, bool symmetric, formc_factor **factor,
                                   formc_error *err)
{
    *factor = NULL;
    if (!symmetric)
        return FORMC_OK;
    formc_pool pool = {0};
    cholesky *const c = FORMC_NEW(&pool, cholesky, 1);
    if (!c)
        return formc_fail_memory(err);
    c->base = (formc_factor){"Cholesky (CHOLMOD)", factorise, solve, destroy, true};
    c->pool = pool;
    c->a = a;
    start(&c->common);
    *factor = &c->base;
    return FORMC_OK;
}
