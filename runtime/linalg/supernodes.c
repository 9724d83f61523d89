/* A supernode is cut into strips of four rows, each stored by columns as quads. A strip among its
 * own rows ends in the inverse of its diagonal block. Rows that fill up a strip are zero, but for a
 * 1 in that inverse, so no loop has a remainder. */
#include "linalg/supernodes.h"

#include <string.h>

#include "base/memory.h"
#include "base/processor.h"

enum { STRIP = 4, STREAMS = 4 };

/* A core reads half as much again from several places at once as from one, so the strips are dealt
 * to the streams in turn. Fetching ahead by hand only slows them. */
typedef struct cursor {
    formc_quad *at[STREAMS];
    unsigned turn;
} cursor;

static inline formc_quad *next_strip(cursor *c, size_t length)
{
    formc_quad *const strip = c->at[c->turn % STREAMS];
    c->at[c->turn++ % STREAMS] += length;
    return strip;
}

static inline const formc_quad *previous_strip(cursor *c, size_t length)
{
    return c->at[--c->turn % STREAMS] -= length;
}

typedef struct supernode {
    formc_index first, width; /* of its columns */
    formc_index strips_below;
} supernode;

/* A strip below a supernode's own rows. Merging supernodes has put zeros into their first columns,
 * and those are left out. */
typedef struct lower_strip {
    formc_index rows[STRIP]; /* the factor's size where there is none */
    formc_index columns;     /* the last of the supernode */
} lower_strip;

struct formc_packed_factor {
    formc_index size, count;
    supernode *nodes;
    lower_strip *strips;
    cursor start, end;
    size_t strip_count;
    double *x;        /* [size + STRIP] */
    formc_quad *sums; /* [column of a supernode] */
};

static formc_index strips_of(int64_t rows)
{
    return (formc_index)((rows + STRIP - 1) / STRIP);
}

/* ---- Packing ---- */

/* A supernode as it is given. */
typedef struct block {
    int64_t width, height;
    const double *values;
} block;

static block block_of(const formc_supernodes *factor, int64_t s)
{
    return (block){factor->first_columns[s + 1] - factor->first_columns[s],
                   factor->row_starts[s + 1] - factor->row_starts[s],
                   factor->values + factor->value_starts[s]};
}

static formc_quad *pack_strip(block b, int64_t row, int64_t end, int64_t columns, formc_quad *next)
{
    for (int64_t j = 0; j < columns; j++, next++) {
        const double *const column = b.values + j * b.height + row;
        if (row + STRIP <= end)
            *next = *(const formc_quad *)column;
        else
            memcpy(next, column, (size_t)(end - row) * sizeof *column);
    }
    return next;
}

/* The block without the columns at its start that are zero in a strip. */
static block without_zeros(block b, int64_t row)
{
    for (; b.width > 0; b.width--, b.values += b.height)
        for (int64_t i = row; i < row + STRIP && i < b.height; i++)
            if (b.values[i] != 0)
                return b;
    return b;
}

static void pack_inverse(block b, int64_t first, formc_quad *next)
{
    const double *const corner = b.values + first * (b.height + 1);
    for (int j = 0; j < STRIP; j++, next++) {
        double column[STRIP] = {0};
        column[j] = 1;
        for (int i = j; i < STRIP && first + i < b.width; i++) {
            for (int k = j; k < i; k++)
                column[i] -= corner[k * b.height + i] * column[k];
            column[i] /= corner[i * b.height + i];
        }
        memcpy(next, column, sizeof column);
    }
}

