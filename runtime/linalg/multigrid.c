#include "linalg/multigrid.h"

#include <float.h>
#include <lapacke.h>
#include <math.h>

#include "element/dense.h"
#include "linalg/vector.h"

enum { LANCZOS_STEPS = 10, STRIP = 4096 };

/* Lanczos's estimate of the largest eigenvalue is from below, and the smoother would amplify what
 * lies far above it. */
static const double SAFETY = 1.1;

/* ---- Jacobi ---- */

static void invert_block(const formc_sparse *a, formc_index first, int size, double *dense,
                         int *pivots, double *inverse)
{
    formc_vector_zero(size * size, dense);
    for (int i = 0; i < size; i++)
        for (formc_offset e = a->starts[first + i]; e < a->starts[first + i + 1]; e++)
            if (a->indices[e] >= first && a->indices[e] < first + size)
                dense[i * size + a->indices[e] - first] = a->values[e];
    if (!formc_dense_factor(size, dense, pivots))
        return;
    for (int i = 0; i < size; i++) {
        inverse[i * size + i] = 1;
        formc_dense_solve_one(size, dense, pivots, true, inverse + (size_t)i * size);
    }
}

formc_jacobi formc_jacobi_of_diagonal(formc_index size, double *diagonal)
{
    for (formc_index i = 0; i < size; i++)
        diagonal[i] = diagonal[i] == 0 ? 0 : 1 / diagonal[i];
    return (formc_jacobi){1, diagonal};
}

formc_status formc_jacobi_of_matrix(formc_pool *pool, const formc_sparse *a, int block,
                                    formc_jacobi *jacobi, formc_error *err)
{
    double *const inverse = FORMC_NEW(pool, double, (size_t)a->rows *block);
    double *const dense = FORMC_NEW(pool, double, (size_t)block *block);
    int *const pivots = FORMC_NEW(pool, int, block);
    FORMC_TRY(formc_pool_check(pool, err));
    for (formc_index first = 0; first < a->rows; first += block) {
        if (block == 1)
            inverse[first] = formc_sparse_entry(a, first, first);
        else
            invert_block(a, first, block, dense, pivots, inverse + (size_t)first * block);
    }
    *jacobi =
        block == 1 ? formc_jacobi_of_diagonal(a->rows, inverse) : (formc_jacobi){block, inverse};
    return FORMC_OK;
}

/* ---- Smoothing ---- */

typedef struct cycle {
    formc_operator base;
    formc_level level;
    formc_span span;
    double lowest, highest; /* the eigenvalues of DA that are damped */
    double *step, *product;
    double *coarse_right, *coarse_solution;
} cycle;

/* The coefficients of step = keep*step + gain*D(b - Ax). */
typedef struct weights {
    double keep, gain;
} weights;

/* One step. A NULL stands for zeros that need not be read, or a result that nobody will read. */
typedef struct relaxation {
    weights w;
    const double *b, *ax; /* without Ax, x starts from zero */
    const double *last_step;
    double *step, *x;
} relaxation;

static inline void take_step(relaxation r, formc_index i, double scaled_residual)
{
    const double step = r.w.gain * scaled_residual + (r.last_step ? r.w.keep * r.last_step[i] : 0);
    r.x[i] = r.ax ? r.x[i] + step : step;
    if (r.step)
        r.step[i] = step;
}

static inline double residual_at(relaxation r, formc_index i)
{
    return r.ax ? r.b[i] - r.ax[i] : r.b[i];
}

/* The steps of the usual, quadratic polynomial have loops of their own, which are vectorised. */
static void relax_strip(relaxation r, const double *inverse, formc_index first, formc_index end)
{
    if (!r.ax && !r.step && !r.last_step) {
#pragma omp simd
        for (formc_index i = first; i < end; i++)
            r.x[i] = r.w.gain * (inverse[i] * r.b[i]);
        return;
    }
    if (r.ax && r.step && !r.last_step) {
#pragma omp simd
        for (formc_index i = first; i < end; i++) {
            r.step[i] = r.w.gain * (inverse[i] * (r.b[i] - r.ax[i]));
            r.x[i] += r.step[i];
        }
        return;
    }
    if (r.ax && !r.step && r.last_step) {
#pragma omp simd
        for (formc_index i = first; i < end; i++)
            r.x[i] += r.w.gain * (inverse[i] * (r.b[i] - r.ax[i])) + r.w.keep * r.last_step[i];
        return;
    }
    for (formc_index i = first; i < end; i++)
        take_step(r, i, inverse[i] * residual_at(r, i));
}

static void relax(const cycle *c, relaxation r)
{
    const formc_index size = c->span.size;
    const int block = c->level.jacobi.block;
    const double *const inverse = c->level.jacobi.inverse;
    if (block == 1) {
#pragma omp parallel for num_threads(c->span.threads) firstprivate(r)
        for (formc_index first = 0; first < size; first += STRIP)
            relax_strip(r, inverse, first, size - first < STRIP ? size : first + STRIP);
        return;
    }
#pragma omp parallel for num_threads(c->span.threads) firstprivate(r)
    for (formc_index first = 0; first < size; first += block) {
        for (formc_index i = first; i < first + block; i++) {
            double sum = 0;
            for (int j = 0; j < block; j++)
                sum += inverse[(size_t)i * block + j] * residual_at(r, first + j);
            take_step(r, i, sum);
        }
    }
}

