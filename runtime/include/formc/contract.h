/* Products of a constant table with an array of lanes: the loops of all large generated kernels.
 * Applications do not need this header. */
#ifndef FORMC_CONTRACT_H
#define FORMC_CONTRACT_H

#include "formc/lanes.h"

#if defined(__clang__) && defined(__OPTIMIZE__)
#pragma clang diagnostic ignored "-Wpass-failed"
#define FORMC_UNROLL _Pragma("clang loop unroll(full)")
#elif defined(__OPTIMIZE__)
#define FORMC_UNROLL _Pragma("GCC unroll 24")
#else
#define FORMC_UNROLL
#endif

enum { FORMC_ADD = 1, FORMC_TRANSPOSE = 2 };

typedef struct formc_product {
    ptrdiff_t rows, depth, columns, table_rows, row_stride, column_stride;
    int adds;
} formc_product;

/* A value that is loaded once. Left alone, gcc loads it again for each multiply-add, and the loads
 * then set the pace. */
FORMC_INLINE formc_lanes formc_held(formc_lanes value)
{
#if defined(__AVX__) && FORMC_LANES > 1 && FORMC_LANES <= FORMC_NATIVE_LANES
    __asm__("" : "+v"(value));
#endif
    return value;
}

FORMC_INLINE void formc_tile_step(const int height, const int width, const int is_first,
                                  const double *table, const formc_lanes *in,
                                  formc_lanes sums[8][3])
{
    formc_lanes held[3];
    FORMC_UNROLL
    for (int c = 0; c < width; c++)
        held[c] = formc_held(in[c]);
    FORMC_UNROLL
    for (int r = 0; r < height; r++) {
        FORMC_UNROLL
        for (int c = 0; c < width; c++)
            sums[r][c] = is_first ? table[r] * held[c] : sums[r][c] + table[r] * held[c];
    }
}

/* A tile of the result stays in registers while the sum runs. */
FORMC_INLINE void formc_tile(const int height, const int width, const formc_product *p,
                             const double *table, const formc_lanes *in, formc_lanes *out)
{
    const ptrdiff_t down = p->row_stride, across = p->column_stride;
    formc_lanes sums[8][3];
    formc_tile_step(height, width, 1, table, in, sums);
    for (ptrdiff_t k = 1; k < p->depth; k++)
        formc_tile_step(height, width, 0, table += p->table_rows, in += p->columns, sums);
    const int adds = p->adds;
    FORMC_UNROLL
    for (int r = 0; r < height; r++) {
        FORMC_UNROLL
        for (int c = 0; c < width; c++)
            out[r * down + c * across] =
                adds ? out[r * down + c * across] + sums[r][c] : sums[r][c];
    }
}

/* All rows of `width` columns. Twelve sums fill AVX2's registers, and hide a multiply-add's delay.
 */
FORMC_INLINE void formc_panel(const int height, const int width, const formc_product *p,
                              const double *table, const formc_lanes *in, formc_lanes *out)
{
    ptrdiff_t r = 0;
    for (; r + height <= p->rows; r += height)
        formc_tile(height, width, p, table + r, in, out + r * p->row_stride);
    if (height > 4 && r + 4 <= p->rows) {
        formc_tile(4, width, p, table + r, in, out + r * p->row_stride);
        r += 4;
    }
    if (r + 3 == p->rows)
        formc_tile(3, width, p, table + r, in, out + r * p->row_stride);
    else if (r + 2 == p->rows)
        formc_tile(2, width, p, table + r, in, out + r * p->row_stride);
    else if (r + 1 == p->rows)
        formc_tile(1, width, p, table + r, in, out + r * p->row_stride);
}

/* A module compiles each of these two once at most, however many products it has. */
__attribute__((noinline, unused)) static void formc_wide_panels(formc_product p,
                                                                const double *table,
                                                                const formc_lanes *in,
                                                                formc_lanes *out)
{
    for (ptrdiff_t c = 0; c + 3 <= p.columns; c += 3)
        formc_panel(4, 3, &p, table, in + c, out + c * p.column_stride);
}

__attribute__((noinline, unused)) static void formc_narrow_panel(formc_product p,
                                                                 const double *table,
                                                                 const formc_lanes *in,
                                                                 formc_lanes *out)
{
    formc_panel(8, 1, &p, table, in, out);
}

/* out[r][c], or with FORMC_TRANSPOSE out[c][r], = the sum over k of table[k][r] in[k][c]. */
FORMC_INLINE void formc_contract(ptrdiff_t rows, ptrdiff_t depth, ptrdiff_t columns, int flags,
                                 const double *table, ptrdiff_t table_rows, const formc_lanes *in,
                                 formc_lanes *out)
{
    const ptrdiff_t down = flags & FORMC_TRANSPOSE ? 1 : columns;
    const ptrdiff_t across = flags & FORMC_TRANSPOSE ? rows : 1;
    const formc_product p = {rows, depth, columns, table_rows, down, across, flags & FORMC_ADD};
    if (columns >= 3)
        formc_wide_panels(p, table, in, out);
    for (ptrdiff_t c = columns - columns % 3; c < columns; c++)
        formc_narrow_panel(p, table, in + c, out + c * across);
}

