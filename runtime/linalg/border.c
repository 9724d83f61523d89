/* A few dense rows and columns, such as those of a `Real` unknown, would make a sparse
 * factorisation take quadratic time. They are set aside as the border of
 *
 *     [ K  C ]
 *     [ R  D ]
 *
 * which is solved with the factors of K and of the small Schur complement D - R inv(K) C.
 *
 * A multiplier is often there because the rest is singular, with a kernel that resembles its
 * column. So each takes an unknown with it, at which its column is large: that pins the kernel. */
#include <math.h>

#include "base/format.h"
#include "element/dense.h"
#include "linalg/factor.h"
#include "linalg/vector.h"

enum { MOST_DENSE_LINES = 32, MOST_BORDER = 2 * MOST_DENSE_LINES };

typedef struct bordered {
    formc_factor base;
    formc_pool pool;
    const formc_sparse *a;
    bool symmetric;
    int width;           /* of the border */
    formc_index *places; /* [a->rows]: its index in K, or ~k for line k of the border */
    formc_sparse core;   /* K */
    formc_fallback core_factors;
    double *columns, *rows; /* C and R, as [width][core.rows] */
    double *solved;         /* inv(K) C */
    double schur[MOST_BORDER * MOST_BORDER];
    int pivots[MOST_BORDER];
    double *work[2];
    char name[80];
} bordered;

/* Lists the dense lines, unless there are too many. */
static int find_dense_lines(const formc_sparse *a, formc_index *lengths, formc_index *lines)
{
    const double mean = (double)formc_sparse_count(a) / a->rows;
    const double dense = fmax(3 * sqrt(a->rows), 8 * mean);
    for (formc_offset e = 0; e < formc_sparse_count(a); e++)
        lengths[a->indices[e]]++;
    int count = 0;
    for (formc_index i = 0; i < a->rows; i++) {
        if (lengths[i] <= dense && (double)(a->starts[i + 1] - a->starts[i]) <= dense)
            continue;
        if (count == MOST_DENSE_LINES)
            return 0;
        lines[count++] = i;
    }
    return count;
}

/* Chooses the pinned unknowns as the pivots of an elimination on the dense columns, so that
 * several multipliers pin independent modes. `columns` is work space, [count][a->rows]. */
static void pin(bordered *f, const formc_index *lines, int count, double *columns)
{
    const formc_index n = f->a->rows;
    for (int k = 0; k < count; k++)
        for (formc_index i = 0; i < n; i++)
            columns[(size_t)k * n + i] =
                f->places[i] < 0 ? 0 : formc_sparse_entry(f->a, i, lines[k]);
    for (int k = 0; k < count; k++) {
        const double *const column = columns + (size_t)k * n;
        formc_index pivot = FORMC_NONE;
        for (formc_index i = 0; i < n; i++)
            if (f->places[i] >= 0 && fabs(column[i]) > (pivot < 0 ? 0 : fabs(column[pivot])))
                pivot = i;
        if (pivot == FORMC_NONE)
            continue;
        f->places[pivot] = ~f->width++;
        for (int later = k + 1; later < count; later++) {
            double *const other = columns + (size_t)later * n;
            formc_vector_add(n, -other[pivot] / column[pivot], column, other);
        }
    }
}

static void choose_border(bordered *f)
{
    const formc_index n = f->a->rows;
    formc_index lines[MOST_DENSE_LINES];
    formc_index *const lengths = FORMC_NEW(&f->pool, formc_index, n);
    const int count = lengths ? find_dense_lines(f->a, lengths, lines) : 0;
    formc_pool_release(&f->pool, lengths);
    if (count == 0)
        return;
    f->places = FORMC_NEW(&f->pool, formc_index, n);
    double *const columns = FORMC_NEW(&f->pool, double, (size_t)count *n);
    if (f->pool.failed)
        return;
    for (int k = 0; k < count; k++)
        f->places[lines[k]] = ~f->width++;
    pin(f, lines, count, columns);
    formc_pool_release(&f->pool, columns);
    for (formc_index i = 0; i < n; i++)
        if (f->places[i] >= 0)
            f->places[i] = f->core.rows++;
    f->core.columns = f->core.rows;
}

static void allocate(bordered *f)
{
    const size_t n = (size_t)f->core.rows;
    f->core.starts = FORMC_NEW(&f->pool, formc_offset, n + 1);
    f->core.indices = FORMC_NEW(&f->pool, formc_index, formc_sparse_count(f->a));
    f->core.values = FORMC_NEW(&f->pool, double, formc_sparse_count(f->a));
    f->columns = FORMC_NEW(&f->pool, double, n * f->width);
    f->rows = FORMC_NEW(&f->pool, double, n * f->width);
    f->solved = FORMC_NEW(&f->pool, double, n * f->width);
    f->work[0] = FORMC_NEW(&f->pool, double, n);
    f->work[1] = FORMC_NEW(&f->pool, double, n);
}

