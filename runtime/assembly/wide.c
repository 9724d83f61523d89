#include "assembly/wide.h"

#include <float.h>

/* Adding a tame value to the largest double leaves that as it is, so this takes one addition for
 * four values. Several sums hide its delay. */
FORMC_SPECIALISED bool are_tame(const double *values, size_t count)
{
    enum { SUMS = 6, STEP = 4 * SUMS };
    formc_quad sums[SUMS];
#pragma GCC unroll 6
    for (int k = 0; k < SUMS; k++)
        sums[k] = (formc_quad){DBL_MAX, DBL_MAX, DBL_MAX, DBL_MAX};
    size_t i = 0;
    for (; i + STEP <= count; i += STEP) {
#pragma GCC unroll 6
        for (int k = 0; k < SUMS; k++)
            sums[k] += ((const formc_quad *)(values + i))[k];
    }
    for (; i + 4 <= count; i += 4)
        sums[0] += *(const formc_quad *)(values + i);
    for (; i < count; i++)
        sums[0][0] += values[i];
    formc_quad change = {0};
#pragma GCC unroll 6
    for (int k = 0; k < SUMS; k++)
        change += (sums[k] - DBL_MAX) * (sums[k] - DBL_MAX);
    return change[0] + change[1] + change[2] + change[3] == 0;
}

#if defined(__x86_64__) && (defined(__clang__) || __GNUC__ >= 12)

FORMC_WITH_AVX static bool are_tame_with_avx(const double *values, size_t count)
{
    return are_tame(values, count);
}

bool formc_are_tame(const double *values, size_t count)
{
    return FORMC_HAS_AVX ? are_tame_with_avx(values, count) : are_tame(values, count);
}

/* One row of each of four cells, from values[column][lane]. Cells may share a row, so they are
 * added one after another. */
FORMC_SPECIALISED void add_four_rows(const double *values, size_t width, size_t lanes,
                                     double *const rows[4])
{
    size_t c = 0;
#pragma GCC unroll 2
    for (; c + 4 <= width; c += 4) {
#pragma GCC unroll 2
        for (size_t lane = 0; lane < 4; lane += 2) {
            const double *const at = values + c * lanes + lane;
            const formc_quad even = __builtin_shufflevector(
                *(const formc_pair *)at, *(const formc_pair *)(at + 2 * lanes), 0, 1, 2, 3);
            const formc_quad odd =
                __builtin_shufflevector(*(const formc_pair *)(at + lanes),
                                        *(const formc_pair *)(at + 3 * lanes), 0, 1, 2, 3);
            *(formc_quad *)(rows[lane] + c) += __builtin_shufflevector(even, odd, 0, 4, 2, 6);
            *(formc_quad *)(rows[lane + 1] + c) += __builtin_shufflevector(even, odd, 1, 5, 3, 7);
        }
    }
    if (width & 2) {
#pragma GCC unroll 2
        for (size_t lane = 0; lane < 4; lane += 2) {
            const formc_pair first = *(const formc_pair *)(values + c * lanes + lane);
            const formc_pair second = *(const formc_pair *)(values + (c + 1) * lanes + lane);
            *(formc_pair *)(rows[lane] + c) += __builtin_shufflevector(first, second, 0, 2);
            *(formc_pair *)(rows[lane + 1] + c) += __builtin_shufflevector(first, second, 1, 3);
        }
    }
#pragma GCC unroll 4
    for (size_t lane = 0; lane < 4 * (width & 1); lane++)
        rows[lane][width - 1] += values[(width - 1) * lanes + lane];
}

FORMC_SPECIALISED void add_dense(const formc_block *block, formc_sparse matrix, size_t width,
                                 size_t lanes)
{
    const formc_local local = block->local;
    const size_t height = (size_t)block->test.width, row_stride = block->row_stride;
    const size_t slots = local.batch_count * lanes;
    const size_t step = block->ahead.size / (slots * height) * 4;
    const char *ahead = block->ahead.start;
    for (size_t first = 0; first < slots; first += 4) {
        double *rows[4];
        size_t lengths[4];
#pragma GCC unroll 4
        for (size_t k = 0; k < 4; k++) {
            const formc_offset *const start = matrix.starts + local.cells[first + k] * height;
            rows[k] =
                matrix.values + start[0] + ((const uint8_t *)block->places)[first + k] * width;
            lengths[k] = (size_t)(start[1] - start[0]);
        }
        const double *values = local.values + first / lanes * local.stride + first % lanes;
        for (size_t a = 0; a < height; a++, values += row_stride, ahead += step) {
            for (size_t offset = 0; offset < step; offset += 64)
                __builtin_prefetch(ahead + offset, 1);
            add_four_rows(values, width, lanes, rows);
#pragma GCC unroll 4
            for (size_t k = 0; k < 4; k++)
                rows[k] += lengths[k];
        }
    }
}

FORMC_WITH_AVX static void add_dense_with_avx(const formc_block *block, formc_sparse matrix)
{
    const size_t width = (size_t)block->trial.width, lanes = (size_t)block->local.lanes;
    if (width == 3)
        add_dense(block, matrix, 3, lanes);
    else if (width == 4)
        add_dense(block, matrix, 4, lanes);
    else if (width == 6)
        add_dense(block, matrix, 6, lanes);
    else
        add_dense(block, matrix, width, lanes);
}

bool formc_scatter_dense(const formc_block *block, const formc_sparse *matrix)
{
    bool fits = !block->test.nodes && !block->trial.nodes && block->place_size == 1 &&
                block->local.lanes % 4 == 0 && FORMC_HAS_AVX;
    for (int batch = 0; fits && batch < block->local.batch_count; batch++)
        fits = block->local.heads[batch].count == block->local.lanes;
    if (fits)
        add_dense_with_avx(block, *matrix);
    return fits;
}

#else

bool formc_are_tame(const double *values, size_t count)
{
    return are_tame(values, count);
}

bool formc_scatter_dense(const formc_block *block, const formc_sparse *matrix)
{
    (void)block;
    (void)matrix;
    return false;
}

#endif
