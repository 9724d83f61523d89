/* The matrix is equilibrated, so that units, penalties and the grading of the mesh drop out, and is
 * factorised by the cheapest method that proves stable on it.
 *
 * Pivots do not tell whether it is singular: rounding leaves them small but not zero, and those of
 * a regular matrix can be as small. Instead, one step of inverse iteration from a random vector
 * gives the singular vectors y and z of the least singular value, and y'Az is compared with the
 * size of the terms that cancel in it. Errors in y and z enter that product only to second order,
 * so what is left of it, if A is singular, is the rounding of A's own entries. */
#include "linalg/direct.h"

#include <float.h>
#include <math.h>

#include "linalg/factor.h"
#include "linalg/resources.h"
#include "linalg/vector.h"

enum { MOST_REFINEMENTS = 10, SOLVES_TO_TRUST = 4, SIZE_WORTH_THREADS = 20000 };

/* Beyond this condition number not even the first digit of a solution is sure. */
static const double SINGULAR_CONDITION = 0.25 / DBL_EPSILON;

/* Backward errors: one that needs no refinement, and one that shows the factors to be unstable. */
static const double SMALL_ERROR = 32 * DBL_EPSILON;
static const double UNSTABLE_ERROR = 1e-10;

static formc_factor_maker *const KINDS[] = {formc_factor_by_blocks, formc_factor_bordered,
                                            formc_factor_cholesky,  formc_factor_lu,
                                            formc_factor_stable_lu, NULL};

struct formc_direct {
    formc_pool pool;
    const formc_sparse *given;
    formc_structure structure;
    int threads;
    formc_sparse a; /* equilibrated */
    double *rows, *columns;
    formc_fallback factors;
    bool is_factorised;
    int64_t factorisations;
    int clean_solves; /* in a row with these factors, that needed no refinement */
    double condition;
    double *right, *solution, *residual, *correction;
};

formc_status formc_direct_create(const formc_sparse *a, const formc_structure *structure,
                                 int threads, formc_direct **direct, formc_error *err)
{
    formc_pool pool = {0};
    formc_direct *const d = *direct = FORMC_NEW(&pool, formc_direct, 1);
    if (!d)
        return formc_fail_memory(err);
    *d = (formc_direct){pool, a, *structure, a->rows < SIZE_WORTH_THREADS ? 1 : threads, .a = *a};
    d->factors.next = KINDS;
    d->a.values = FORMC_NEW(&d->pool, double, formc_sparse_count(a));
    double **const vectors[] = {&d->rows,     &d->columns,  &d->right,
                                &d->solution, &d->residual, &d->correction};
    for (size_t k = 0; k < sizeof vectors / sizeof *vectors; k++)
        *vectors[k] = FORMC_NEW(&d->pool, double, a->rows);
    if (!d->pool.failed)
        return FORMC_OK;
    formc_direct_destroy(d);
    *direct = NULL;
    return formc_fail_memory(err);
}

void formc_direct_destroy(formc_direct *direct)
{
    if (!direct)
        return;
    formc_fallback_drop(&direct->factors);
    formc_pool pool = direct->pool;
    formc_pool_free(&pool);
}

formc_direct_findings formc_direct_get_findings(const formc_direct *direct)
{
    const formc_factor *const factor = direct->factors.factor;
    return (formc_direct_findings){factor ? factor->name : "none",
                                   direct->factorisations,
                                   direct->condition,
                                   direct->rows,
                                   direct->columns,
                                   direct->solution};
}

/* Sets the residual of the solution, and returns its size against that of the terms in it. */
static double backward_error(formc_direct *d)
{
    const formc_sparse *const a = &d->a;
    double residuals = 0;
    double terms = 0;
    const double largest = formc_vector_max(a->rows, d->solution);
    const double unit = largest > DBL_MIN ? 1 / largest : 1;
#pragma omp parallel for num_threads(d->threads) reduction(+ : residuals, terms)
    for (formc_index i = 0; i < a->rows; i++) {
        double sum = d->right[i];
        double bound = fabs(sum);
        for (formc_offset e = a->starts[i]; e < a->starts[i + 1]; e++) {
            const double term = a->values[e] * d->solution[a->indices[e]];
            sum -= term;
            bound += fabs(term);
        }
        d->residual[i] = sum;
        /* A dense row would outweigh all the others, and its sum has a larger rounding error. */
        const double weight = unit / (double)(a->starts[i + 1] - a->starts[i] + 1);
        residuals += (weight * sum) * (weight * sum);
        terms += (weight * bound) * (weight * bound);
    }
    return residuals == 0 ? 0 : sqrt(residuals / terms);
}

