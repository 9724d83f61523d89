/* Shift and invert: the eigenvalues nearest the shift are the dominant ones, 1/(lambda - shift), of
 * inv(A - shift*B) B. That operator is iterated in the Euclidean product of the equilibrated
 * unknowns, since B need not give an inner product.
 *
 * Nothing that the iteration offers is taken on trust. Each vector is checked, and those that pass
 * are projected out of the operator. Then it is run again from a new start, until it offers nothing
 * nearer. That finds the other copies of a multiple eigenvalue, and the values that one very close
 * to the shift had drowned. */
#include "linalg/eigen.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "linalg/dominant.h"
#include "linalg/vector.h"

enum { SPARE_ROUNDS = 12 };

/* The relative residual that a vector may have. Its eigenvalue's error is about the square. */
static const double RESIDUAL = 1e-6;

/* Below this share of B's size, x'Bx belongs to an infinite eigenvalue. */
static const double LEAST_MASS = 1e-13;

typedef struct eigenpair {
    double value, distance;
    double *x, *bx; /* with x'Bx = sign */
    double sign;
} eigenpair;

/* Vectors are held in the pencil's own units, and divided by `units` for the iteration. */
typedef struct search {
    formc_pool pool;
    const formc_pencil *pencil;
    formc_index n;
    const double *units;
    double near, b_size;
    double residual; /* RESIDUAL, or what the condition of the solves allows */
    double scale;    /* of the operator, so that ARPACK's absolute thresholds play no part */
    FORMC_ARRAY(eigenpair) found;
    double *x, *bx, *image;
} search;

static void deflate(const search *s, double *x)
{
    FORMC_EACH (const eigenpair, pair, s->found)
        formc_vector_add(s->n, -pair->sign * formc_vector_dot(s->n, pair->bx, x), pair->x, x);
}

/* Deflates x, and sets bx and the image. */
static formc_status invert(search *s, formc_error *err)
{
    deflate(s, s->x);
    formc_sparse_multiply(s->pencil->b, s->x, s->bx, s->pencil->threads);
    FORMC_TRY(formc_direct_solve(s->pencil->direct, s->bx, s->image, err));
    deflate(s, s->image);
    return FORMC_OK;
}

static void load(search *s, const double *x)
{
    for (formc_index i = 0; i < s->n; i++)
        s->x[i] = x[i] * s->units[i];
}

static formc_status apply(void *context, const double *x, double *y, formc_error *err)
{
    search *const s = context;
    load(s, x);
    FORMC_TRY(invert(s, err));
    for (formc_index i = 0; i < s->n; i++)
        y[i] = s->image[i] / s->units[i] / s->scale;
    return FORMC_OK;
}

/* The norm of x + factor*y, free of units. */
static double norm_of(const search *s, const double *x, double factor, const double *y)
{
    double sum = 0;
    for (formc_index i = 0; i < s->n; i++)
        sum += pow((x[i] + factor * y[i]) / s->units[i], 2);
    return sqrt(sum);
}

static void move_to_image(search *s)
{
    const double norm = norm_of(s, s->image, 0, s->image);
    formc_vector_copy(s->n, s->image, s->x);
    formc_vector_scale(s->n, norm > 0 ? 1 / norm : 0, s->x);
}

/* A value that rounding cannot tell from zero is zero, so that its root can be taken. */
static double rayleigh_quotient(search *s, double mass)
{
    const formc_pencil *const p = s->pencil;
    formc_sparse_multiply(p->shifted, s->x, s->image, p->threads);
    const double value = p->shift + formc_vector_dot(s->n, s->x, s->image) / mass;
    formc_vector_zero(s->n, s->image);
    formc_sparse_bound_add(p->shifted, 1, s->x, s->image);
    double bound = 0;
    for (formc_index i = 0; i < s->n; i++)
        bound = hypot(bound, s->image[i] * s->units[i]);
    return fabs(value * mass) <= 4 * DBL_EPSILON * bound ? 0 : value;
}