FORMC_INLINE void formc_put(int flags, formc_lanes *target, formc_lanes value)
{
    *target = flags & FORMC_ADD ? *target + value : value;
}

FORMC_INLINE void formc_plain_column(const int rows, const int depth, ptrdiff_t stride, int flags,
                                     const double *table, const formc_lanes *__restrict in,
                                     formc_lanes *__restrict out)
{
    FORMC_UNROLL
    for (int r = 0; r < rows; r++) {
        formc_lanes sum = table[r] * in[0];
        FORMC_UNROLL
        for (int k = 1; k < depth; k++)
            sum += table[k * rows + r] * in[k * stride];
        formc_put(flags, &out[r * stride], sum);
    }
}

/* The even-odd decomposition. Where reversing both indices multiplies the table by `parity`, the
 * sums and the differences of mirrored inputs give two mirrored outputs, in half the products. The
 * C compiler folds the table's own sums and differences. */
FORMC_INLINE void formc_even_odd_column(const int rows, const int depth, const int parity,
                                        ptrdiff_t stride, int flags, const double *table,
                                        const formc_lanes *__restrict in,
                                        formc_lanes *__restrict out)
{
    formc_lanes even[12], odd[12];
    FORMC_UNROLL
    for (int k = 0; k < depth / 2; k++) {
        even[k] = in[k * stride] + in[(depth - 1 - k) * stride];
        odd[k] = in[k * stride] - in[(depth - 1 - k) * stride];
    }
    FORMC_UNROLL
    for (int r = 0; r < (rows + 1) / 2; r++) {
        formc_lanes of_even = formc_splat(-0.0), of_odd = formc_splat(-0.0);
        FORMC_UNROLL
        for (int k = 0; k < depth / 2; k++) {
            const double near = table[k * rows + r], far = table[(depth - 1 - k) * rows + r];
            of_even = k ? of_even + (near + far) / 2 * even[k] : (near + far) / 2 * even[k];
            of_odd = k ? of_odd + (near - far) / 2 * odd[k] : (near - far) / 2 * odd[k];
        }
        if (depth % 2)
            of_even += table[depth / 2 * rows + r] * in[depth / 2 * stride];
        if (2 * r + 1 == rows) {
            formc_put(flags, &out[r * stride], parity > 0 ? of_even : of_odd);
        } else {
            formc_put(flags, &out[r * stride], of_even + of_odd);
            formc_put(flags, &out[(rows - 1 - r) * stride],
                      parity > 0 ? of_even - of_odd : of_odd - of_even);
        }
    }
}

/* out[o][r][c] = the sum over k of table[k][r] in[o][k][c], for rows and a depth of at most 24. */
FORMC_INLINE void formc_sweep(ptrdiff_t outer, const int rows, const int depth, ptrdiff_t columns,
                              const int parity, int flags, const double *table,
                              const formc_lanes *in, formc_lanes *out)
{
    for (ptrdiff_t o = 0; o < outer; o++, in += depth * columns, out += rows * columns) {
        for (ptrdiff_t c = 0; c < columns; c++) {
            if (parity)
                formc_even_odd_column(rows, depth, parity, columns, flags, table, in + c, out + c);
            else
                formc_plain_column(rows, depth, columns, flags, table, in + c, out + c);
        }
    }
}

/* out[r][c] = in[order[r]][c] */
FORMC_INLINE void formc_gather_rows(ptrdiff_t rows, ptrdiff_t columns, const int *order,
                                    const formc_lanes *in, formc_lanes *out)
{
    for (ptrdiff_t r = 0; r < rows; r++)
        for (ptrdiff_t c = 0; c < columns; c++)
            out[r * columns + c] = in[order[r] * columns + c];
}

/* out[order[r]][c] = in[r][c] */
FORMC_INLINE void formc_scatter_rows(ptrdiff_t rows, ptrdiff_t columns, const int *order,
                                     const formc_lanes *in, formc_lanes *out)
{
    for (ptrdiff_t r = 0; r < rows; r++)
        for (ptrdiff_t c = 0; c < columns; c++)
            out[order[r] * columns + c] = in[r * columns + c];
}

/* out[row_order[r]][a][column_order[c]][b] = in[r][a][c][b], where a runs over `height`, b over
 * `width`, and the rows [r][a] are `stride` apart. */
FORMC_INLINE void formc_reorder(ptrdiff_t rows, ptrdiff_t height, ptrdiff_t columns,
                                ptrdiff_t width, ptrdiff_t stride, const int *row_order,
                                const int *column_order, const formc_lanes *restrict in,
                                formc_lanes *restrict out)
{
    _Pragma("GCC unroll 1") for (ptrdiff_t r = 0; r < rows * height; r++)
    {
        formc_lanes *const row = out + (row_order[r / height] * height + r % height) * stride;
        _Pragma("GCC unroll 10") for (ptrdiff_t k = 0; k < columns * width; k++)
            row[column_order[k / width] * width + k % width] = in[r * stride + k];
    }
}

#endif