static formc_status apply_inverse(formc_direct *d, formc_factor *factor, bool transposed,
                                  const double *b, double *x, formc_error *err)
{
    const formc_library_threads before = formc_libraries_enter(d->threads);
    const formc_status status = factor->solve(factor, transposed, b, x, err);
    formc_libraries_leave(before);
    return status;
}

static formc_status factorise_with(formc_direct *d, formc_fallback *factors, const formc_sparse *a,
                                   formc_error *err)
{
    const formc_library_threads before = formc_libraries_enter(d->threads);
    const formc_status status = formc_fallback_factorise(factors, a, d->structure.symmetric, err);
    formc_libraries_leave(before);
    return status;
}

/* Leaves y in `right`, with the norm 1, and z = inv(A) y in `solution`. */
static formc_status iterate_inverse(formc_direct *d, formc_factor *factor, formc_error *err)
{
    formc_vector_random(d->a.rows, 0, d->solution);
    FORMC_TRY(apply_inverse(d, factor, true, d->solution, d->right, err));
    formc_vector_normalise(d->a.rows, d->right);
    return apply_inverse(d, factor, false, d->right, d->solution, err);
}

static double estimate_condition(formc_direct *d)
{
    const formc_index n = d->a.rows;
    formc_vector_normalise(n, d->solution);
    formc_sparse_multiply(&d->a, d->solution, d->residual, d->threads);
    const double singular_value = fabs(formc_vector_dot(n, d->right, d->residual));
    formc_vector_zero(n, d->residual);
    formc_sparse_bound_add(&d->a, 1, d->solution, d->residual);
    /* The errors of a row's terms do not all add up, which matters where it is dense. */
    for (formc_index i = 0; i < n; i++)
        d->residual[i] /= sqrt(1 + (double)(d->a.starts[i + 1] - d->a.starts[i]) / 1024);
    return fmax(1, formc_vector_norm(n, d->residual)) / singular_value;
}

/* Copies the matrix with a small, irregular diagonal added. */
static void perturb(const formc_sparse *a, const double *noise, formc_sparse *copy)
{
    formc_offset next = 0;
    for (formc_index i = 0; i < a->rows; i++) {
        formc_offset e = a->starts[i];
        for (; e < a->starts[i + 1] && a->indices[e] < i; e++, next++) {
            copy->indices[next] = a->indices[e];
            copy->values[next] = a->values[e];
        }
        const bool has_diagonal = e < a->starts[i + 1] && a->indices[e] == i;
        copy->indices[next] = i;
        copy->values[next++] = (has_diagonal ? a->values[e++] : 0) + 1e-12 * (1 + noise[i]);
        for (; e < a->starts[i + 1]; e++, next++) {
            copy->indices[next] = a->indices[e];
            copy->values[next] = a->values[e];
        }
        copy->starts[i + 1] = next;
    }
}

/* After a pivot that is exactly zero there are no factors, so those of a nearby matrix serve. */
static formc_status find_kernel(formc_direct *d, formc_error *err)
{
    const formc_index n = d->a.rows;
    const formc_offset count = formc_sparse_count(&d->a) + n;
    formc_pool pool = {0};
    formc_sparse nearby = {n, n, NULL, NULL, NULL};
    nearby.starts = FORMC_NEW(&pool, formc_offset, n + 1);
    nearby.indices = FORMC_NEW(&pool, formc_index, count);
    nearby.values = FORMC_NEW(&pool, double, count);
    formc_fallback factors = {KINDS, NULL};
    formc_status status = formc_pool_check(&pool, err);
    if (status == FORMC_OK) {
        formc_vector_random(n, 1, d->solution);
        perturb(&d->a, d->solution, &nearby);
        status = factorise_with(d, &factors, &nearby, err);
    }
    if (status == FORMC_OK)
        status = iterate_inverse(d, factors.factor, err);
    formc_fallback_drop(&factors);
    formc_pool_free(&pool);
    return status == FORMC_SINGULAR ? FORMC_OK : status;
}