static void keep(search *s, double mass)
{
    eigenpair pair = {.value = rayleigh_quotient(s, mass), .sign = copysign(1, mass)};
    pair.distance = fabs(pair.value - s->near);
    pair.x = formc_pool_copy(&s->pool, s->x, (size_t)s->n, sizeof(double));
    pair.bx = formc_pool_copy(&s->pool, s->bx, (size_t)s->n, sizeof(double));
    if (s->pool.failed)
        return;
    formc_vector_scale(s->n, 1 / sqrt(fabs(mass)), pair.x);
    formc_vector_scale(s->n, 1 / sqrt(fabs(mass)), pair.bx);
    (void)FORMC_PUSH(&s->pool, &s->found, pair);
}

/* Keeps the vector if it is a new eigenvector. One application of the operator first rids it of
 * what belongs to infinite eigenvalues. */
static formc_status examine(search *s, const double *vector, formc_error *err)
{
    load(s, vector);
    const double before = norm_of(s, s->x, 0, s->x);
    FORMC_TRY(invert(s, err));
    if (!(norm_of(s, s->x, 0, s->x) > 1e-4 * before))
        return FORMC_OK;
    move_to_image(s);
    FORMC_TRY(invert(s, err));
    const double mass = formc_vector_dot(s->n, s->x, s->bx);
    if (!(fabs(mass) > LEAST_MASS * s->b_size))
        return FORMC_OK;
    const double theta = formc_vector_dot(s->n, s->image, s->bx) / mass;
    if (theta != 0 && norm_of(s, s->image, -theta, s->x) <= s->residual * fabs(theta))
        keep(s, mass);
    return formc_pool_check(&s->pool, err);
}

static int nearer_first(const void *first, const void *second)
{
    const eigenpair *const a = first;
    const eigenpair *const b = second;
    if (a->distance != b->distance)
        return a->distance < b->distance ? -1 : 1;
    return (a->value > b->value) - (a->value < b->value);
}

static int lower_first(const void *first, const void *second)
{
    const eigenpair *const a = first;
    const eigenpair *const b = second;
    return (a->value > b->value) - (a->value < b->value);
}

/* The pair of greatest magnitude, which is then struck out; or FORMC_NONE. */
static int take_dominant(formc_ritz_pairs *pairs, double *size, bool *is_complex)
{
    int best = FORMC_NONE;
    *size = 0;
    for (int k = 0; k < pairs->count; k++) {
        if (hypot(pairs->real[k], pairs->imaginary[k]) > *size) {
            *size = hypot(pairs->real[k], pairs->imaginary[k]);
            best = k;
        }
    }
    if (best == FORMC_NONE)
        return best;
    *is_complex = fabs(pairs->imaginary[best]) > 1e-4 * *size;
    pairs->real[best] = pairs->imaginary[best] = 0;
    return best;
}

/* Whether an eigenvalue this far from the shift could displace one of the `count` nearest. */
static bool is_of_interest(const search *s, int count, double distance)
{
    if (s->found.count < (size_t)count)
        return true;
    const double slack = fabs(s->pencil->shift - s->near);
    const double farthest = s->found.items[count - 1].distance;
    return distance - slack < farthest - 1e-9 * (farthest + slack) && farthest > 0;
}

typedef enum outcome { FOUND_MORE, NOTHING_NEARER, NOTHING_VALID } outcome;

static formc_status examine_all(search *s, formc_ritz_pairs *pairs, int count, outcome *result,
                                formc_error *err)
{
    const size_t before = s->found.count;
    *result = NOTHING_VALID;
    double largest = 0;
    for (int taken = 0;; taken++) {
        double size = 0;
        bool is_complex = false;
        const int k = take_dominant(pairs, &size, &is_complex);
        largest = fmax(largest, size);
        if (k == FORMC_NONE || size < 1e-9 * largest)
            break;
        if (!is_of_interest(s, count, 1 / (size * s->scale))) {
            *result = taken == 0 ? NOTHING_NEARER : NOTHING_VALID;
            break;
        }
        if (!is_complex)
            FORMC_TRY(examine(s, pairs->vectors + (size_t)k * (size_t)s->n, err));
        if (s->found.count > 1)
            qsort(s->found.items, s->found.count, sizeof(eigenpair), nearer_first);
    }
    if (s->found.count > before)
        *result = FOUND_MORE;
    return FORMC_OK;
}

/* Sets the operator's scale from a few steps of the power method, and tells whether anything is
 * left of it but infinite eigenvalues. */