/* Returns the most columns of a supernode. The streams' lengths still include the zeros. */
static formc_index list_nodes(const formc_supernodes *factor, formc_packed_factor *p,
                              size_t lengths[STREAMS])
{
    formc_index widest = 0;
    unsigned turn = 0;
    for (formc_index s = 0; s < p->count; s++) {
        const block b = block_of(factor, s);
        const supernode node = {(formc_index)factor->first_columns[s], (formc_index)b.width,
                                strips_of(b.height - b.width)};
        for (formc_index i = 0; i < node.width; i += STRIP)
            lengths[turn++ % STREAMS] += (size_t)i + STRIP;
        for (formc_index k = 0; k < node.strips_below; k++)
            lengths[turn++ % STREAMS] += (size_t)node.width;
        p->nodes[s] = node;
        p->strip_count += (size_t)node.strips_below;
        widest = node.width > widest ? node.width : widest;
    }
    return widest;
}

static void pack_nodes(const formc_supernodes *factor, formc_packed_factor *p)
{
    p->end = p->start;
    lower_strip *strip = p->strips;
    char *kept = (char *)factor->values;
    for (formc_index s = 0; s < p->count; s++) {
        const block b = block_of(factor, s);
        for (int64_t i = 0; i < b.width; i += STRIP)
            pack_inverse(b, i,
                         pack_strip(b, i, b.width, i, next_strip(&p->end, (size_t)i + STRIP)));
        const int64_t *const rows = factor->rows + factor->row_starts[s];
        for (int64_t i = b.width; i < b.height; i += STRIP, strip++) {
            const block rest = without_zeros(b, i);
            pack_strip(rest, i, b.height, rest.width, next_strip(&p->end, (size_t)rest.width));
            strip->columns = (formc_index)rest.width;
            for (int k = 0; k < STRIP; k++)
                strip->rows[k] = i + k < b.height ? (formc_index)rows[i + k] : p->size;
        }
        kept = formc_give_back(kept, (char *)(factor->values + factor->value_starts[s + 1]));
    }
}

formc_packed_factor *formc_supernodes_pack(formc_pool *pool, const formc_supernodes *factor)
{
    formc_packed_factor *const p = FORMC_NEW(pool, formc_packed_factor, 1);
    supernode *const nodes = FORMC_NEW(pool, supernode, factor->count);
    if (!p || !nodes)
        return NULL;
    *p = (formc_packed_factor){.size = (formc_index)factor->first_columns[factor->count],
                               .count = (formc_index)factor->count,
                               .nodes = nodes};
    size_t lengths[STREAMS] = {0};
    const size_t widest = (size_t)list_nodes(factor, p, lengths);
    p->strips = FORMC_NEW(pool, lower_strip, p->strip_count);
    p->x = FORMC_NEW(pool, double, (size_t)p->size + STRIP);
    p->sums = (formc_quad *)formc_pool_aligned(pool, STRIP * (widest + STRIP));
    for (int k = 0; k < STREAMS; k++)
        p->start.at[k] = (formc_quad *)formc_pool_aligned(pool, STRIP * lengths[k]);
    if (pool->failed)
        return NULL;
    pack_nodes(factor, p);
    return p;
}

/* ---- Solving. Quads go by their addresses, as their passing differs with and without AVX. ---- */

/* The product of a strip with x. */
FORMC_SPECIALISED void multiply(const formc_quad *strip, formc_index columns, const double *x,
                                formc_quad *product)
{
    formc_quad even = {0}, odd = {0};
    formc_index j = 0;
    for (; j + 2 <= columns; j += 2) {
        even += strip[j] * x[j];
        odd += strip[j + 1] * x[j + 1];
    }
    *product = j < columns ? even + odd + strip[j] * x[j] : even + odd;
}

