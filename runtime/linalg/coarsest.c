#include "linalg/coarsest.h"

#include <float.h>
#include <math.h>

#include "linalg/direct.h"
#include "linalg/multipliers.h"
#include "linalg/plugin.h"
#include "linalg/product.h"
#include "linalg/vector.h"

/* Relative to the diagonal: what is added to it against a kernel, and what counts as rounding. */
static const double SHIFT = 1e-11, NOISE = 64 * DBL_EPSILON;

/* Up to this size, even a solve that is asked to iterate does not wait for PETSc to start. */
enum { SMALL_SYSTEM = 5000 };

bool formc_wants_algebraic_multigrid(int dim, formc_index rows)
{
    return dim > 1 && rows > (dim == 2 ? 100000 : 15000);
}

/* Copies a row without its rounding errors, and with a diagonal entry that is not zero. */
static void add_clean_row(formc_builder *builder, const formc_sparse *a, formc_index i,
                          const double *diagonal, const formc_index *slots, double shift)
{
    for (formc_offset e = a->starts[i]; e < a->starts[i + 1]; e++) {
        const formc_index j = a->indices[e];
        if (fabs(a->values[e]) > NOISE * fmin(fabs(diagonal[i]), fabs(diagonal[j])))
            formc_builder_add(builder, slots ? slots[j] : j, a->values[e]);
    }
    formc_builder_add(builder, builder->row, diagonal[i] == 0 ? 1 : shift * diagonal[i]);
}

/* A regular copy. With slots[row], it has `size` rows, of which the others are on their own. */
static formc_status clean(formc_workshop *shop, const formc_coarsest *level,
                          const formc_index *slots, formc_index size, formc_sparse *copy,
                          formc_error *err)
{
    formc_pool *const pool = &shop->pool;
    const formc_sparse *const a = level->a;
    const double shift =
        shop->has_multipliers ? formc_multipliers_shift(a->rows, level->dim) : SHIFT;
    double *const diagonal = FORMC_NEW(pool, double, a->rows);
    formc_builder builder;
    FORMC_TRY(formc_builder_start(pool, size, size, &builder, err));
    for (formc_index i = 0; i < a->rows; i++)
        diagonal[i] = formc_sparse_entry(a, i, i);
    for (formc_index row = 0, i = 0; row < size; row++) {
        if (i < a->rows && (!slots || slots[i] == row))
            add_clean_row(&builder, a, i++, diagonal, slots, shift);
        else
            formc_builder_add(&builder, row, diagonal[0] == 0 ? 1 : diagonal[0]);
        formc_builder_end_row(&builder);
    }
    formc_pool_release(pool, diagonal);
    return formc_builder_finish(&builder, copy, err);
}

/* ---- Direct ---- */

typedef struct factorised {
    formc_operator base;
    formc_sparse a;
    formc_direct *direct;
} factorised;

static formc_status solve(formc_operator *self, const double *b, double *x, formc_error *err)
{
    return formc_direct_solve(((factorised *)self)->direct, b, x, err);
}

static void release(formc_operator *self)
{
    formc_direct_destroy(((factorised *)self)->direct);
    ((factorised *)self)->direct = NULL;
}

static formc_status factorise(factorised *f, bool symmetric, int threads, formc_error *err)
{
    const formc_structure structure = {.symmetric = symmetric};
    FORMC_TRY(formc_direct_create(&f->a, &structure, threads, &f->direct, err));
    return formc_direct_factorise(f->direct, err);
}

static formc_status create_direct(formc_workshop *shop, const formc_coarsest *level,
                                  formc_operator **result, const char **method, formc_error *err)
{
    factorised *const f =
        formc_workshop_add(shop, sizeof *f, (formc_operator){level->a->rows, solve, release, NULL});
    if (!f)
        return formc_fail_memory(err);
    f->a = *level->a;
    *result = &f->base;
    formc_status status = factorise(f, level->symmetric, shop->threads, err);
    /* An inverse of mere rounding errors would hide a kernel from the iteration's trial. */
    if (status == FORMC_SINGULAR ||
        (status == FORMC_OK && formc_direct_get_findings(f->direct).condition * SHIFT > 10)) {
        release(&f->base);
        FORMC_TRY(clean(shop, level, NULL, level->a->rows, &f->a, err));
        status = factorise(f, level->symmetric, shop->threads, err);
    }
    if (status == FORMC_SINGULAR) /* which says nothing of the finer levels */
        return formc_fail(err, FORMC_NOT_CONVERGED, "the coarsest level of multigrid is singular");
    FORMC_TRY(status);
    *method = formc_direct_get_findings(f->direct).method;
    return FORMC_OK;
}

/* ---- A second cycle, on what the first has left ---- */

typedef struct repeated {
    formc_operator base;
    formc_operator *a, *cycle;
    double *residual, *correction;
} repeated;

static formc_status apply_twice(formc_operator *self, const double *b, double *x, formc_error *err)
{
    const repeated *const r = (const repeated *)self;
    FORMC_TRY(formc_operator_apply(r->cycle, b, x, err));
    FORMC_TRY(formc_operator_apply(r->a, x, r->residual, err));
    formc_span_combine(formc_span_of(self->size, 1), 1, b, -1, r->residual);
    FORMC_TRY(formc_operator_apply(r->cycle, r->residual, r->correction, err));
    formc_vector_add(self->size, 1, r->correction, x);
    return FORMC_OK;
}

