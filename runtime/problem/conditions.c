/* Essential conditions for an application that solves its own systems.
 *
 * With the constraints written as Cu = g and u = P y + g, the system Au = b is replaced by
 *
 *     (P'AP + s C'C) u = P'(b - Ag) + s C'g,
 *
 * where P'AP has zeros in the fixed rows and columns, and s is of the size of A's diagonal. */
#include <math.h>

#include "linalg/vector.h"
#include "problem/names.h"
#include "problem/statements.h"
#include "problem/system.h"

/* Leaves the constraints in the instance, and the rest of the side in the pool. */
static formc_status constrain(formc_instance *instance, const char *unknown, formc_pool *pool,
                              formc_side *side, formc_error *err)
{
    int statement = 0;
    int place = 0;
    FORMC_TRY(formc_processes_refuse(formc_processes_of(instance),
                                     "an application's own use of the conditions", err));
    FORMC_TRY(formc_look_up_unknown(instance->state.module, unknown, &statement, &place, err));
    instance->epoch += instance->state.module->extern_count > 0;
    FORMC_TRY(formc_refresh(instance, INT32_MAX, err));
    formc_status status = formc_constrain_unknown(
        instance, instance->state.module->statements[statement]->problem, place, pool, side, err);
    if (status == FORMC_OK)
        status = formc_side_impose(instance, side, NULL, err);
    formc_constraints_destroy(&instance->conditions);
    instance->conditions = side->constraints;
    return status;
}

formc_status formc_get_conditions(formc_instance *instance, const char *unknown,
                                  formc_conditions_view *view, formc_error *err)
{
    FORMC_REQUIRE(instance);
    FORMC_REQUIRE(view);
    formc_pool pool = {0};
    formc_side side = {0};
    const formc_status status = constrain(instance, unknown, &pool, &side, err);
    formc_pool_free(&pool);
    const formc_constraints *const c = &instance->conditions;
    if (status == FORMC_OK)
        *view = (formc_conditions_view){c->count,  c->fixed,   c->values,
                                        c->starts, c->masters, c->weights};
    return status;
}

/* False if the pattern has no room for it. */
static bool add_entry(formc_sparse *a, formc_index row, formc_index column, double value)
{
    const formc_offset entry = formc_sparse_find(a, row, column);
    if (entry != FORMC_NONE)
        a->values[entry] += value;
    return entry != FORMC_NONE || value == 0;
}

/* A = AP and b = b - Ag */
static bool eliminate_columns(const formc_side *side, formc_sparse *a, double *b)
{
    const formc_constraints *const c = &side->constraints;
    bool fits = true;
    for (formc_index i = 0; i < a->rows; i++) {
        for (formc_offset e = a->starts[i]; e < a->starts[i + 1]; e++) {
            const formc_index k = ~side->reduction.places[a->indices[e]];
            if (k < 0)
                continue;
            b[i] -= a->values[e] * c->values[k];
            for (formc_index m = c->starts[k]; m < c->starts[k + 1]; m++)
                fits &= add_entry(a, i, c->masters[m], c->weights[m] * a->values[e]);
            a->values[e] = 0;
        }
    }
    return fits;
}

/* Moves the row of constraint k to its masters, and adds its part of s C'C and s C'g. */
static bool eliminate_row(const formc_constraints *c, formc_index k, double s, formc_sparse *a,
                          double *b)
{
    const formc_index i = c->fixed[k];
    bool fits = true;
    for (formc_index m = c->starts[k]; m < c->starts[k + 1]; m++) {
        for (formc_offset e = a->starts[i]; e < a->starts[i + 1]; e++)
            fits &= add_entry(a, c->masters[m], a->indices[e], c->weights[m] * a->values[e]);
        b[c->masters[m]] += c->weights[m] * (b[i] - s * c->values[k]);
    }
    for (formc_offset e = a->starts[i]; e < a->starts[i + 1]; e++)
        a->values[e] = 0;
    b[i] = s * c->values[k];
    fits &= add_entry(a, i, i, s);
    for (formc_index m = c->starts[k]; m < c->starts[k + 1]; m++) {
        fits &= add_entry(a, i, c->masters[m], -s * c->weights[m]);
        fits &= add_entry(a, c->masters[m], i, -s * c->weights[m]);
        for (formc_index n = c->starts[k]; n < c->starts[k + 1]; n++)
            fits &= add_entry(a, c->masters[m], c->masters[n], s * c->weights[m] * c->weights[n]);
    }
    return fits;
}

static formc_status eliminate(const formc_side *side, formc_pool *pool, formc_sparse *a, double *b,
                              formc_error *err)
{
    const formc_constraints *const c = &side->constraints;
    double *const sizes = FORMC_NEW(pool, double, c->count);
    FORMC_TRY(formc_pool_check(pool, err));
    for (formc_index k = 0; k < c->count; k++) {
        const double diagonal = formc_sparse_entry(a, c->fixed[k], c->fixed[k]);
        sizes[k] = diagonal == 0 ? 1 : copysign(ldexp(1, ilogb(diagonal)), diagonal);
    }
    bool fits = eliminate_columns(side, a, b);
    for (formc_index k = 0; k < c->count; k++)
        fits &= eliminate_row(c, k, sizes[k], a, b);
    if (!fits)
        return formc_fail(err, FORMC_BAD_CALL,
                          "the matrix's pattern has no room for the conditions on '%s': its form "
                          "must have an integral over the cells where they hold",
                          side->name);
    return FORMC_OK;
}

formc_status formc_apply_conditions(formc_instance *instance, const char *unknown,
                                    const formc_matrix_view *matrix, double *vector, size_t count,
                                    formc_error *err)
{
    FORMC_REQUIRE(instance);
    FORMC_REQUIRE(matrix);
    FORMC_REQUIRE(matrix->starts);
    FORMC_REQUIRE(matrix->indices);
    FORMC_REQUIRE(matrix->values);
    FORMC_REQUIRE(vector);
    formc_sparse a = {matrix->rows, matrix->columns, (formc_offset *)matrix->starts,
                      (formc_index *)matrix->indices, matrix->values};
    formc_pool pool = {0};
    formc_side side = {0};
    formc_status status = constrain(instance, unknown, &pool, &side, err);
    if (status == FORMC_OK)
        status = formc_check_length(unknown, count, (size_t)side.space->size, err);
    if (status == FORMC_OK && (a.rows != side.space->size || a.columns != a.rows))
        status = formc_fail(err, FORMC_BAD_CALL, "the matrix is %d by %d, but '%s' has %d unknowns",
                            a.rows, a.columns, unknown, side.space->size);
    if (status == FORMC_OK)
        status = eliminate(&side, &pool, &a, vector, err);
    formc_pool_free(&pool);
    return status;
}
