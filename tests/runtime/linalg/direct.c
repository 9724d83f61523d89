#include "linalg/direct.h"

#include <math.h>
#include <string.h>

#include "linalg/factor.h"
#include "linalg/vector.h"
#include "matrices.h"
#include "support/allocation.h"

enum { SIDE = 12, SIZE = SIDE * SIDE };

/* Solves for a known vector, whose entry i is of the size of units[i], and names the method. */
static const char *check_solution(const formc_sparse *a, formc_structure structure,
                                  const double *units, double tolerance)
{
    const formc_index n = a->rows;
    double *const exact = numbers(n);
    double *const x = numbers(n);
    formc_vector_random(n, 7, exact);
    for (formc_index i = 0; units && i < n; i++)
        exact[i] *= units[i];
    formc_sparse_multiply(a, exact, x, 1);
    formc_direct *direct;
    ASSERT_OK(formc_direct_create(a, &structure, 2, &direct, &err));
    ASSERT_OK(formc_direct_factorise(direct, &err));
    ASSERT_OK(formc_direct_solve(direct, x, x, &err));
    for (formc_index i = 0; i < n; i++)
        x[i] = (x[i] - exact[i]) / (units ? units[i] : 1);
    ck_assert_double_le(formc_vector_max(n, x), tolerance);
    const char *const method = test_print("%s", formc_direct_get_findings(direct).method);
    formc_direct_destroy(direct);
    return method;
}

static const formc_structure SYMMETRIC = {.symmetric = true};
static const formc_structure GENERAL = {.symmetric = false};

static triplets fixed_grid(int side, uint64_t seed)
{
    triplets list = grid(side, seed);
    fix_boundary(&list, side);
    return list;
}

/* With no refinement to hide an error. The grid is large enough for supernodes, which get packed.
 */
TEST(a_cholesky_factor_stays_right_through_many_solves_and_new_values)
{
    const formc_index n = 110 * 110;
    const formc_sparse a = compress(fixed_grid(110, 3), n);
    double *const exact = numbers(n);
    double *const x = numbers(n);
    formc_factor *factor;
    ASSERT_OK(formc_factor_cholesky(&a, true, &factor, &err));
    for (uint64_t k = 0; k < 20; k++) {
        if (k % 10 == 0) {
            formc_vector_scale((formc_index)formc_sparse_count(&a), -3, a.values);
            ASSERT_OK(factor->factorise(factor, &err));
        }
        formc_vector_random(n, k, exact);
        formc_sparse_multiply(&a, exact, x, 1);
        ASSERT_OK(factor->solve(factor, false, x, x, &err));
        formc_vector_add(n, -1, exact, x);
        ck_assert_double_le(formc_vector_max(n, x), 1e-11);
    }
    factor->destroy(factor);
}
END_TEST

TEST(a_solver_stays_right_once_it_trusts_its_factors)
{
    const formc_sparse a = compress(fixed_grid(SIDE, 3), SIZE);
    double *const exact = numbers(SIZE);
    double *const x = numbers(SIZE);
    formc_direct *direct;
    ASSERT_OK(formc_direct_create(&a, &SYMMETRIC, 1, &direct, &err));
    ASSERT_OK(formc_direct_factorise(direct, &err));
    for (uint64_t k = 0; k < 12; k++) {
        formc_vector_random(SIZE, k, exact);
        formc_sparse_multiply(&a, exact, x, 1);
        ASSERT_OK(formc_direct_solve(direct, x, x, &err));
        formc_vector_add(SIZE, -1, exact, x);
        ck_assert_double_le(formc_vector_max(SIZE, x), 1e-13);
    }
    x[SIZE - 1] = NAN;
    ck_assert_int_eq(formc_direct_solve(direct, x, x, NULL), FORMC_NOT_FINITE);
    formc_direct_destroy(direct);
}
END_TEST

TEST_EACH(a_definite_matrix_gets_cholesky, 2)
{
    const formc_sparse a = compress(fixed_grid(SIDE, 1), SIZE);
    formc_vector_scale((formc_index)formc_sparse_count(&a), _i ? -1 : 1, a.values);
    ck_assert_str_eq(check_solution(&a, SYMMETRIC, NULL, 1e-13), "Cholesky (CHOLMOD)");
}
END_TEST