static formc_status repeat(formc_workshop *shop, const formc_sparse *a, formc_operator **cycle,
                           formc_error *err)
{
    repeated *const r = formc_workshop_add(shop, sizeof *r,
                                           (formc_operator){.size = a->rows, .apply = apply_twice});
    if (!r)
        return formc_fail_memory(err);
    r->cycle = *cycle;
    r->residual = FORMC_NEW(&shop->pool, double, a->rows);
    r->correction = FORMC_NEW(&shop->pool, double, a->rows);
    *cycle = &r->base;
    FORMC_TRY(formc_pool_check(&shop->pool, err));
    return formc_operator_of_matrix(shop, a, &r->a, err);
}

/* ---- Algebraic multigrid, which needs all the copies at each node, fixed or not ---- */

typedef struct padded {
    formc_operator base;
    formc_sparse a;
    formc_operator *cycle;
    formc_index *slots; /* [free unknown]; NULL for a scalar space */
    double *right, *solution;
} padded;

static formc_status apply_padded(formc_operator *self, const double *b, double *x, formc_error *err)
{
    const padded *const p = (const padded *)self;
    if (!p->slots)
        return formc_operator_apply(p->cycle, b, x, err);
    for (formc_index i = 0; i < self->size; i++)
        p->right[p->slots[i]] = b[i];
    FORMC_TRY(formc_operator_apply(p->cycle, p->right, p->solution, err));
    for (formc_index i = 0; i < self->size; i++)
        x[i] = p->solution[p->slots[i]];
    return FORMC_OK;
}

/* Rotations cost no energy only where the components are coupled, as in elasticity. */
static bool couples_copies(const formc_sparse *a, int copies)
{
    for (formc_index i = 0; i < a->rows; i++)
        for (formc_offset e = a->starts[i]; e < a->starts[i + 1]; e++)
            if (a->indices[e] % copies != i % copies)
                return true;
    return false;
}

/* Aggressive coarsening takes up to twice the steps, which finer levels would pay for. It pays only
 * where the set-up dominates. A W-cycle costs little only in 3D, where levels shrink fast. */
static formc_plugin_effort effort_for(const formc_workshop *shop, const formc_coarsest *level)
{
    if (!level->symmetric || level->copies > 1 || level->dim < 3 || !level->is_alone)
        return FORMC_PLUGIN_PLAIN;
    return shop->is_hasty ? FORMC_PLUGIN_CHEAP : FORMC_PLUGIN_THOROUGH;
}

static formc_status create_algebraic(formc_workshop *shop, const formc_coarsest *level,
                                     formc_operator **result, const char **method, formc_error *err)
{
    const formc_index rows = level->a->rows;
    const formc_index size = level->copies > 1 ? level->function_count * level->copies : rows;
    padded *const p =
        formc_workshop_add(shop, sizeof *p, (formc_operator){.size = rows, .apply = apply_padded});
    if (p && level->copies > 1) {
        p->slots = FORMC_NEW(&shop->pool, formc_index, rows);
        p->right = FORMC_NEW(&shop->pool, double, size);
        p->solution = FORMC_NEW(&shop->pool, double, size);
    }
    if (!p || shop->pool.failed)
        return formc_fail_memory(err);
    for (formc_index i = 0; p->slots && i < size; i++)
        if (level->places[i] >= 0)
            p->slots[level->places[i]] = i;
    FORMC_TRY(clean(shop, level, p->slots, size, &p->a, err));
    const bool is_elastic =
        level->nodes && level->symmetric && couples_copies(&p->a, level->copies);
    *method = is_elastic ? "smoothed aggregation with rigid motions (GAMG)" : "BoomerAMG";
    const formc_plugin_request request = {FORMC_PLUGIN_CYCLE,
                                          &p->a,
                                          level->dim,
                                          level->copies,
                                          .nodes = is_elastic ? level->nodes : NULL,
                                          .effort = effort_for(shop, level)};
    *result = &p->base;
    FORMC_TRY(formc_plugin_operator(shop, &request, &p->cycle, err));
    if (level->is_repeated && level->symmetric && !is_elastic) /* aggregation repeats itself */
        return repeat(shop, &p->a, &p->cycle, err);
    return FORMC_OK;
}

formc_status formc_coarsest_create(formc_workshop *shop, const formc_coarsest *level,
                                   formc_operator **result, const char **method, formc_error *err)
{
    const formc_index rows = level->a->rows;
    const bool is_large = formc_wants_algebraic_multigrid(level->dim, rows) ||
                          (level->is_alone && level->dim > 1 && rows > SMALL_SYSTEM);
    const void *plugin = NULL;
    if (is_large && formc_plugin_load(FORMC_PLUGIN_SYMBOL, "", &plugin, NULL) == FORMC_OK)
        return create_algebraic(shop, level, result, method, err);
    return create_direct(shop, level, result, method, err);
}
