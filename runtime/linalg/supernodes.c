/* A packed column starts with the reciprocal of its diagonal entry, and has nothing above that. */
#include "linalg/supernodes.h"

#include <string.h>

#include "base/processor.h"

enum { PANEL = 4 };            /* columns that share one pass over the vector */
enum { LINE = 8, LEAD = 384 }; /* values in a line of the cache, and fetched ahead of a panel */

#define QUAD_AT(x) (*(const formc_quad *)(x))

/* The processor does not foresee the short columns, least of all backwards. The place may lie
 * outside the array. */
static inline void fetch(const double *base, int64_t offset)
{
    // NOLINTNEXTLINE(performance-no-int-to-ptr)
    __builtin_prefetch((const void *)((uintptr_t)base + (uintptr_t)offset * sizeof *base));
}

static inline void fetch_range(const double *base, int64_t offset, int64_t count)
{
    for (int64_t i = 0; i < count; i += LINE)
        fetch(base, offset + i);
}

typedef struct supernode {
    int64_t width, height, size;
    const int64_t *rows;
} supernode;

static inline supernode supernode_of(const formc_supernodes *factor, int64_t s)
{
    const int64_t width = factor->first_columns[s + 1] - factor->first_columns[s];
    const int64_t height = factor->row_starts[s + 1] - factor->row_starts[s];
    return (supernode){width, height, width * height - width * (width - 1) / 2,
                       factor->rows + factor->row_starts[s]};
}

/* Column j of a packed supernode, to be indexed by rows from j on. */
static inline const double *column_of(supernode node, const double *values, int64_t j)
{
    return values + j * node.height - j * (j + 1) / 2;
}

void formc_supernodes_pack(const formc_supernodes *factor, const int64_t *value_starts)
{
    double *next = factor->values;
    for (int64_t s = 0; s < factor->count; s++) {
        const supernode node = supernode_of(factor, s);
        for (int64_t j = 0; j < node.width; j++) {
            memmove(next, factor->values + value_starts[s] + j * node.height + j,
                    (size_t)(node.height - j) * sizeof *next);
            *next = 1 / *next;
            next += node.height - j;
        }
    }
}

FORMC_SPECIALISED void forward_column(const double *restrict column, int64_t j, int64_t height,
                                      double *restrict w)
{
    const double pivot = w[j] *= column[j];
    int64_t i = j + 1;
    for (; i + 4 <= height; i += 4)
        *(formc_quad *)(w + i) -= pivot * QUAD_AT(column + i);
    for (; i < height; i++)
        w[i] -= pivot * column[i];
}

FORMC_SPECIALISED void forward(supernode node, const double *values, double *restrict w)
{
    int64_t j = 0;
    for (; j + PANEL <= node.width; j += PANEL) {
        const double *c[PANEL];
        for (int k = 0; k < PANEL; k++)
            c[k] = column_of(node, values, j + k);
        const double w0 = w[j] * c[0][j];
        const double w1 = (w[j + 1] - w0 * c[0][j + 1]) * c[1][j + 1];
        const double w2 = (w[j + 2] - w0 * c[0][j + 2] - w1 * c[1][j + 2]) * c[2][j + 2];
        const double w3 =
            (w[j + 3] - w0 * c[0][j + 3] - w1 * c[1][j + 3] - w2 * c[2][j + 3]) * c[3][j + 3];
        *(formc_quad *)(w + j) = (formc_quad){w0, w1, w2, w3};
        int64_t ahead = j + PANEL * (node.height - j) + LEAD;
        fetch_range(c[0], ahead - 2 * LINE, 2 * LINE);
        int64_t i = j + PANEL;
        for (; i + 4 <= node.height; i += 4, ahead += 2 * LINE) {
            fetch_range(c[0], ahead, 2 * LINE);
            *(formc_quad *)(w + i) -= (w0 * QUAD_AT(c[0] + i) + w1 * QUAD_AT(c[1] + i)) +
                                      (w2 * QUAD_AT(c[2] + i) + w3 * QUAD_AT(c[3] + i));
        }
        for (; i < node.height; i++)
            w[i] -= (w0 * c[0][i] + w1 * c[1][i]) + (w2 * c[2][i] + w3 * c[3][i]);
    }
    for (; j < node.width; j++) {
        const double *const column = column_of(node, values, j);
        fetch_range(column, j + PANEL * (node.height - j) + LEAD, node.height - j);
        forward_column(column, j, node.height, w);
    }
}

