#include "problem/split.h"

#include <float.h>
#include <math.h>

#include "linalg/multipliers.h"
#include "linalg/product.h"
#include "linalg/vector.h"

/* The free unknowns of one column in one stage. */
typedef struct part {
    const formc_side *side;
    formc_index first, size;
    int rank;       /* in the order of elimination */
    bool is_mass;   /* its own block is like a mass matrix */
    bool is_filled; /* elimination adds much to its diagonal */
    bool follows_mass;
    double sign;
} part;

struct formc_split {
    const formc_system *system;
    const formc_sparse *a;
    int count;
    part *parts;    /* as in the system */
    int *order;     /* [rank] */
    double *pivots; /* [row] */
};

bool formc_is_galerkin(const formc_system *system)
{
    bool same = system->row_count == system->column_count;
    for (int k = 0; same && k < system->row_count; k++)
        same = system->rows[k].reduction.places == system->columns[k].reduction.places;
    return same;
}

/* ---- Elimination by diagonals ---- */

static bool holds(const part *p, formc_index i)
{
    return i >= p->first && i < p->first + p->size;
}

static bool is_real(const part *p)
{
    return p->side->space->element->traits.is_global;
}

/* The part of column j, if that is eliminated before `p` and belongs to another unknown. */
static const part *earlier_part(const formc_split *s, const part *p, formc_index j)
{
    const part *q = s->parts;
    while (!holds(q, j))
        q++;
    return q->rank < p->rank && q->side != p->side ? q : NULL;
}

/* A stiffness matrix takes a constant to nearly zero, in all rows but those near the boundary. */
static bool is_like_mass(const formc_split *s, const part *p)
{
    const formc_sparse *const a = s->a;
    if (s->system->is_projection || !formc_has_hierarchy(p->side->space))
        return true;
    double weight = 0;
    for (formc_index i = p->first; s->system->column_count > 1 && holds(p, i); i++) {
        double sum = 0;
        for (formc_offset e = a->starts[i]; e < a->starts[i + 1]; e++)
            sum += holds(p, a->indices[e]) ? a->values[e] : 0;
        weight += fmin(2, fabs(sum) / fmax(fabs(s->pivots[i]), DBL_MIN));
    }
    return weight > p->size / 2.0;
}

/* Takes the part's diagonal, and returns whether there is any. */
static bool examine(const formc_split *s, part *p)
{
    bool has_diagonal = false;
    for (formc_index i = p->first; holds(p, i); i++) {
        s->pivots[i] = formc_sparse_entry(s->a, i, i);
        has_diagonal |= s->pivots[i] != 0;
    }
    p->is_mass = has_diagonal && is_like_mass(s, p);
    return has_diagonal;
}

static double largest_in_row(const formc_sparse *a, formc_index i)
{
    return formc_vector_max((formc_index)(a->starts[i + 1] - a->starts[i]),
                            a->values + a->starts[i]);
}

static void eliminate(const formc_split *s, part *p, double *sizes)
{
    const formc_sparse *const a = s->a;
    double own = 0, added = 0, sum = 0;
    for (formc_index i = p->first; holds(p, i); i++) {
        sizes[i] = fabs(s->pivots[i]);
        own += sizes[i];
        for (formc_offset e = a->starts[i]; p->rank > 0 && e < a->starts[i + 1]; e++) {
            const formc_index j = a->indices[e];
            const part *const q = earlier_part(s, p, j);
            if (!q)
                continue;
            const double term = a->values[e] / s->pivots[j] * formc_sparse_entry(a, j, i);
            s->pivots[i] -= term;
            sizes[i] += fabs(term);
            added += fabs(term);
            p->follows_mass |= q->is_mass;
        }
        if (!(sizes[i] > 0 && isfinite(sizes[i])))
            sizes[i] = largest_in_row(a, i) > 0 ? largest_in_row(a, i) : 1;
        if (s->pivots[i] == 0)
            s->pivots[i] = sizes[i];
        sum += s->pivots[i];
    }
    p->is_filled = added > own / 10;
    p->is_mass &= !p->is_filled;
    p->sign = sum < 0 ? -1 : 1;
}

