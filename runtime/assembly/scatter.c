/* At low degree these loops are most of the cost of assembly. Each is written once, and called with
 * constants for the common sizes, so that the compiler unrolls it with fixed displacements.
 *
 * On many machines, virtual ones above all, a load waits until the address of every earlier store
 * is known. An index that is loaded between two stores then costs its whole latency, three times
 * the work itself. So indices are loaded in groups, ahead of the stores that they lead to. */
#include "assembly/scatter.h"

enum { GROUP = 8, LARGEST_SMALL = 10, STRIP = FORMC_MAX_CHUNK * LARGEST_SMALL };

/* Keeps the compiler from moving the load of an index down to its use. */
FORMC_SPECIALISED size_t loaded(size_t index)
{
    __asm__ volatile("" : "+r"(index));
    return index;
}

/* The same pointer, which the compiler no longer knows to be so. Reading through one and writing
 * through the other saves gcc an instruction in five, with which it would form the common address.
 */
FORMC_SPECIALISED const double *twin_of(const double *pointer)
{
    __asm__("" : "+r"(pointer));
    return pointer;
}

/* to[c] = from[c] + values[c][0] for each c below `width`. */
FORMC_SPECIALISED void add_node(double *to, const double *from, const double *values, int width,
                                size_t lanes)
{
    int c = 0;
#pragma GCC unroll 3
    for (; c + 1 < width; c += 2)
        *(formc_pair *)&to[c] = *(const formc_pair *)&from[c] +
                                (formc_pair){values[c * lanes], values[(c + 1) * lanes]};
    if (c < width)
        to[c] = from[c] + values[c * lanes];
}

/* A list of nodes, or of places in a row. */
typedef struct list {
    const void *items;
    int item_size;
    int width; /* of each node */
    size_t lanes;
} list;

FORMC_SPECIALISED size_t item_at(list l, size_t k)
{
    if (l.item_size == 1)
        return ((const uint8_t *)l.items)[k];
    return l.item_size == 2 ? ((const uint16_t *)l.items)[k] : ((const uint32_t *)l.items)[k];
}

FORMC_SPECIALISED void add_group(list l, size_t first, size_t count, const double *values,
                                 double *target)
{
    const double *const twin = twin_of(target);
    size_t offsets[LARGEST_SMALL] = {0};
#pragma GCC unroll 10
    for (size_t k = 0; k < count; k++)
        offsets[k] = loaded(item_at(l, first + k) * l.width);
#pragma GCC unroll 10
    for (size_t k = 0; k < count; k++)
        add_node(target + offsets[k], twin + offsets[k], values + (first + k) * l.width * l.lanes,
                 l.width, l.lanes);
}

/* Adds one lane's values to the nodes of the list. */
FORMC_SPECIALISED void add_list(list l, size_t count, const double *values, double *target)
{
    size_t k = 0;
    for (; k + GROUP <= count; k += GROUP)
        add_group(l, k, GROUP, values, target);
    if (count & 4)
        add_group(l, k, 4, values, target);
    if (count & 2)
        add_group(l, k + (count & 4), 2, values, target);
    if (count & 1)
        add_group(l, count - 1, 1, values, target);
}

/* ---- Vectors ---- */

FORMC_SPECIALISED void add_vectors(formc_layout test, formc_local local, const formc_range *owned,
                                   double *vector, int width)
{
    const size_t lanes = (size_t)local.lanes;
    for (int batch = 0; batch < local.batch_count; batch++) {
        const int count = local.heads[batch].count;
        for (int lane = 0; lane < count; lane++) {
            const formc_index *const nodes =
                formc_layout_nodes(&test, &local.cells[batch * lanes + lane]);
            const list l = {nodes, sizeof *nodes, width, lanes};
            const double *const values = local.values + batch * local.stride + lane;
            if (!owned)
                add_list(l, (size_t)test.count, values, vector);
            for (int i = 0; owned && i < test.count; i++)
                if (formc_range_holds(*owned, nodes[i]))
                    add_group(l, (size_t)i, 1, values, vector);
        }
    }
}

FORMC_SPECIALISED void add_owned_vectors(formc_layout test, formc_local local, double *vector,
                                         int lanes)
{
    local.lanes = lanes;
    if (test.width == 1 && test.count == 3) {
        test.count = 3;
        add_vectors(test, local, NULL, vector, 1);
    } else if (test.width == 1 && test.count == 4) {
        test.count = 4;
        add_vectors(test, local, NULL, vector, 1);
    } else if (test.width == 1 && test.count == 6) {
        test.count = 6;
        add_vectors(test, local, NULL, vector, 1);
    } else if (test.width == 1) {
        add_vectors(test, local, NULL, vector, 1);
    } else if (test.width == 3) {
        add_vectors(test, local, NULL, vector, 3);
    } else {
        add_vectors(test, local, NULL, vector, test.width);
    }
}