FORMC_SPECIALISED void forward(const formc_packed_factor *p)
{
    cursor c = p->start;
    const lower_strip *lower = p->strips;
    double *const x = p->x;
    for (formc_index s = 0; s < p->count; s++) {
        const supernode node = p->nodes[s];
        double *const own = x + node.first;
        formc_quad product;
        for (formc_index i = 0; i < node.width; i += STRIP) {
            const formc_quad *strip = next_strip(&c, (size_t)i + STRIP);
            multiply(strip, i, own, &product);
            strip += i;
            const formc_quad d = *(formc_quad *)(own + i) - product;
            *(formc_quad *)(own + i) =
                (strip[0] * d[0] + strip[1] * d[1]) + (strip[2] * d[2] + strip[3] * d[3]);
        }
        for (formc_index k = 0; k < node.strips_below; k++, lower++) {
            const lower_strip l = *lower;
            multiply(next_strip(&c, (size_t)l.columns), l.columns, own + node.width - l.columns,
                     &product);
            FORMC_UNROLLED
            for (int i = 0; i < STRIP; i++)
                x[l.rows[i]] -= product[i];
        }
    }
}

/* The product of the transposed strip with x is the total of each of the sums that this adds to. */
FORMC_SPECIALISED void add_terms(const formc_quad *strip, formc_index columns, const formc_quad *x,
                                 formc_quad *sums)
{
    const formc_quad factor = *x;
    formc_index j = columns;
    for (; j >= 2; j -= 2) {
        sums[j - 1] += strip[j - 1] * factor;
        sums[j - 2] += strip[j - 2] * factor;
    }
    if (j > 0)
        sums[0] += strip[0] * factor;
}

/* The total of each of four quads. */
FORMC_SPECIALISED void total(const formc_quad *q, formc_quad *totals)
{
    const formc_quad a = (formc_quad){q[0][0], q[1][0], q[0][2], q[1][2]} +
                         (formc_quad){q[0][1], q[1][1], q[0][3], q[1][3]};
    const formc_quad b = (formc_quad){q[2][0], q[3][0], q[2][2], q[3][2]} +
                         (formc_quad){q[2][1], q[3][1], q[2][3], q[3][3]};
    *totals = (formc_quad){a[0], a[1], b[0], b[1]} + (formc_quad){a[2], a[3], b[2], b[3]};
}

/* Leaves the sums at zero. */
FORMC_SPECIALISED void backward(const formc_packed_factor *p)
{
    cursor c = p->end;
    const lower_strip *lower = p->strips + p->strip_count;
    double *const x = p->x;
    formc_quad *const sums = p->sums;
    for (formc_index s = p->count; s-- > 0;) {
        const supernode node = p->nodes[s];
        formc_quad d;
        for (formc_index k = 0; k < node.strips_below; k++) {
            const formc_index *const rows = (--lower)->rows, columns = lower->columns;
            d = (formc_quad){x[rows[0]], x[rows[1]], x[rows[2]], x[rows[3]]};
            add_terms(previous_strip(&c, (size_t)columns), columns, &d,
                      sums + node.width - columns);
        }
        for (formc_index i = STRIP * (strips_of(node.width) - 1); i >= 0; i -= STRIP) {
            formc_quad *const own = (formc_quad *)(x + node.first + i);
            total(sums + i, &d);
            sums[i] = sums[i + 1] = sums[i + 2] = sums[i + 3] = (formc_quad){0};
            d = *own - d;
            const formc_quad *const strip = previous_strip(&c, (size_t)i + STRIP) + i;
            total((formc_quad[]){strip[0] * d, strip[1] * d, strip[2] * d, strip[3] * d}, &d);
            *own = d;
            add_terms(strip - i, i, &d, sums);
        }
    }
}

FORMC_WITH_AVX static void solve_with_avx(const formc_packed_factor *p)
{
    forward(p);
    backward(p);
}

void formc_packed_solve(formc_packed_factor *factor, const int64_t *order, double sign,
                        const double *b, double *x)
{
    const formc_packed_factor p = *factor;
    for (formc_index i = 0; i < p.size; i++)
        p.x[i] = b[order[i]];
    memset(p.x + p.size, 0, STRIP * sizeof *p.x);
    if (FORMC_HAS_AVX) {
        solve_with_avx(&p);
    } else {
        forward(&p);
        backward(&p);
    }
    for (formc_index i = 0; i < p.size; i++)
        x[order[i]] = sign * p.x[i];
}