TEST(an_indefinite_matrix_falls_back_to_lu)
{
    triplets list = fixed_grid(SIDE, 1);
    for (formc_index i = 0; i < SIZE; i++)
        put(&list, i, i, -1);
    const formc_sparse a = compress(list, SIZE);
    ck_assert_str_eq(check_solution(&a, SYMMETRIC, NULL, 1e-11), "LU (UMFPACK)");
}
END_TEST

TEST_EACH(an_unsymmetric_matrix_is_solved_even_if_it_is_called_symmetric, 2)
{
    triplets list = fixed_grid(SIDE, 1);
    for (formc_index i = 1; i < SIZE; i++)
        put(&list, i - 1, i, 0.3);
    const formc_sparse a = compress(list, SIZE);
    ck_assert_str_eq(check_solution(&a, _i ? SYMMETRIC : GENERAL, NULL, 1e-12), "LU (UMFPACK)");
}
END_TEST

static formc_sparse interleaved_blocks(void)
{
    enum { BLOCKS = SIZE / 4 };
    uint64_t seed = 3;
    triplets list = {0};
    for (formc_index i = 0; i < SIZE; i++)
        for (formc_index j = i % BLOCKS; j < SIZE; j += BLOCKS)
            put(&list, i, j, test_random(&seed) + 3 * (j == (i + BLOCKS) % SIZE));
    return compress(list, SIZE);
}

TEST(blocks_need_not_be_consecutive)
{
    const formc_sparse a = interleaved_blocks();
    ck_assert_str_eq(check_solution(&a, GENERAL, NULL, 1e-13), "LU, block by block");
}
END_TEST

/* Free grids that are not coupled, each with a multiplier. All but the last constrain every grid.
 */
static formc_sparse with_multipliers(int side, int count, double skew)
{
    const formc_index size = side * side;
    triplets list = {0};
    for (int k = 0; k < count; k++) {
        const triplets part = grid(side, 5);
        FORMC_EACH (const triplet, entry, part)
            put(&list, k * size + entry->row, k * size + entry->column, entry->value);
        for (formc_index i = k * size; i < count * size; i++) {
            put(&list, i, count * size + k, 1e-3);
            put(&list, count * size + k, i, 1e-3 * (1 + skew * (i % 3)));
        }
    }
    return compress(list, count * (size + 1));
}

TEST_EACH(dense_rows_leave_a_core_for_cholesky, 3)
{
    const formc_sparse a = with_multipliers(30, _i + 1, 0);
    ck_assert_str_eq(check_solution(&a, SYMMETRIC, NULL, 1e-10),
                     "Cholesky (CHOLMOD) with a dense border");
}
END_TEST

TEST(a_border_may_be_unsymmetric)
{
    const formc_sparse a = with_multipliers(30, 2, 0.5);
    ck_assert_str_eq(check_solution(&a, GENERAL, NULL, 1e-10), "LU (UMFPACK) with a dense border");
}
END_TEST

/* Each of the last unknowns ties two neighbours of the grid together. */
static formc_sparse saddle_point(int *groups)
{
    triplets list = fixed_grid(SIDE, 2);
    for (formc_index k = 0; k < SIZE / 2; k++) {
        groups[SIZE + k] = 1;
        for (int end = 0; end < 2; end++) {
            put(&list, SIZE + k, 2 * k + end, end ? 1 : -1);
            put(&list, 2 * k + end, SIZE + k, end ? 1 : -1);
        }
    }
    return compress(list, SIZE + SIZE / 2);
}

TEST_EACH(the_units_of_unknowns_and_equations_do_not_matter, 12)
{
    int groups[SIZE + SIZE / 2] = {0};
    const formc_sparse a = saddle_point(groups);
    uint64_t seed = (uint64_t)_i;
    const bool symmetric = _i % 2;
    double sizes[4];
    for (int k = 0; k < 4; k++)
        sizes[k] = symmetric && k >= 2 ? sizes[k - 2] : pow(10, 80 * test_random(&seed) - 40);
    double *const units = numbers(a.rows);
    for (formc_index i = 0; i < a.rows; i++) {
        units[i] = 1 / sizes[groups[i]];
        for (formc_offset e = a.starts[i]; e < a.starts[i + 1]; e++)
            a.values[e] *= sizes[2 + groups[i]] * sizes[groups[a.indices[e]]];
    }
    check_solution(&a, (formc_structure){symmetric, groups, .column_groups = groups}, units, 1e-12);
}
END_TEST

