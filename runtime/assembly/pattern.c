/* The pattern is found row by row, from the list of the cells and facets that touch each test node.
 * Nothing is ever searched for, so a dense row costs no more than its length to place. */
#include "assembly/pattern.h"

#include <string.h>

#include "linalg/sort.h"

/* A test node's appearance in a batch. */
typedef struct incidence {
    uint32_t slot;      /* batch*lanes + lane */
    uint32_t view : 17; /* 2*pass + test side */
    uint32_t local : 15;
} incidence;

enum { MAX_PASSES = 1 << 16, MAX_LOCAL = 1 << 15 };

typedef struct builder {
    const formc_schedule *schedule;
    formc_pool scratch;
    size_t *first; /* [test node + 1], into `incidences` */
    incidence *incidences;
    formc_offset *starts; /* [test node + 1], into `columns` */
    FORMC_ARRAY(formc_index) columns;
    formc_index *marks; /* [trial node] */
    formc_offset longest;
} builder;

/* ---- Who touches each test node ---- */

static bool has_rows(const formc_pass *pass, int side)
{
    return formc_pass_couples(pass, side, 0) || formc_pass_couples(pass, side, 1);
}

/* Advances next[node] for each incidence, and records it there if there is a list. */
static void visit_side(const formc_schedule *schedule, int view, size_t *next, incidence *list)
{
    const formc_pass *const pass = &schedule->passes[view / 2];
    const formc_layout test = schedule->test;
    for (size_t batch = 0; batch < pass->batch_count; batch++) {
        for (int lane = 0; lane < pass->heads[batch].count; lane++) {
            const size_t slot = batch * (size_t)schedule->lanes + (size_t)lane;
            const formc_index *const nodes =
                formc_layout_nodes(&test, &pass->cells[view % 2][slot]);
            for (int i = 0; i < test.count; i++) {
                const size_t place = next[nodes[i]]++;
                if (list)
                    list[place] = (incidence){(uint32_t)slot, (uint32_t)view, (uint32_t)i};
            }
        }
    }
}

static void visit_incidences(const formc_schedule *schedule, size_t *next, incidence *list)
{
    for (int p = 0; p < schedule->pass_count; p++)
        for (int side = 0; side < schedule->passes[p].sides; side++)
            if (has_rows(&schedule->passes[p], side))
                visit_side(schedule, 2 * p + side, next, list);
}

/* A counting sort. The counts stand two ahead, so that filling leaves the starts in their place. */
static bool list_incidences(builder *b)
{
    const size_t count = (size_t)b->schedule->test.node_count;
    b->first = FORMC_NEW(&b->scratch, size_t, count + 2);
    if (!b->first)
        return false;
    visit_incidences(b->schedule, b->first + 2, NULL);
    for (size_t node = 0; node < count; node++)
        b->first[node + 2] += b->first[node + 1];
    b->incidences = FORMC_NEW(&b->scratch, incidence, b->first[count + 1]);
    if (b->incidences)
        visit_incidences(b->schedule, b->first + 1, b->incidences);
    return b->incidences != NULL;
}

/* ---- The columns of each row ---- */

/* Nodes on one edge, face or cell have the same columns. */
static bool is_like_previous(const builder *b, formc_index row)
{
    const size_t count = b->first[row + 1] - b->first[row];
    if (row == 0 || count != b->first[row] - b->first[row - 1])
        return false;
    const incidence *const own = b->incidences + b->first[row], *const previous = own - count;
    for (size_t k = 0; k < count; k++)
        if (own[k].slot != previous[k].slot || own[k].view != previous[k].view)
            return false;
    return true;
}

/* Lists the row's trial nodes, each once. It may write one item past them. */
static size_t collect(const builder *b, formc_index row, formc_index *restrict columns)
{
    const formc_layout trial = b->schedule->trial;
    formc_index *restrict const marks = b->marks;
    size_t count = 0;
    for (size_t k = b->first[row]; k < b->first[row + 1]; k++) {
        const incidence at = b->incidences[k];
        const formc_pass *const pass = &b->schedule->passes[at.view / 2];
        for (int side = 0; side < pass->sides; side++) {
            if (!formc_pass_couples(pass, at.view % 2, side))
                continue;
            const formc_index *const nodes =
                formc_layout_nodes(&trial, &pass->cells[side][at.slot]);
            for (int j = 0; j < trial.count; j++) {
                const formc_index node = nodes[j];
                columns[count] = node;
                count += marks[node] != row + 1;
                marks[node] = row + 1;
            }
        }
    }
    return count;
}