static double *line_of(const bordered *f, double *lines, int k)
{
    return lines + (size_t)k * f->core.rows;
}

/* Deals the matrix's entries out to K, C, R and D. */
static void split(bordered *f)
{
    const formc_sparse *const a = f->a;
    formc_vector_zero(f->width * f->width, f->schur);
    formc_offset next = 0;
    for (formc_index i = 0; i < a->rows; i++) {
        const formc_index row = f->places[i];
        for (formc_offset e = a->starts[i]; e < a->starts[i + 1]; e++) {
            const formc_index column = f->places[a->indices[e]];
            if (row >= 0 && column >= 0) {
                f->core.indices[next] = column;
                f->core.values[next++] = a->values[e];
            } else if (row >= 0) {
                line_of(f, f->columns, ~column)[row] = a->values[e];
            } else if (column >= 0) {
                line_of(f, f->rows, ~row)[column] = a->values[e];
            } else {
                f->schur[~row * f->width + ~column] = a->values[e];
            }
        }
        if (row >= 0)
            f->core.starts[row + 1] = next;
    }
}

static formc_status factorise(formc_factor *factor, formc_error *err)
{
    bordered *const f = (bordered *)factor;
    split(f);
    FORMC_TRY(formc_fallback_factorise(&f->core_factors, &f->core, f->symmetric, err));
    formc_factor *const core = f->core_factors.factor;
    formc_format(f->name, sizeof f->name, "%s with a dense border", core->name);
    for (int k = 0; k < f->width; k++) {
        double *const solved = line_of(f, f->solved, k);
        FORMC_TRY(core->solve(core, false, line_of(f, f->columns, k), solved, err));
        for (int row = 0; row < f->width; row++)
            f->schur[row * f->width + k] -=
                formc_vector_dot(f->core.rows, line_of(f, f->rows, row), solved);
    }
    return formc_dense_factor(f->width, f->schur, f->pivots) ? FORMC_OK : FORMC_SINGULAR;
}

/* From the two parts of b, in work[0] and `border`, to those of x, in work[1] and `border`. */
static formc_status solve_parts(bordered *f, bool transposed, double *border, formc_error *err)
{
    formc_factor *const core = f->core_factors.factor;
    const formc_index n = f->core.rows;
    double *const b = f->work[0];
    double *const x = f->work[1];
    if (!transposed)
        FORMC_TRY(core->solve(core, false, b, x, err));
    for (int k = 0; k < f->width; k++)
        border[k] -= transposed ? formc_vector_dot(n, line_of(f, f->solved, k), b)
                                : formc_vector_dot(n, line_of(f, f->rows, k), x);
    formc_dense_solve_one(f->width, f->schur, f->pivots, transposed, border);
    for (int k = 0; k < f->width; k++)
        formc_vector_add(n, -border[k], line_of(f, transposed ? f->rows : f->solved, k),
                         transposed ? b : x);
    return transposed ? core->solve(core, true, b, x, err) : FORMC_OK;
}

static formc_status solve(formc_factor *factor, bool transposed, const double *b, double *x,
                          formc_error *err)
{
    bordered *const f = (bordered *)factor;
    double border[MOST_BORDER] = {0};
    for (formc_index i = 0; i < f->a->rows; i++)
        *(f->places[i] < 0 ? &border[~f->places[i]] : &f->work[0][f->places[i]]) = b[i];
    FORMC_TRY(solve_parts(f, transposed, border, err));
    for (formc_index i = 0; i < f->a->rows; i++)
        x[i] = f->places[i] < 0 ? border[~f->places[i]] : f->work[1][f->places[i]];
    return FORMC_OK;
}

static void destroy(formc_factor *factor)
{
    bordered *const f = (bordered *)factor;
    formc_fallback_drop(&f->core_factors);
    formc_pool pool = f->pool;
    formc_pool_free(&pool);
}

formc_status formc_factor_bordered(const formc_sparse *a, bool symmetric, formc_factor **factor,
                                   formc_error *err)
{
    static formc_factor_maker *const core_kinds[] = {formc_factor_cholesky, formc_factor_lu, NULL};
    *factor = NULL;
    formc_pool pool = {0};
    bordered *const f = FORMC_NEW(&pool, bordered, 1);
    if (!f)
        return formc_fail_memory(err);
    f->base = (formc_factor){f->name, factorise, solve, destroy, false};
    f->pool = pool;
    f->a = a;
    f->symmetric = symmetric;
    f->core_factors.next = core_kinds;
    choose_border(f);
    if (f->core.rows > 0)
        allocate(f);
    const formc_status status = formc_pool_check(&f->pool, err);
    if (status == FORMC_OK && f->core.rows > 0)
        *factor = &f->base;
    else
        destroy(&f->base);
    return status;
}
