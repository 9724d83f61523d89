#include "linalg/multipliers.h"

#include <math.h>

#include "linalg/vector.h"

typedef struct extended {
    formc_operator base;
    formc_multipliers border;
    formc_operator *core;
    double *solved; /* MC, as [width][size]; only the last of them if the result is definite */
    double *schur, *entries;
    int *pivots;
} extended;

static double row_times(const extended *m, int k, const double *x)
{
    const formc_sparse *const a = m->border.a;
    const formc_index i = m->border.lines[k];
    double sum = 0;
    for (formc_offset e = a->starts[i]; e < a->starts[i + 1]; e++)
        sum += a->values[e] * x[a->indices[e]];
    return sum;
}

static double *solved_column(const extended *m, int k)
{
    return m->solved + (m->border.is_definite ? 0 : (size_t)k * m->base.size);
}

/* It leaves zeros in the lines. */
static formc_status apply_core(const extended *m, const double *b, double *x, formc_error *err)
{
    FORMC_TRY(formc_operator_apply(m->core, b, x, err));
    for (int k = 0; k < m->border.width; k++)
        x[m->border.lines[k]] = 0;
    return FORMC_OK;
}

/* Block elimination, or for a definite result the diagonal blocks alone. */
static formc_status apply(formc_operator *self, const double *b, double *x, formc_error *err)
{
    const extended *const m = (const extended *)self;
    const formc_multipliers *const border = &m->border;
    FORMC_TRY(apply_core(m, b, x, err));
    for (int k = 0; k < border->width; k++)
        m->entries[k] = b[border->lines[k]] - (border->is_definite ? 0 : row_times(m, k, x));
    formc_dense_solve_one(border->width, m->schur, m->pivots, false, m->entries);
    for (int k = 0; k < border->width; k++) {
        if (!border->is_definite)
            formc_vector_add(self->size, -m->entries[k], solved_column(m, k), x);
        x[border->lines[k]] = m->entries[k];
    }
    return FORMC_OK;
}

/* Column k of D - RMC, or else of |diag D| + RMC. `column` is work space. */
static formc_status eliminate(const extended *m, int k, double *column, formc_error *err)
{
    const formc_multipliers *const border = &m->border;
    for (formc_index i = 0; i < m->base.size; i++)
        column[i] = formc_sparse_entry(border->a, i, border->lines[k]);
    FORMC_TRY(apply_core(m, column, solved_column(m, k), err));
    for (int j = 0; j < border->width; j++) {
        const double own = column[border->lines[j]], through = row_times(m, j, solved_column(m, k));
        const double entry = border->is_definite ? (j == k) * fabs(own) + through : own - through;
        m->schur[(size_t)j * border->width + k] = entry;
    }
    return FORMC_OK;
}

formc_status formc_multipliers_extend(formc_workshop *shop, formc_multipliers border,
                                      formc_operator **m, formc_error *err)
{
    const size_t size = (size_t)border.a->rows, width = (size_t)border.width;
    extended *const whole = formc_workshop_add(
        shop, sizeof *whole, (formc_operator){.size = border.a->rows, .apply = apply});
    if (!whole)
        return formc_fail_memory(err);
    whole->border = border;
    whole->core = *m;
    whole->solved = FORMC_NEW(&shop->pool, double, border.is_definite ? size : size *width);
    whole->schur = FORMC_NEW(&shop->pool, double, width *width);
    whole->entries = FORMC_NEW(&shop->pool, double, width);
    whole->pivots = FORMC_NEW(&shop->pool, int, width);
    double *const column = FORMC_NEW(&shop->pool, double, size);
    FORMC_TRY(formc_pool_check(&shop->pool, err));
    for (int k = 0; k < border.width; k++)
        FORMC_TRY(eliminate(whole, k, column, err));
    formc_pool_release(&shop->pool, column);
    if (formc_multipliers_factor(border.width, whole->schur, whole->pivots))
        *m = &whole->base;
    return FORMC_OK;
}
