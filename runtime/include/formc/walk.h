/* Gathering and scattering inside a generated kernel's own loop over the cells. With every size a
 * constant, a small element's values go from the mesh to the matrix without leaving the registers.
 * Applications do not need this header. */
#ifndef FORMC_WALK_H
#define FORMC_WALK_H

#include "formc/contract.h"

/* Long straight-line code spills fewer registers if gcc orders it with them in mind. */
#if !defined(__clang__) && __GNUC__ >= 12 && defined(__OPTIMIZE__) && !defined(__SANITIZE_ADDRESS__)
#define FORMC_SCHEDULED __attribute__((optimize("schedule-insns", "sched-pressure")))
#else
#define FORMC_SCHEDULED
#endif

/* Up to this many values a cell, the loops are written out. */
enum { FORMC_FEW = 20 };

/* A cell's functions come in runs with consecutive numbers, such as those on an edge of a simplex.
 * There are counts[0] runs of lengths[0], then counts[1] of lengths[1], and so on. */
enum { FORMC_RUN_KINDS = 4 };
typedef struct formc_runs {
    int counts[FORMC_RUN_KINDS], lengths[FORMC_RUN_KINDS];
} formc_runs;

FORMC_INLINE int formc_function_count(const formc_runs runs)
{
    return runs.counts[0] * runs.lengths[0] + runs.counts[1] * runs.lengths[1] +
           runs.counts[2] * runs.lengths[2] + runs.counts[3] * runs.lengths[3];
}

typedef double formc_two __attribute__((vector_size(16), aligned(8), may_alias));

/* The cell's list is hidden from gcc, which would keep a separate index for each i on the stack. */
FORMC_INLINE const int32_t *formc_functions_of(const int32_t *functions, int count, int32_t cell)
{
    const int32_t *list = functions + (size_t)(uint32_t)cell * (size_t)count;
    __asm__("" : "+r"(list));
    return list;
}

#if FORMC_LANES == 4 && defined(__has_builtin)
#if __has_builtin(__builtin_shufflevector)
#define FORMC_FETCHES_PAIRS

FORMC_INLINE formc_lanes formc_load_pairs(const double *low, const double *high)
{
    return __builtin_shufflevector(*(const formc_two *)low, *(const formc_two *)high, 0, 1, 2, 3);
}
#endif
#endif

/* The values of `length` functions from the i-th on, which follow each other in the global array.
 */
FORMC_INLINE void formc_fetch_run(const int count, const int copies, formc_nodal from,
                                  const int32_t *cells, int i, const int length,
                                  formc_lanes *values)
{
    const double *node[FORMC_LANES];
    FORMC_UNROLL
    for (int lane = 0; lane < FORMC_LANES; lane++)
        node[lane] =
            from.values +
            (size_t)(uint32_t)formc_functions_of(from.functions, count, cells[lane])[i] * copies;
    int c = 0;
#ifdef FORMC_FETCHES_PAIRS
    /* Two neighbouring values are loaded as one, and sorted by two shuffles. */
    FORMC_UNROLL
    for (; c + 2 <= length * copies; c += 2) {
        const formc_lanes even = formc_load_pairs(node[0] + c, node[2] + c);
        const formc_lanes odd = formc_load_pairs(node[1] + c, node[3] + c);
        values[i * copies + c] = __builtin_shufflevector(even, odd, 0, 4, 2, 6);
        values[i * copies + c + 1] = __builtin_shufflevector(even, odd, 1, 5, 3, 7);
    }
#endif
    FORMC_UNROLL
    for (; c < length * copies; c++) {
        formc_lanes value = {0};
        FORMC_UNROLL
        for (int lane = 0; lane < FORMC_LANES; lane++)
            value[lane] = node[lane][c];
        values[i * copies + c] = value;
    }
}

/* values[function][copy] of the cells of a batch. */
FORMC_INLINE void formc_fetch(const formc_runs runs, const int copies, formc_nodal from,
                              const int32_t *cells, formc_lanes *values)
{
    const int count = formc_function_count(runs);
    FORMC_UNROLL
    for (int d = 0, i = 0; d < FORMC_RUN_KINDS; i += runs.counts[d] * runs.lengths[d], d++) {
        const int length = runs.lengths[d];
        if (count * copies <= FORMC_FEW) {
            FORMC_UNROLL
            for (int k = 0; k < runs.counts[d]; k++)
                formc_fetch_run(count, copies, from, cells, i + k * length, length, values);
        } else {
            for (int k = 0; k < runs.counts[d]; k++)
                formc_fetch_run(count, copies, from, cells, i + k * length, length, values);
        }
    }
}