/* Multiplies the error by the Chebyshev polynomial of DA that is least on [lowest, highest]. */
static formc_status smooth(const cycle *c, const double *b, double *x, bool from_zero,
                           formc_error *err)
{
    const double middle = (c->highest + c->lowest) / 2, radius = (c->highest - c->lowest) / 2;
    relaxation r = {{0, 1 / middle}, b, .x = x};
    double rho = radius / middle;
    for (int k = 0; k < c->level.degree; k++) {
        const bool is_zero = from_zero && k == 0; /* then x is the step */
        r.ax = is_zero ? NULL : c->product;
        r.step = is_zero || k + 1 == c->level.degree ? NULL : c->step;
        if (!is_zero)
            FORMC_TRY(formc_operator_apply(c->level.a, x, c->product, err));
        relax(c, r);
        r.last_step = is_zero ? x : c->step;
        const double next = 1 / (2 * middle / radius - rho);
        r.w = (weights){next * rho, 2 * next / radius};
        rho = next;
    }
    return FORMC_OK;
}

static formc_status apply_cycle(formc_operator *self, const double *b, double *x, formc_error *err)
{
    const cycle *const c = (const cycle *)self;
    const formc_level *const level = &c->level;
    FORMC_TRY(smooth(c, b, x, true, err));
    if (!level->from)
        return FORMC_OK;
    FORMC_TRY(formc_operator_apply(level->a, x, c->product, err));
    formc_restrict_difference(level->from, b, c->product, c->coarse_right);
    FORMC_TRY(formc_operator_apply(level->coarse, c->coarse_right, c->coarse_solution, err));
    formc_prolong_add(level->from, c->coarse_solution, x, c->span.threads);
    return smooth(c, b, x, false, err);
}

/* ---- The spectrum ---- */

/* Conjugate gradients on a random right side r. Their coefficients give Lanczos's tridiagonal
 * matrix, whose largest eigenvalue soon nears that of DA. */
static formc_status estimate_highest(cycle *c, double *r, double *p, double *z, formc_error *err)
{
    const formc_jacobi *const d = &c->level.jacobi;
    formc_vector_random(c->span.size, 3, r);
    for (formc_index i = 0; i < c->span.size; i++) {
        const double scale = sqrt(fabs(d->inverse[(size_t)i * d->block + i % d->block]));
        r[i] = scale == 0 ? 0 : (r[i] - 0.25) / scale;
    }
    double diagonal[LANCZOS_STEPS] = {1}, beside[LANCZOS_STEPS + 1] = {0};
    double before = INFINITY, alpha_before = 1;
    int count = 0;
    for (; count < LANCZOS_STEPS; count++) {
        relax(c, (relaxation){{0, 1}, r, .x = z});
        const double rz = formc_span_dot(c->span, NULL, r, z), beta = rz / before;
        if (count > 0 && !(beta > DBL_EPSILON))
            break;
        formc_span_combine(c->span, 1, z, beta, p);
        FORMC_TRY(formc_operator_apply(c->level.a, p, z, err));
        const double alpha = rz / formc_span_dot(c->span, NULL, p, z);
        if (!isfinite(alpha) || alpha == 0)
            break;
        formc_span_combine(c->span, -alpha, z, 1, r);
        diagonal[count] = 1 / alpha + beta / alpha_before;
        beside[count] = sqrt(fabs(beta)) / alpha_before;
        before = rz;
        alpha_before = alpha;
    }
    const bool found = count > 0 && LAPACKE_dsterf_work(count, diagonal, beside + 1) == 0;
    c->highest = SAFETY * fmax(1, found ? diagonal[count - 1] : 1);
    return FORMC_OK;
}

formc_status formc_multigrid_create(formc_workshop *shop, const formc_level *level,
                                    formc_operator **result, formc_error *err)
{
    const formc_index size = level->a->size,
                      coarse_size = level->from ? level->from->coarse_size : 0;
    formc_pool *const pool = &shop->pool;
    cycle *const c =
        formc_workshop_add(shop, sizeof *c, (formc_operator){.size = size, .apply = apply_cycle});
    if (!c)
        return formc_fail_memory(err);
    c->level = *level;
    c->span = formc_span_of(size, shop->threads);
    c->step = FORMC_NEW(pool, double, size);
    c->product = FORMC_NEW(pool, double, size);
    c->coarse_right = FORMC_NEW(pool, double, coarse_size);
    c->coarse_solution = FORMC_NEW(pool, double, coarse_size);
    double *const r = FORMC_NEW(pool, double, size), *const p = FORMC_NEW(pool, double, size);
    FORMC_TRY(formc_pool_check(pool, err));
    FORMC_TRY(estimate_highest(c, r, p, c->product, err));
    formc_pool_release(pool, r);
    formc_pool_release(pool, p);
    c->lowest = c->highest / level->band;
    *result = &c->base;
    return FORMC_OK;
}
