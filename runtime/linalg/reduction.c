#include "linalg/reduction.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* The terms of one row of P. */
typedef struct terms {
    formc_index count;
    const formc_index *unknowns; /* free ones, by their full numbers */
    const double *weights;
} terms;

static inline terms terms_of(const formc_reduction *p, const formc_index *unknown)
{
    static const double one = 1;
    if (p->places[*unknown] >= 0)
        return (terms){1, unknown, &one};
    const formc_index *const start = p->starts + ~p->places[*unknown];
    if (start[0] == start[1])
        return (terms){0, NULL, NULL};
    return (terms){start[1] - start[0], p->masters + start[0], p->weights + start[0]};
}

void formc_reduction_number(formc_pool *pool, formc_reduction *p, const formc_index *fixed,
                            formc_index count)
{
    p->places = FORMC_NEW(pool, formc_index, p->size);
    p->free_count = p->size - count;
    for (formc_index i = 0, k = 0; p->places && i < p->size; i++) {
        const bool is_fixed = k < count && fixed[k] == i;
        p->places[i] = is_fixed ? ~k : i - k;
        k += is_fixed;
    }
}

void formc_restrict_add(const formc_reduction *p, double factor, const double *full,
                        double *reduced)
{
    for (formc_index i = 0; i < p->size; i++) {
        if (p->places[i] >= 0) {
            reduced[p->places[i]] += factor * full[i];
            continue;
        }
        const terms row = terms_of(p, &i);
        for (formc_index k = 0; k < row.count; k++)
            reduced[p->places[row.unknowns[k]]] += factor * row.weights[k] * full[i];
    }
}

void formc_extend_add(const formc_reduction *p, const double *reduced, double *full)
{
    for (formc_index i = 0; i < p->size; i++) {
        if (p->places[i] >= 0) {
            full[i] += reduced[p->places[i]];
            continue;
        }
        const terms row = terms_of(p, &i);
        for (formc_index k = 0; k < row.count; k++)
            full[i] += row.weights[k] * reduced[p->places[row.unknowns[k]]];
    }
}

/* Adds to room[row] as many entries as the tile can bring to each row. */
static void count_entries(const formc_tile *tile, formc_offset *room)
{
    const formc_sparse *const a = tile->a;
    for (formc_index i = 0; i < a->rows; i++) {
        formc_offset count = 0;
        for (formc_offset e = a->starts[i]; e < a->starts[i + 1]; e++)
            count += terms_of(tile->columns, &a->indices[e]).count;
        const terms row = terms_of(tile->rows, &i);
        for (formc_index k = 0; k < row.count; k++)
            room[tile->first_row + tile->rows->places[row.unknowns[k]]] += count;
    }
}

/* Keeps list[*length] ascending and without repeats. *near is where the last one went. */
static inline void insert(formc_index *list, formc_index *length, formc_index *near,
                          formc_index column)
{
    formc_index at = *near;
    while (at < *length && list[at] < column)
        at++;
    while (at > 0 && list[at - 1] >= column)
        at--;
    *near = at + 1;
    if (at < *length && list[at] == column)
        return;
    if (at < *length)
        memmove(list + at + 1, list + at, (size_t)(*length - at) * sizeof *list);
    list[at] = column;
    ++*length;
}

static void insert_entries(const formc_tile *tile, formc_sparse *sum, formc_index *lengths)
{
    const formc_sparse *const a = tile->a;
    for (formc_index i = 0; i < a->rows; i++) {
        const terms rows = terms_of(tile->rows, &i);
        for (formc_index r = 0; r < rows.count; r++) {
            const formc_index row = tile->first_row + tile->rows->places[rows.unknowns[r]];
            formc_index near = lengths[row];
            for (formc_offset e = a->starts[i]; e < a->starts[i + 1]; e++) {
                const terms columns = terms_of(tile->columns, &a->indices[e]);
                for (formc_index c = 0; c < columns.count; c++)
                    insert(sum->indices + sum->starts[row], &lengths[row], &near,
                           tile->first_column + tile->columns->places[columns.unknowns[c]]);
            }
        }
    }
}

static void close_gaps(formc_sparse *sum, const formc_index *lengths)
{
    formc_offset next = 0;
    for (formc_index i = 0; i < sum->rows; i++) {
        memmove(sum->indices + next, sum->indices + sum->starts[i],
                (size_t)lengths[i] * sizeof *sum->indices);
        sum->starts[i] = next;
        next += lengths[i];
    }
    sum->starts[sum->rows] = next;
}

formc_status formc_tiles_pattern(formc_pool *pool, const formc_tile *tiles, size_t count,
                                 formc_index size, formc_sparse *sum, formc_error *err)
{
    *sum = (formc_sparse){size, size, FORMC_NEW(pool, formc_offset, (size_t)size + 1), NULL, NULL};
    formc_index *const lengths = FORMC_NEW(pool, formc_index, size);
    FORMC_TRY(formc_pool_check(pool, err));
    for (size_t k = 0; k < count; k++)
        count_entries(&tiles[k], sum->starts + 1);
    for (formc_index i = 0; i < size; i++)
        sum->starts[i + 1] += sum->starts[i];
    sum->indices = FORMC_NEW(pool, formc_index, formc_sparse_count(sum));
    FORMC_TRY(formc_pool_check(pool, err));
    for (size_t k = 0; k < count; k++)
        insert_entries(&tiles[k], sum, lengths);
    close_gaps(sum, lengths);
    formc_pool_release(pool, lengths);
    const size_t entries = (size_t)formc_sparse_count(sum);
    sum->indices = formc_pool_resize(pool, sum->indices, entries, sizeof *sum->indices);
    sum->values = FORMC_NEW(pool, double, entries);
    return formc_pool_check(pool, err);
}

/* Whether the fixed columns hold all of row i but rounding errors. */
static bool leaves_only_noise(const formc_tile *tile, formc_index i)
{
    const formc_sparse *const a = tile->a;
    double largest[2] = {0, 0}; /* of the entries that go, and of those that stay */
    for (formc_offset e = a->starts[i]; e < a->starts[i + 1]; e++) {
        const bool stays = terms_of(tile->columns, &a->indices[e]).count > 0;
        if (fabs(a->values[e]) > largest[stays])
            largest[stays] = fabs(a->values[e]);
    }
    return largest[1] < 32 * DBL_EPSILON * largest[0];
}

static void add_row(const formc_tile *tile, formc_index i, double factor, formc_sparse *sum,
                    formc_index row)
{
    const formc_sparse *const a = tile->a;
    formc_offset at = sum->starts[row];
    for (formc_offset e = a->starts[i]; e < a->starts[i + 1]; e++) {
        const terms columns = terms_of(tile->columns, &a->indices[e]);
        for (formc_index c = 0; c < columns.count; c++) {
            const formc_index column =
                tile->first_column + tile->columns->places[columns.unknowns[c]];
            if (at == sum->starts[row + 1] || sum->indices[at] != column)
                at = formc_sparse_find(sum, row, column);
            sum->values[at++] += factor * columns.weights[c] * a->values[e];
        }
    }
}

void formc_tile_add(const formc_tile *tile, double factor, formc_sparse *sum)
{
    for (formc_index i = 0; i < tile->a->rows; i++) {
        const terms rows = terms_of(tile->rows, &i);
        if (rows.count == 0 || leaves_only_noise(tile, i))
            continue;
        for (formc_index r = 0; r < rows.count; r++)
            add_row(tile, i, factor * rows.weights[r], sum,
                    tile->first_row + tile->rows->places[rows.unknowns[r]]);
    }
}