/* The largest double is unchanged by adding a value to it, unless that is not finite or is near
 * overflow. Four such sums hide the delay of an addition. */
typedef struct formc_watch {
    formc_lanes sums[4];
} formc_watch;

FORMC_INLINE formc_watch formc_watch_start(void)
{
    const formc_lanes largest = formc_splat(__DBL_MAX__);
    return (formc_watch){{largest, largest, largest, largest}};
}

FORMC_INLINE void formc_watch_values(const int count, const formc_lanes *values, formc_watch *watch)
{
    const int written_out = count > FORMC_FEW ? count % 4 : count;
    int k = 0;
    for (; k < count - written_out; k += 4) {
        FORMC_UNROLL
        for (int s = 0; s < 4; s++)
            watch->sums[s] += values[k + s];
    }
    FORMC_UNROLL
    for (int s = 0; s < written_out; s++)
        watch->sums[s % 2] += values[k + s];
}

FORMC_INLINE int formc_watch_is_calm(formc_watch watch)
{
    const formc_mask calm = (watch.sums[0] == __DBL_MAX__) & (watch.sums[1] == __DBL_MAX__) &
                            (watch.sums[2] == __DBL_MAX__) & (watch.sums[3] == __DBL_MAX__);
    int all = 1;
    for (int lane = 0; lane < FORMC_LANES; lane++)
        all &= calm[lane] != 0;
    return all;
}

/* An element tensor's extents: functions, and the copies of each. A vector has one column. */
typedef struct formc_extents {
    int rows, row_copies, columns, column_copies;
    formc_runs runs; /* of the test functions of a vector, or the trial functions of a matrix */
    int is_mirrored; /* the matrix is scalar, and it and all that is added to it are symmetric */
} formc_extents;

/* The same pointer, which the compiler no longer knows to be so. Reading through one and writing
 * through the other saves gcc the instruction with which it would form the common address. */
FORMC_INLINE const double *formc_twin(const double *pointer)
{
    __asm__("" : "+r"(pointer));
    return pointer;
}

/* to[c] += values[c][lane] for each c below `length`, two at a time. */
FORMC_INLINE void formc_add_run(double *to, const double *old, size_t place, const int length,
                                const formc_lanes *values, int lane)
{
    int c = 0;
    FORMC_UNROLL
    for (; c + 2 <= length; c += 2)
        *(formc_two *)(to + place + c) = *(const formc_two *)(old + place + c) +
                                         (formc_two){values[c][lane], values[c + 1][lane]};
    if (c < length)
        to[place + c] = old[place + c] + values[c][lane];
}

/* One lane's values go to a vector, by its cell's `functions`, or to a row, by `places`. */
FORMC_INLINE void formc_add_runs(const formc_runs runs, const int copies, const int is_row,
                                 double *to, const int32_t *functions, const unsigned char *places,
                                 const formc_lanes *values, int lane)
{
    const double *const old = formc_twin(to);
    FORMC_UNROLL
    for (int d = 0, i = 0; d < FORMC_RUN_KINDS; i += runs.counts[d] * runs.lengths[d], d++) {
        _Pragma("GCC unroll 20") for (int k = 0; k < runs.counts[d]; k++)
        {
            const int j = i + k * runs.lengths[d];
            const size_t place = is_row ? places[j] : (uint32_t)functions[j];
            formc_add_run(to, old, place * copies, runs.lengths[d] * copies, values + j * copies,
                          lane);
        }
    }
}

/* Each sum is formed once, and stored on both sides of the diagonal. */
FORMC_INLINE void formc_add_mirrored(const int count, const formc_walk *walk,
                                     const int32_t *functions, const unsigned char *places,
                                     const formc_lanes *result, int lane)
{
    double *rows[FORMC_FEW];
    FORMC_UNROLL
    for (int i = 0; i < count; i++)
        rows[i] = walk->target + walk->starts[(uint32_t)functions[i]];
    FORMC_UNROLL
    for (int i = 0; i < count; i++) {
        const double *const old = formc_twin(rows[i]);
        FORMC_UNROLL
        for (int j = 0; j <= i; j++) {
            const size_t place = places[i * count + j];
            const double sum = old[place] + result[i * count + j][lane];
            rows[i][place] = sum;
            if (j < i)
                rows[j][places[j * count + i]] = sum;
        }
    }
}

