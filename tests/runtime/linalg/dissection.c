#include "linalg/dissection.h"

#include <math.h>

#include "linalg/cholesky.h"
#include "matrices.h"

enum { BITS = 7, SIDE = 1 << BITS, SIZE = SIDE * SIDE };

/* The five-point grid, with its points numbered along Morton's curve or at random. */
static formc_sparse renumbered_grid(bool is_local)
{
    triplets list = grid(SIDE, 0);
    FORMC_EACH (triplet, entry, list) {
        formc_index *const ends[] = {&entry->row, &entry->column};
        for (int k = 0; k < 2; k++) {
            formc_index number = 0;
            for (int bit = 0; bit < BITS; bit++)
                number |= (*ends[k] >> bit & 1) << 2 * bit | (*ends[k] >> (BITS + bit) & 1)
                                                                 << (2 * bit + 1);
            *ends[k] = is_local ? number : number * 6311 % SIZE;
        }
    }
    return compress(list, SIZE);
}

TEST(the_last_round_is_a_line_that_halves_the_grid)
{
    const formc_sparse a = renumbered_grid(true);
    formc_pool pool = {0};
    const int64_t *const rounds = formc_dissect(&pool, &a);
    ck_assert_ptr_nonnull(rounds);
    int64_t last = 0, count = 0;
    for (formc_index i = 0; i < SIZE; i++)
        last = rounds[i] > last ? rounds[i] : last;
    for (formc_index i = 0; i < SIZE; i++) {
        count += rounds[i] == last;
        for (formc_offset e = a.starts[i]; e < a.starts[i + 1]; e++)
            if (i < SIZE / 2 && a.indices[e] >= SIZE / 2)
                ck_assert_int_eq(rounds[i], last);
    }
    ck_assert_int_eq(count, SIDE);
    formc_pool_free(&pool);
}
END_TEST

/* George's bound for nested dissection is 31/8 n log2(n) entries. */
TEST_EACH(the_order_keeps_the_factor_sparse_whatever_the_numbering, 2)
{
    const formc_sparse a = renumbered_grid(_i);
    formc_pool pool = {0};
    ck_assert_int_eq(formc_dissect(&pool, &a) != NULL, _i);
    double entries = 0;
    ASSERT_OK(formc_fill_reducing_order(&a, FORMC_NEW(&pool, int64_t, SIZE), &entries, &err));
    ck_assert_double_le(entries, 31.0 / 8 * SIZE * log2(SIZE));
    formc_pool_free(&pool);
}
END_TEST