/* Factorises the equilibrated matrix, with the kind in use or a later one. */
static formc_status factorise_stably(formc_direct *d, formc_error *err)
{
    d->clean_solves = 0;
    formc_status status = factorise_with(d, &d->factors, &d->a, err);
    while (status == FORMC_OK) {
        FORMC_TRY(iterate_inverse(d, d->factors.factor, err));
        const double error = backward_error(d);
        if (error <= UNSTABLE_ERROR || (isfinite(error) && !*d->factors.next))
            break;
        formc_fallback_drop(&d->factors);
        status = factorise_with(d, &d->factors, &d->a, err);
    }
    if (status == FORMC_SINGULAR) {
        d->factors.next = KINDS;
        FORMC_TRY(find_kernel(d, err));
    } else {
        FORMC_TRY(status);
    }
    d->condition = status == FORMC_OK ? estimate_condition(d) : INFINITY;
    if (d->condition < SINGULAR_CONDITION)
        return FORMC_OK;
    return formc_fail(err, FORMC_SINGULAR, "the matrix is singular");
}

formc_status formc_direct_factorise(formc_direct *direct, formc_error *err)
{
    const formc_sparse *const a = direct->given;
    bool is_same = direct->is_factorised;
    direct->is_factorised = false;
    if (a->rows == 0)
        return FORMC_OK;
    FORMC_TRY(formc_equilibrate(a, &direct->structure, direct->rows, direct->columns, err));
    for (formc_index i = 0; i < a->rows; i++) {
        for (formc_offset e = a->starts[i]; e < a->starts[i + 1]; e++) {
            const double value = direct->rows[i] * a->values[e] * direct->columns[a->indices[e]];
            if (!isfinite(value))
                return formc_fail(err, FORMC_NOT_FINITE, "an entry of the matrix is not finite");
            is_same = is_same && value == direct->a.values[e];
            direct->a.values[e] = value;
        }
    }
    if (!is_same)
        FORMC_TRY(factorise_stably(direct, err));
    direct->is_factorised = true;
    direct->factorisations += !is_same;
    return FORMC_OK;
}

static formc_status solve_and_refine(formc_direct *d, double *error, formc_error *err)
{
    formc_factor *const factor = d->factors.factor;
    FORMC_TRY(apply_inverse(d, factor, false, d->right, d->solution, err));
    /* Once stable factors have proved accurate, many time steps save a product each. */
    if (factor->is_stable && d->clean_solves >= SOLVES_TO_TRUST)
        return FORMC_OK;
    *error = backward_error(d);
    d->clean_solves = *error <= SMALL_ERROR ? d->clean_solves + 1 : 0;
    double before = INFINITY;
    for (int k = 0; k < MOST_REFINEMENTS; k++) {
        if (*error <= SMALL_ERROR || !(*error < before / 2))
            break;
        FORMC_TRY(apply_inverse(d, factor, false, d->residual, d->correction, err));
        formc_vector_add(d->a.rows, 1, d->correction, d->solution);
        before = *error;
        *error = backward_error(d);
    }
    return FORMC_OK;
}

formc_status formc_direct_solve(formc_direct *direct, const double *b, double *x, formc_error *err)
{
    const formc_index n = direct->a.rows;
#pragma omp simd
    for (formc_index i = 0; i < n; i++)
        direct->right[i] = direct->rows[i] * b[i];
    /* A right side near the ends of the range of numbers is moved to its middle. */
    const double size = formc_vector_max(n, direct->right);
    if (size == 0) {
        formc_vector_zero(n, x);
        return FORMC_OK;
    }
    const bool is_extreme = isfinite(size) && (size < 1e-30 || size > 1e30);
    const double unit = is_extreme ? ldexp(1, ilogb(fmax(size, DBL_MIN))) : 1;
    if (unit != 1)
        formc_vector_scale(n, 1 / unit, direct->right);
    double error = 0;
    FORMC_TRY(solve_and_refine(direct, &error, err));
#pragma omp simd
    for (formc_index i = 0; i < n; i++)
        x[i] = direct->columns[i] * direct->solution[i] * unit;
    if (!isfinite(formc_vector_max(n, x)))
        return formc_fail(err, FORMC_NOT_FINITE,
                          "the solution is not finite: it is too large for a number");
    if (!(error <= UNSTABLE_ERROR))
        return formc_fail(err, FORMC_NOT_CONVERGED,
                          "the direct solver left a relative residual of %.1e: the system may be "
                          "nearly singular",
                          error);
    return FORMC_OK;
}