TEST_EACH(a_weakly_held_matrix_is_not_refused, 2)
{
    triplets list = grid(SIDE, 4);
    for (formc_index i = 0; i < SIZE; i++)
        put(&list, i, i, 1e-12);
    const formc_sparse a = compress(list, SIZE);
    check_solution(&a, _i ? SYMMETRIC : GENERAL, NULL, 1e-2);
}
END_TEST

/* Checks the verdict, and that the kernel's vector is constant on [first, last) and zero elsewhere.
 */
static void check_kernel(const formc_sparse *a, formc_structure structure, formc_index first,
                         formc_index last)
{
    formc_direct *direct;
    ASSERT_OK(formc_direct_create(a, &structure, 1, &direct, &err));
    ck_assert_int_eq(formc_direct_factorise(direct, NULL), FORMC_SINGULAR);
    const formc_direct_findings found = formc_direct_get_findings(direct);
    const double level = found.kernel[first] * found.columns[first];
    double *const defects = numbers(a->rows);
    for (formc_index i = 0; i < a->rows; i++)
        defects[i] = found.kernel[i] * found.columns[i] / level - (i >= first && i < last);
    ck_assert_double_le(formc_vector_max(a->rows, defects), 1e-6);
    formc_direct_destroy(direct);
}

TEST_EACH(a_singular_matrix_is_found_whatever_its_pivots, 24)
{
    const int side = 2 + 3 * _i;
    const formc_sparse a = compress(grid(side, (uint64_t)_i % 3), side * side);
    check_kernel(&a, _i % 2 ? SYMMETRIC : GENERAL, 0, a.rows);
}
END_TEST

TEST(an_empty_row_is_singular)
{
    const formc_sparse a = compress(fixed_grid(SIDE, 1), SIZE + 1);
    check_kernel(&a, SYMMETRIC, SIZE, SIZE + 1);
}
END_TEST

TEST(new_values_are_factorised_and_the_same_ones_are_not)
{
    const formc_sparse a = compress(fixed_grid(SIDE, 1), SIZE);
    formc_direct *direct;
    ASSERT_OK(formc_direct_create(&a, &SYMMETRIC, 1, &direct, &err));
    ASSERT_OK(formc_direct_factorise(direct, &err));
    ASSERT_OK(formc_direct_factorise(direct, &err));
    ck_assert_int_eq(formc_direct_get_findings(direct).factorisations, 1);
    a.values[0] = -5;
    ASSERT_OK(formc_direct_factorise(direct, &err));
    double *const x = numbers(SIZE);
    for (formc_index i = 0; i < SIZE; i++)
        x[i] = formc_sparse_entry(&a, i, 0);
    ASSERT_OK(formc_direct_solve(direct, x, x, &err));
    x[0] -= 1;
    ck_assert_double_le(formc_vector_max(SIZE, x), 1e-13);
    a.values[0] = INFINITY;
    ck_assert_int_eq(formc_direct_factorise(direct, NULL), FORMC_NOT_FINITE);
    formc_direct_destroy(direct);
}
END_TEST

static formc_status factorise_once(void *matrix)
{
    formc_direct *direct = NULL;
    formc_status status = formc_direct_create(matrix, &SYMMETRIC, 1, &direct, NULL);
    if (status == FORMC_OK)
        status = formc_direct_factorise(direct, NULL);
    formc_direct_destroy(direct);
    return status;
}

TEST_EACH(any_allocation_may_fail, 3)
{
    int groups[SIZE + SIZE / 2];
    formc_sparse a = _i == 0 ? saddle_point(groups)
                             : (_i == 1 ? with_multipliers(12, 1, 0) : interleaved_blocks());
    ck_assert_int_gt(test_fail_each_allocation(factorise_once, &a), 10);
}
END_TEST