FORMC_SPECIALISED void backward_column(const double *restrict column, int64_t j, int64_t height,
                                       double *restrict w)
{
    formc_quad sums = {0};
    int64_t i = j + 1;
    for (; i + 4 <= height; i += 4)
        sums += QUAD_AT(column + i) * QUAD_AT(w + i);
    double sum = (sums[0] + sums[2]) + (sums[1] + sums[3]);
    for (; i < height; i++)
        sum += column[i] * w[i];
    w[j] = (w[j] - sum) * column[j];
}

FORMC_SPECIALISED void backward(supernode node, const double *values, double *restrict w)
{
    int64_t end = node.width;
    for (; end % PANEL; end--) {
        const double *const column = column_of(node, values, end - 1);
        fetch_range(column, end - PANEL * (node.height - end) - LEAD, node.height - end + 1);
        backward_column(column, end - 1, node.height, w);
    }
    for (; end > 0; end -= PANEL) {
        const double *c[PANEL];
        for (int k = 0; k < PANEL; k++)
            c[k] = column_of(node, values, end - PANEL + k);
        int64_t ahead = end - LEAD;
        fetch_range(c[0], ahead + LINE, 2 * LINE);
        formc_quad sums[PANEL] = {{0}};
        int64_t i = end;
        for (; i + 4 <= node.height; i += 4, ahead -= 2 * LINE) {
            fetch_range(c[0], ahead - LINE, 2 * LINE);
#pragma GCC unroll 4
            for (int k = 0; k < PANEL; k++)
                sums[k] += QUAD_AT(c[k] + i) * QUAD_AT(w + i);
        }
        double s[PANEL];
#pragma GCC unroll 4
        for (int k = 0; k < PANEL; k++)
            s[k] = (sums[k][0] + sums[k][2]) + (sums[k][1] + sums[k][3]);
        for (; i < node.height; i++) {
#pragma GCC unroll 4
            for (int k = 0; k < PANEL; k++)
                s[k] += c[k][i] * w[i];
        }
        const int64_t j = end - PANEL;
#pragma GCC unroll 4
        for (int k = PANEL - 1; k >= 0; k--) {
            const double solved = w[j + k] = (w[j + k] - s[k]) * c[k][j + k];
#pragma GCC unroll 4
            for (int m = 0; m < k; m++)
                s[m] += c[m][j + k] * solved;
        }
    }
}

static inline void gather(supernode node, const double *x, double *w)
{
    for (int64_t i = 0; i < node.height; i++)
        w[i] = x[node.rows[i]];
}

static inline void scatter(supernode node, int64_t count, const double *w, double *x)
{
    for (int64_t i = 0; i < count; i++)
        x[node.rows[i]] = w[i];
}

FORMC_SPECIALISED void solve(const formc_supernodes *factor, double *x, double *work)
{
    const double *values = factor->values;
    for (int64_t s = 0; s < factor->count; s++) {
        const supernode node = supernode_of(factor, s);
        gather(node, x, work);
        forward(node, values, work);
        scatter(node, node.height, work, x);
        values += node.size;
    }
    for (int64_t s = factor->count - 1; s >= 0; s--) {
        const supernode node = supernode_of(factor, s);
        values -= node.size;
        gather(node, x, work);
        backward(node, values, work);
        scatter(node, node.width, work, x);
    }
}

FORMC_WITH_AVX static void solve_with_avx(const formc_supernodes *factor, double *x, double *work)
{
    solve(factor, x, work);
}

void formc_supernodes_solve(const formc_supernodes *factor, double *x, double *work)
{
    if (FORMC_HAS_AVX)
        solve_with_avx(factor, x, work);
    else
        solve(factor, x, work);
}