void formc_scatter_vector(const formc_layout *test, const formc_local *local,
                          const formc_range *owned, double *vector)
{
    if (owned)
        add_vectors(*test, *local, owned, vector, test->width);
    else if (local->lanes == 8)
        add_owned_vectors(*test, *local, vector, 8);
    else if (local->lanes == 4)
        add_owned_vectors(*test, *local, vector, 4);
    else
        add_owned_vectors(*test, *local, vector, local->lanes);
}

/* ---- Matrices ---- */

/* Where the first rows of some test nodes of some lanes start: rows[slot][node]. It is NULL for
 * those that are not to be added. */
FORMC_SPECIALISED void find_rows(const formc_block *block, const formc_range *owned,
                                 formc_sparse matrix, formc_range slots, formc_range locals,
                                 double **rows)
{
    for (formc_index slot = slots.begin; slot < slots.end; slot++) {
        const formc_index *const nodes =
            formc_layout_nodes(&block->test, &block->local.cells[slot]);
#pragma GCC unroll 4
        for (formc_index i = locals.begin; i < locals.end; i++)
            *rows++ = !owned || formc_range_holds(*owned, nodes[i])
                          ? matrix.values + matrix.starts[(size_t)nodes[i] * block->test.width]
                          : NULL;
    }
}

/* Small scalar matrices go cell by cell. */
FORMC_SPECIALISED void add_small(formc_block block, const formc_range *owned, formc_sparse matrix,
                                 size_t size, double **rows)
{
    const size_t lanes = (size_t)block.local.lanes, slots = block.local.batch_count * lanes;
    const size_t step = block.ahead.size / slots;
    block.test.count = (int)size;
    block.test.width = 1;
    find_rows(&block, owned, matrix, (formc_range){0, (formc_index)slots},
              (formc_range){0, (formc_index)size}, rows);
    for (int batch = 0; batch < block.local.batch_count; batch++) {
        const int count = block.local.heads[batch].count;
        for (int lane = 0; lane < count; lane++) {
            const size_t slot = batch * lanes + lane;
            const double *const values = block.local.values + batch * block.local.stride + lane;
#pragma GCC unroll 4
            for (size_t i = 0; i < size; i++) {
                const list l = {(const uint8_t *)block.places + (slot * size + i) * size, 1, 1,
                                lanes};
                if (i == 0 || size > 4)
                    __builtin_prefetch(block.ahead.start + slot * step + i * (step / size), 1);
                if (!owned || rows[slot * size + i])
                    add_group(l, 0, size, values + i * size * lanes, rows[slot * size + i]);
            }
        }
    }
}

/* All rows of a node have it. */
FORMC_SPECIALISED size_t row_length(const formc_block *block, formc_sparse matrix, size_t slot,
                                    size_t i)
{
    const size_t node = (size_t)formc_layout_nodes(&block->test, &block->local.cells[slot])[i];
    const formc_offset *const start = matrix.starts + node * block->test.width;
    return (size_t)(start[1] - start[0]);
}

/* The rows of some test nodes of one batch. */
FORMC_SPECIALISED void add_strip(formc_block *block, const formc_range *owned, formc_sparse matrix,
                                 int batch, formc_range strip, double **rows)
{
    const size_t lanes = (size_t)block->local.lanes, height = (size_t)block->test.width;
    const size_t count = (size_t)block->trial.count, size = (size_t)block->place_size;
    const size_t nodes = (size_t)(strip.end - strip.begin), first = batch * lanes;
    const size_t step = block->ahead.size, cell_step = block->test.count * count * size;
    const size_t lane_count = block->local.heads[batch].count;
    find_rows(block, owned, matrix,
              (formc_range){(formc_index)first, (formc_index)(first + lane_count)}, strip, rows);
    for (size_t k = 0; k < nodes; k++) {
        const size_t i = strip.begin + k;
        const char *places = (const char *)block->places + first * cell_step + i * count * size;
        const double *const values =
            block->local.values + batch * block->local.stride + i * height * block->row_stride;
        for (size_t lane = 0; lane < lane_count; lane++, places += cell_step) {
            double *const row = rows[lane * nodes + k];
            if (owned && !row)
                continue;
            const list l = {places, (int)size, block->trial.width, lanes};
            const size_t length = height == 1 ? 0 : row_length(block, matrix, first + lane, i);
            for (size_t a = 0; a < height; a++) {
                __builtin_prefetch(block->ahead.start, 1);
                block->ahead.start += step;
                add_list(l, count, values + a * block->row_stride + lane, row + a * length);
            }
        }
    }
}