static bool list_columns(builder *b, formc_pool *pool)
{
    const formc_layout *const trial = &b->schedule->trial;
    for (formc_index row = 0; row < b->schedule->test.node_count; row++) {
        const size_t most = (b->first[row + 1] - b->first[row]) * 2 * (size_t)trial->count;
        const size_t room = most < (size_t)trial->node_count ? most : (size_t)trial->node_count;
        if (!FORMC_RESERVE(pool, &b->columns, b->columns.count + 2 * room + 1))
            return false;
        formc_index *const columns = b->columns.items + b->columns.count;
        size_t count;
        if (is_like_previous(b, row)) {
            count = (size_t)(b->starts[row] - b->starts[row - 1]);
            memcpy(columns, columns - count, count * sizeof *columns);
        } else {
            count = collect(b, row, columns);
            formc_sort_indices(columns, count, columns + count);
        }
        b->columns.count += count;
        b->starts[row + 1] = (formc_offset)b->columns.count;
        b->longest = (formc_offset)count > b->longest ? (formc_offset)count : b->longest;
    }
    return true;
}

/* ---- The scatter map ---- */

static void allocate_places(formc_pool *pool, const formc_schedule *schedule,
                            formc_pattern *pattern)
{
    const size_t size = (size_t)schedule->test.count * (size_t)schedule->trial.count *
                        (size_t)schedule->lanes * (size_t)pattern->place_size;
    pattern->places = FORMC_NEW(pool, formc_places, schedule->pass_count);
    for (int p = 0; pattern->places && p < schedule->pass_count; p++) {
        const formc_pass *const pass = &schedule->passes[p];
        for (int s = 0; s < pass->sides; s++)
            for (int t = 0; t < pass->sides; t++)
                if (formc_pass_couples(pass, s, t))
                    pattern->places[p].blocks[s][t] =
                        formc_pool_array(pool, pass->batch_count, size);
    }
}

/* The marks hold the place of each trial node in the incidence's row. */
FORMC_SPECIALISED void place_incidence(const builder *b, const formc_places *places, incidence at,
                                       int size)
{
    const formc_layout trial = b->schedule->trial;
    const formc_pass *const pass = &b->schedule->passes[at.view / 2];
    const formc_index *const marks = b->marks;
    const size_t first = ((size_t)at.slot * b->schedule->test.count + at.local) * trial.count;
    for (int side = 0; side < pass->sides; side++) {
        void *const block = places[at.view / 2].blocks[at.view % 2][side];
        if (!block)
            continue;
        const formc_index *const nodes = formc_layout_nodes(&trial, &pass->cells[side][at.slot]);
#pragma GCC unroll 4
        for (int j = 0; j < trial.count; j++) {
            if (size == 1)
                ((uint8_t *)block)[first + j] = (uint8_t)marks[nodes[j]];
            else if (size == 2)
                ((uint16_t *)block)[first + j] = (uint16_t)marks[nodes[j]];
            else
                ((uint32_t *)block)[first + j] = (uint32_t)marks[nodes[j]];
        }
    }
}

/* Two test nodes of one cell with the same columns have the same places. */
static void copy_places(const builder *b, const formc_pattern *pattern, incidence from,
                        incidence to)
{
    const size_t length = (size_t)b->schedule->trial.count * (size_t)pattern->place_size;
    const size_t first = (size_t)to.slot * b->schedule->test.count;
    for (int side = 0; side < 2; side++) {
        char *const block = pattern->places[to.view / 2].blocks[to.view % 2][side];
        if (block)
            memcpy(block + (first + to.local) * length, block + (first + from.local) * length,
                   length);
    }
}

static void place_row(const builder *b, const formc_pattern *pattern, formc_index row)
{
    const formc_index *const columns = b->columns.items + b->starts[row];
    formc_index *const marks = b->marks;
    for (formc_index k = 0, count = (formc_index)(b->starts[row + 1] - b->starts[row]); k < count;
         k++)
        marks[columns[k]] = k;
    for (size_t k = b->first[row]; k < b->first[row + 1]; k++) {
        if (pattern->place_size == 1)
            place_incidence(b, pattern->places, b->incidences[k], 1);
        else if (pattern->place_size == 2)
            place_incidence(b, pattern->places, b->incidences[k], 2);
        else
            place_incidence(b, pattern->places, b->incidences[k], 4);
    }
}