/* Parts with a diagonal come first, as the file lists them, and `Real` ones last. */
static void order_parts(formc_split *s)
{
    enum { TURNS = 3 };
    for (part *p = s->parts; p < s->parts + s->count; p++) {
        const bool has_diagonal = examine(s, p);
        p->rank = ~(is_real(p) ? 2 : has_diagonal ? 0 : 1);
    }
    for (int turn = 0, rank = 0; turn < TURNS; turn++) {
        for (int k = 0; k < s->count; k++) {
            if (s->parts[k].rank == ~turn) {
                s->order[rank] = k;
                s->parts[k].rank = rank++;
            }
        }
    }
}

formc_status formc_split_create(formc_pool *pool, const formc_system *system, formc_split **split,
                                double *sizes, formc_error *err)
{
    const int count = system->stages * system->column_count;
    formc_split *const s = *split = FORMC_NEW(pool, formc_split, 1);
    if (!s)
        return formc_fail_memory(err);
    *s = (formc_split){system, &system->matrix, .count = count};
    s->parts = FORMC_NEW(pool, part, count);
    s->order = FORMC_NEW(pool, int, count);
    s->pivots = FORMC_NEW(pool, double, system->size);
    FORMC_TRY(formc_pool_check(pool, err));
    for (int k = 0; k < count; k++) {
        const formc_side *const side = &system->columns[k % system->column_count];
        const formc_index first =
            k / system->column_count * system->free_count + side->reduced_offset;
        s->parts[k] = (part){side, first, .size = side->reduction.free_count};
    }
    order_parts(s);
    for (int rank = 0; rank < count; rank++)
        eliminate(s, &s->parts[s->order[rank]], sizes);
    return FORMC_OK;
}

bool formc_split_has_one_sign(const formc_split *split)
{
    for (int k = 1; k < split->count; k++)
        if (split->parts[k].sign != split->parts[0].sign)
            return false;
    return true;
}

/* The part's own block, less what the elimination of mass matrices puts there. */
static formc_status make_block(formc_pool *pool, const formc_split *s, const part *p,
                               formc_sparse *block, formc_error *err)
{
    const formc_sparse *const a = s->a;
    formc_builder builder;
    FORMC_TRY(formc_builder_start(pool, p->size, p->size, &builder, err));
    for (formc_index i = p->first; holds(p, i); i++) {
        for (formc_offset e = a->starts[i]; e < a->starts[i + 1]; e++) {
            const formc_index j = a->indices[e];
            const part *const q = earlier_part(s, p, j);
            if (holds(p, j))
                formc_builder_add(&builder, j - p->first, a->values[e]);
            for (formc_offset f = a->starts[j]; q && q->is_mass && f < a->starts[j + 1]; f++)
                if (holds(p, a->indices[f]))
                    formc_builder_add(&builder, a->indices[f] - p->first,
                                      -a->values[e] / s->pivots[j] * a->values[f]);
        }
        formc_builder_end_row(&builder);
    }
    return formc_builder_finish(&builder, block, err);
}

/* ---- The preconditioner ---- */

typedef struct preconditioner {
    formc_operator base;
    const formc_split *split;
    formc_split_kind kind;
    int threads;
    formc_operator **cycles; /* [part]; NULL where the pivots serve */
    double *work;
} preconditioner;

static formc_status solve_part(const preconditioner *m, int k, const double *b, double *x,
                               formc_error *err)
{
    const part *const p = &m->split->parts[k];
    if (m->cycles[k])
        return formc_operator_apply(m->cycles[k], b + p->first, x + p->first, err);
    for (formc_index i = p->first; holds(p, i); i++)
        x[i] = b[i] / m->split->pivots[i];
    return FORMC_OK;
}

