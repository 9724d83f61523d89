#include "linalg/dissection.h"

enum { SMALLEST_PART = 48, LAST_ROUND = 64 };

/* A cut leaves at least this share of a part on each side. */
static const double LEAST_SHARE = 0.3;

typedef struct dissection {
    const formc_sparse *a;
    int64_t *rounds;
    formc_index *reaches; /* [row]: the last row of its part that it is coupled to */
    formc_index *changes; /* [cut]: of the separator's size, from the cut before */
} dissection;

static formc_index reach_of(const dissection *d, formc_index row, formc_index end)
{
    for (formc_offset e = d->a->starts[row + 1]; e-- > d->a->starts[row];) {
        const formc_index column = d->a->indices[e];
        if (column < end && d->rounds[column] == 0)
            return column > row ? column : row;
    }
    return row;
}

static void measure_cuts(const dissection *d, formc_index begin, formc_index end)
{
    for (formc_index cut = begin; cut <= end; cut++)
        d->changes[cut] = 0;
    for (formc_index row = begin; row < end; row++) {
        d->reaches[row] = d->rounds[row] ? row : reach_of(d, row, end);
        d->changes[row + 1]++;
        d->changes[d->reaches[row] + 1]--;
    }
}

/* The cut with the smallest separator for the product of its sides, away from the ends. */
static formc_index best_cut(const dissection *d, formc_index begin, formc_index end)
{
    const formc_index margin = (formc_index)((end - begin) * LEAST_SHARE);
    formc_index best = begin, size = 0;
    double least = 0;
    for (formc_index cut = begin; cut < end - margin; cut++) {
        size += d->changes[cut];
        if (cut < begin + margin)
            continue;
        const double cost = (size + 1.0) / ((double)(cut - begin) * (end - cut));
        if (best == begin || cost < least) {
            best = cut;
            least = cost;
        }
    }
    return best;
}

/* Returns the size of the first separator. */
static formc_index dissect(const dissection *d, formc_index begin, formc_index end, int round)
{
    if (end - begin <= SMALLEST_PART || round == 0)
        return 0;
    measure_cuts(d, begin, end);
    const formc_index cut = best_cut(d, begin, end);
    formc_index size = 0;
    for (formc_index row = begin; row < cut; row++)
        if (d->reaches[row] >= cut) {
            d->rounds[row] = round;
            size++;
        }
    dissect(d, begin, cut, round - 1);
    dissect(d, cut, end, round - 1);
    return size;
}

int64_t *formc_dissect(formc_pool *pool, const formc_sparse *a)
{
    const dissection d = {a, FORMC_NEW(pool, int64_t, a->rows),
                          FORMC_NEW(pool, formc_index, a->rows),
                          FORMC_NEW(pool, formc_index, (size_t)a->rows + 1)};
    if (!d.rounds || !d.reaches || !d.changes)
        return NULL;
    return dissect(&d, 0, a->rows, LAST_ROUND) < a->rows / 8 ? d.rounds : NULL;
}