static void fill_places(const builder *b, const formc_pattern *pattern)
{
    for (formc_index row = 0; row < b->schedule->test.node_count; row++) {
        const size_t count = b->first[row + 1] - b->first[row];
        if (!is_like_previous(b, row))
            place_row(b, pattern, row);
        else
            for (size_t k = b->first[row]; k < b->first[row + 1]; k++)
                copy_places(b, pattern, b->incidences[k - count], b->incidences[k]);
    }
}

/* ---- From nodes to unknowns ---- */

static void expand(const builder *b, const formc_sparse *matrix)
{
    const int height = b->schedule->test.width, width = b->schedule->trial.width;
    formc_offset *start = matrix->starts;
    for (formc_index node = 0; node < b->schedule->test.node_count; node++) {
        formc_index *const row = matrix->indices + *start, *next = row;
        for (formc_offset e = b->starts[node], end = b->starts[node + 1]; e < end; e++)
            for (formc_index c = 0, first = b->columns.items[e] * width; c < width; c++)
                *next++ = first + c;
        const ptrdiff_t length = next - row;
        for (int a = 0; a < height; a++, start++) {
            if (a > 0)
                memcpy(row + a * length, row, (size_t)length * sizeof *row);
            start[1] = start[0] + length;
        }
    }
}

static void make_matrix(const builder *b, formc_pool *pool, formc_sparse *matrix)
{
    const formc_layout *const test = &b->schedule->test, *const trial = &b->schedule->trial;
    const size_t block = (size_t)test->width * (size_t)trial->width;
    matrix->rows = test->node_count * test->width;
    matrix->columns = trial->node_count * trial->width;
    matrix->values = formc_pool_array(pool, b->columns.count, block * sizeof(double));
    if (block == 1) {
        matrix->starts = b->starts;
        matrix->indices =
            formc_pool_resize(pool, b->columns.items, b->columns.count, sizeof(formc_index));
        return;
    }
    matrix->starts = FORMC_NEW(pool, formc_offset, (size_t)matrix->rows + 1);
    matrix->indices = formc_pool_array(pool, b->columns.count, block * sizeof(formc_index));
    if (!pool->failed)
        expand(b, matrix);
    formc_pool_release(pool, b->starts);
    formc_pool_release(pool, b->columns.items);
}

static bool is_countable(const formc_schedule *schedule)
{
    for (int p = 0; p < schedule->pass_count; p++)
        if (schedule->passes[p].batch_count > UINT32_MAX / (size_t)schedule->lanes)
            return false;
    return schedule->pass_count <= MAX_PASSES && schedule->test.count <= MAX_LOCAL;
}

formc_status formc_pattern_create(formc_pool *pool, const formc_schedule *schedule,
                                  formc_pattern *pattern, formc_error *err)
{
    if (!is_countable(schedule))
        return formc_fail_memory(err);
    builder b = {.schedule = schedule};
    b.starts = FORMC_NEW(pool, formc_offset, (size_t)schedule->test.node_count + 1);
    b.marks = FORMC_NEW(&b.scratch, formc_index, schedule->trial.node_count);
    bool done = b.starts && b.marks && list_incidences(&b) && list_columns(&b, pool);
    if (done) {
        pattern->place_size = b.longest <= UINT8_MAX + 1 ? 1 : b.longest <= UINT16_MAX + 1 ? 2 : 4;
        allocate_places(pool, schedule, pattern);
        done = !pool->failed;
    }
    if (done)
        fill_places(&b, pattern);
    formc_pool_free(&b.scratch);
    if (!done)
        return formc_fail_memory(err);
    make_matrix(&b, pool, &pattern->matrix);
    return formc_pool_check(pool, err);
}

formc_span formc_pattern_ahead(const formc_pattern *pattern, const formc_schedule *schedule,
                               const formc_chunk *chunk)
{
    const formc_chunk *const last = &schedule->chunks[schedule->chunk_count - 1];
    const formc_chunk *next = chunk;
    while (next < last && next - chunk < FORMC_MAX_CHUNK && next->reach == chunk->reach)
        next++;
    const formc_offset begin = pattern->matrix.starts[(size_t)chunk->reach * schedule->test.width];
    const formc_offset end = pattern->matrix.starts[(size_t)next->reach * schedule->test.width];
    return (formc_span){(const char *)(pattern->matrix.values + begin),
                        (size_t)(end - begin) * sizeof(double)};
}