static formc_status apply(formc_operator *self, const double *b, double *x, formc_error *err)
{
    const preconditioner *const m = (const preconditioner *)self;
    const formc_split *const s = m->split;
    if (m->kind == FORMC_SPLIT_TRIANGULAR)
        formc_vector_zero(self->size, x);
    for (int rank = 0; rank < s->count; rank++) {
        const part *const p = &s->parts[s->order[rank]];
        const bool corrects = m->kind == FORMC_SPLIT_TRIANGULAR && rank > 0;
        if (corrects) {
            const formc_sparse rows = {p->size, s->a->columns, s->a->starts + p->first,
                                       s->a->indices, s->a->values};
            formc_vector_copy(p->size, b + p->first, m->work + p->first);
            formc_sparse_multiply_add(&rows, -1, x, m->work + p->first, m->threads);
        }
        FORMC_TRY(solve_part(m, s->order[rank], corrects ? m->work : b, x, err));
        if (m->kind == FORMC_SPLIT_DIAGONAL && p->sign < 0)
            formc_vector_scale(p->size, -1, x + p->first);
    }
    return FORMC_OK;
}

static formc_status prepare_part(formc_workshop *shop, preconditioner *m, int k,
                                 formc_text *description, formc_error *err)
{
    const formc_split *const s = m->split;
    const part *const p = &s->parts[k];
    const formc_space *const space = p->side->space;
    if (s->count > 1)
        formc_text_print(description, "%s'%s': ", p->rank > 0 ? "; " : "", p->side->name);
    const bool is_stiff = p->is_filled ? p->follows_mass : !p->is_mass;
    if (p->size > 0 && formc_has_hierarchy(space) && is_stiff) {
        formc_sparse *const block = FORMC_NEW(&shop->pool, formc_sparse, 1);
        FORMC_TRY(formc_pool_check(&shop->pool, err));
        *block = *s->a;
        if (s->count > 1)
            FORMC_TRY(make_block(&shop->pool, s, p, block, err));
        const formc_grid grid = {space, p->side->reduction.places, s->system->structure.symmetric,
                                 .matrix = block, .is_alone = s->count == 1};
        return formc_hierarchy_create(shop, grid, &m->cycles[k], description, err);
    }
    formc_text_print(description, is_real(p) ? "its Schur complement" : "its diagonal");
    return FORMC_OK;
}

static formc_status add_multipliers(formc_workshop *shop, const preconditioner *m,
                                    formc_operator **result, formc_error *err)
{
    const formc_split *const s = m->split;
    FORMC_ARRAY(formc_index) lines = {0};
    for (const part *p = s->parts; p < s->parts + s->count; p++)
        for (formc_index i = p->first; is_real(p) && holds(p, i); i++)
            (void)FORMC_PUSH(&shop->pool, &lines, i);
    FORMC_TRY(formc_pool_check(&shop->pool, err));
    const formc_multipliers border = {s->a, (int)lines.count, lines.items,
                                      m->kind == FORMC_SPLIT_DIAGONAL};
    return lines.count > 0 ? formc_multipliers_extend(shop, border, result, err) : FORMC_OK;
}

formc_status formc_split_precondition(formc_workshop *shop, const formc_split *split,
                                      formc_split_kind kind, formc_operator **result,
                                      formc_text *description, formc_error *err)
{
    const formc_index size = split->a->rows;
    preconditioner *const m =
        formc_workshop_add(shop, sizeof *m, (formc_operator){.size = size, .apply = apply});
    if (!m)
        return formc_fail_memory(err);
    m->split = split;
    m->kind = kind;
    m->threads = shop->threads;
    m->cycles = FORMC_NEW(&shop->pool, formc_operator *, split->count);
    m->work = FORMC_NEW(&shop->pool, double, split->count > 1 ? size : 0);
    FORMC_TRY(formc_pool_check(&shop->pool, err));
    shop->has_multipliers = is_real(&split->parts[split->order[split->count - 1]]);
    for (int rank = 0; rank < split->count; rank++)
        FORMC_TRY(prepare_part(shop, m, split->order[rank], description, err));
    *result = &m->base;
    return add_multipliers(shop, m, result, err);
}