/* The rows of one lane's test function i. */
FORMC_INLINE void formc_add_rows(const formc_extents n, const formc_walk *walk,
                                 const int32_t *functions, const unsigned char *places, int i,
                                 const formc_lanes *result, int lane)
{
    const size_t row = (size_t)(uint32_t)functions[i] * n.row_copies;
    FORMC_UNROLL
    for (int a = 0; a < n.row_copies; a++)
        formc_add_runs(n.runs, n.column_copies, 1, walk->target + walk->starts[row + a], 0,
                       places + i * n.columns,
                       result + (i * n.row_copies + a) * n.columns * n.column_copies, lane);
}

FORMC_INLINE void formc_add_cell(const formc_extents n, const int is_matrix, const formc_walk *walk,
                                 int slot, const formc_lanes *result, int lane)
{
    const int32_t *const functions =
        formc_functions_of(walk->test_functions, n.rows, walk->cells[slot]);
    if (!is_matrix) {
        formc_add_runs(n.runs, n.row_copies, 0, walk->target, functions, 0, result, lane);
        return;
    }
    const unsigned char *const places = walk->places + (size_t)slot * n.rows * n.columns;
    if (n.is_mirrored) {
        formc_add_mirrored(n.rows, walk, functions, places, result, lane);
    } else if (n.rows * n.row_copies * n.columns * n.column_copies <= FORMC_FEW) {
        FORMC_UNROLL
        for (int i = 0; i < n.rows; i++)
            formc_add_rows(n, walk, functions, places, i, result, lane);
    } else {
        for (int i = 0; i < n.rows; i++)
            formc_add_rows(n, walk, functions, places, i, result, lane);
    }
}

/* For a short batch, or one with rows that are not ours. The order of the additions is the same. */
FORMC_INLINE void formc_add_with_care(const formc_extents n, const int is_matrix,
                                      const formc_walk *walk, int first, const formc_lanes *result)
{
    for (int slot = first; slot < first + FORMC_LANES && slot < walk->cell_count; slot++) {
        const int32_t *const functions =
            formc_functions_of(walk->test_functions, n.rows, walk->cells[slot]);
        for (int i = 0; i < n.rows; i++) {
            if (functions[i] < walk->own_begin || functions[i] >= walk->own_end)
                continue;
            if (is_matrix)
                formc_add_rows(n, walk, functions, walk->places + (size_t)slot * n.rows * n.columns,
                               i, result, slot - first);
            else
                formc_add_run(walk->target, walk->target, (size_t)functions[i] * n.row_copies,
                              n.row_copies, result + i * n.row_copies, slot - first);
        }
    }
}

/* Adds the results of the batch that starts at cell `first` of the walk. */
FORMC_INLINE void formc_add_batch(const formc_extents n, const int is_matrix,
                                  const formc_walk *walk, const formc_walk *original, int first,
                                  const formc_lanes *result)
{
    const int size = n.rows * n.row_copies * n.columns * n.column_copies;
    if (__builtin_expect(!walk->owns_all || first + FORMC_LANES > walk->cell_count, 0)) {
        /* Neither our copy of the walk nor a small result may have its address taken. */
        formc_lanes spare[FORMC_FEW];
        if (size <= FORMC_FEW) {
            FORMC_UNROLL
            for (int k = 0; k < size; k++)
                spare[k] = result[k];
        }
        formc_add_with_care(n, is_matrix, original, first, size <= FORMC_FEW ? spare : result);
    } else if (size <= FORMC_FEW) {
        FORMC_UNROLL
        for (int lane = 0; lane < FORMC_LANES; lane++)
            formc_add_cell(n, is_matrix, walk, first + lane, result, lane);
    } else {
        for (int lane = 0; lane < FORMC_LANES; lane++)
            formc_add_cell(n, is_matrix, walk, first + lane, result, lane);
    }
}

/* Asks for this batch's share of the memory that will soon be written. */
FORMC_INLINE void formc_look_ahead(const formc_walk *walk, int first)
{
    const char *const start = walk->ahead + (size_t)(first / FORMC_LANES) * walk->ahead_step;
    for (size_t offset = 0; offset < walk->ahead_step; offset += 64)
        __builtin_prefetch(start + offset, 1);
}

#endif