/* The sizes of a block that its innermost loops depend on. */
typedef struct shape {
    int height;       /* of a test node */
    int count, width; /* of the trial nodes */
    int place_size;
} shape;

/* The others go row by row, so that each line of the kernel's result is fetched once. */
FORMC_SPECIALISED void add_large(formc_block block, const formc_range *owned, formc_sparse matrix,
                                 shape s, double **rows)
{
    block.test.width = s.height;
    block.trial.count = s.count;
    block.trial.width = s.width;
    block.place_size = s.place_size;
    block.ahead.size /=
        formc_layout_size(&block.test) * block.local.batch_count * block.local.lanes;
    for (int batch = 0; batch < block.local.batch_count; batch++) {
        for (int i = 0; i < block.test.count; i += STRIP) {
            const int end = i + STRIP < block.test.count ? i + STRIP : block.test.count;
            add_strip(&block, owned, matrix, batch, (formc_range){i, end}, rows);
        }
    }
}

/* The size of a block for add_small, or 0. */
static int small_size(const formc_block *block)
{
    const int size = block->test.count;
    const bool is_square = block->trial.count == size && block->test.width == 1 &&
                           block->trial.width == 1 && block->place_size == 1 &&
                           block->row_stride == (size_t)size * block->local.lanes;
    return is_square && (size == 3 || size == 4 || size == 6 || size == 10) ? size : 0;
}

static shape shape_of(const formc_block *block)
{
    return (shape){block->test.width, block->trial.count, block->trial.width, block->place_size};
}

FORMC_SPECIALISED void add_owned_matrices(formc_block block, formc_sparse matrix, int lanes,
                                          double **rows)
{
    const int small = small_size(&block);
    const shape s = shape_of(&block);
    const int square = s.height == s.width && s.place_size == 1 ? s.width : 0;
    block.local.lanes = lanes;
    if (small == 3)
        add_small(block, NULL, matrix, 3, rows);
    else if (small == 4)
        add_small(block, NULL, matrix, 4, rows);
    else if (small == 6)
        add_small(block, NULL, matrix, 6, rows);
    else if (small == 10)
        add_small(block, NULL, matrix, 10, rows);
    else if (s.place_size == 1 && s.count == 1)
        add_large(block, NULL, matrix, (shape){s.height, 1, s.width, 1}, rows);
    else if (square == 1 && s.count == 20)
        add_large(block, NULL, matrix, (shape){1, 20, 1, 1}, rows);
    else if (square == 1)
        add_large(block, NULL, matrix, (shape){1, s.count, 1, 1}, rows);
    else if (square == 2)
        add_large(block, NULL, matrix, (shape){2, s.count, 2, 1}, rows);
    else if (square == 3)
        add_large(block, NULL, matrix, (shape){3, s.count, 3, 1}, rows);
    else if (s.height == 1 && s.width == 1 && s.place_size == 2)
        add_large(block, NULL, matrix, (shape){1, s.count, 1, 2}, rows);
    else
        add_large(block, NULL, matrix, s, rows);
}

void formc_scatter_matrix(const formc_block *block, const formc_range *owned,
                          const formc_sparse *matrix)
{
    double *rows[STRIP * FORMC_MAX_LANES];
    if (owned && small_size(block))
        add_small(*block, owned, *matrix, (size_t)small_size(block), rows);
    else if (owned && block->trial.width == 3 && block->place_size == 1)
        add_large(*block, owned, *matrix, (shape){block->test.width, block->trial.count, 3, 1},
                  rows);
    else if (owned && block->trial.width == 1 && block->place_size == 1)
        add_large(*block, owned, *matrix, (shape){block->test.width, block->trial.count, 1, 1},
                  rows);
    else if (owned)
        add_large(*block, owned, *matrix, shape_of(block), rows);
    else if (block->local.lanes == 8)
        add_owned_matrices(*block, *matrix, 8, rows);
    else if (block->local.lanes == 4)
        add_owned_matrices(*block, *matrix, 4, rows);
    else
        add_owned_matrices(*block, *matrix, block->local.lanes, rows);
}