static formc_status measure(search *s, uint64_t seed, bool *is_spent, formc_error *err)
{
    formc_vector_random(s->n, seed, s->image);
    load(s, s->image);
    for (int k = 0; k < 4; k++) {
        if (k > 0)
            move_to_image(s);
        FORMC_TRY(invert(s, err));
    }
    s->scale = norm_of(s, s->image, 0, s->image);
    *is_spent = s->found.count == (size_t)s->n || !(s->scale > LEAST_MASS * s->b_size);
    return FORMC_OK;
}

static formc_status run_round(search *s, int count, uint64_t round, outcome *result,
                              formc_error *err)
{
    bool is_spent = false;
    FORMC_TRY(measure(s, 2 * round, &is_spent, err));
    if (is_spent) {
        *result = NOTHING_NEARER;
        return FORMC_OK;
    }
    const int missing = count - (int)s->found.count;
    const formc_linear_map map = {s->n, apply, s};
    formc_pool pool = {0};
    formc_ritz_pairs pairs;
    formc_status status =
        formc_dominant_pairs(&pool, &map, missing > 0 ? missing : 1, 2 * round + 1, &pairs, err);
    if (status == FORMC_OK)
        status = examine_all(s, &pairs, count, result, err);
    formc_pool_free(&pool);
    return status;
}

static formc_status run_rounds(search *s, int count, formc_error *err)
{
    outcome result = FOUND_MORE;
    for (int round = 0; result == FOUND_MORE && round < 2 * count + SPARE_ROUNDS; round++)
        FORMC_TRY(run_round(s, count, (uint64_t)round, &result, err));
    if (s->found.count < (size_t)count && result == NOTHING_NEARER)
        return formc_fail(err, FORMC_BAD_INPUT,
                          "%d eigenvalues are asked for, but the discrete problem has only %zu "
                          "finite ones: ask for fewer, or refine the mesh",
                          count, s->found.count);
    if (result != NOTHING_NEARER)
        return formc_fail(
            err, FORMC_NOT_CONVERGED,
            "only %zu real, finite eigenvalues could be confirmed, and others may lie "
            "nearer: check that one side of the problem is semidefinite, ask for "
            "fewer, or change 'near'",
            s->found.count);
    return FORMC_OK;
}

double formc_scaled_size(const formc_sparse *a, const double *units)
{
    double size = 0;
    for (formc_index i = 0; i < a->rows; i++)
        for (formc_offset e = a->starts[i]; e < a->starts[i + 1]; e++)
            size = fmax(size, fabs(units[i] * a->values[e] * units[a->indices[e]]));
    return size;
}

/* Of an eigenvector's two signs, takes the one with which its large entries are mostly positive. */
static void orient(const search *s, double *x)
{
    double sum = 0;
    for (formc_index i = 0; i < s->n; i++)
        sum += x[i] / s->units[i] * fabs(x[i] / s->units[i]);
    formc_vector_scale(s->n, copysign(1, sum), x);
}

formc_status formc_nearest_eigenvalues(const formc_pencil *pencil, double near, int count,
                                       double *values, double *first, formc_error *err)
{
    const formc_direct_findings findings = formc_direct_get_findings(pencil->direct);
    search s = {.pencil = pencil, .n = pencil->b->rows, .units = findings.columns, .near = near};
    s.b_size = formc_scaled_size(pencil->b, s.units);
    s.residual = fmin(1e-3, fmax(RESIDUAL, findings.condition * DBL_EPSILON / 100));
    s.x = FORMC_NEW(&s.pool, double, s.n);
    s.bx = FORMC_NEW(&s.pool, double, s.n);
    s.image = FORMC_NEW(&s.pool, double, s.n);
    formc_status status = formc_pool_check(&s.pool, err);
    if (status == FORMC_OK)
        status = run_rounds(&s, count, err);
    if (status == FORMC_OK && s.found.items) {
        qsort(s.found.items, (size_t)count, sizeof(eigenpair), lower_first);
        for (int k = 0; k < count; k++)
            values[k] = s.found.items[k].value;
        formc_vector_copy(s.n, s.found.items[0].x, first);
        orient(&s, first);
    }
    formc_pool_free(&s.pool);
    return status;
}
