/* Refusals, and what `formc element` prints. */
#include <string.h>

#include "samples.h"

TEST(missing_elements_are_refused_with_the_reason)
{
    static const struct {
        const char *family;
        formc_shape shape;
        int degree, geometry_degree;
        const char *says;
    } cases[] = {
        {"Lagrang", FORMC_TRIANGLE, 1, 1, "'Lagrang': there are Lagrange, DG, Hermite,"},
        {"RT", FORMC_HEXAHEDRON, 1, 1,
         "only on triangles and tetrahedra, but the cells are hexahedra"},
        {"BFS", FORMC_TRIANGLE, 3, 1, "only on quadrilaterals"},
        {"Argyris", FORMC_INTERVAL, 5, 1, "choose from Lagrange, DG, Hermite and Real"},
        {"Lagrange", FORMC_TRIANGLE, 0, 1, "write DG(0)"},
        {"Lagrange", FORMC_TETRAHEDRON, 13, 1, "between 1 and 12, not 13"},
        {"DG", FORMC_HEXAHEDRON, INT32_MAX, 1, "between 0 and 20"},
        {"Hermite", FORMC_INTERVAL, 2, 1, "between 3 and"},
        {"Argyris", FORMC_TRIANGLE, 6, 1, "write Argyris(5)"},
        {"Real", FORMC_TRIANGLE, 1, 1, "no degree"},
        {"Hermite", FORMC_TRIANGLE, 3, 2, "curved"},
        {"BFS", FORMC_QUADRILATERAL, 3, 3, "curved"},
    };
    for (int i = 0; i < COUNT(cases); i++) {
        formc_error err = {0};
        formc_element_traits traits;
        ck_assert(formc_element_describe(cases[i].family, cases[i].shape, cases[i].degree,
                                         cases[i].geometry_degree, &traits,
                                         &err) == FORMC_BAD_INPUT);
        ck_assert_msg(strstr(err.message, cases[i].says), "%s", err.message);
    }
}
END_TEST

TEST(bfs_takes_only_rectangles_along_the_axes)
{
    static const struct {
        double corners[4][2];
        bool fits;
    } cases[] = {
        {{{0, 0}, {1e-9, 0}, {0, 1e-3}, {1e-9, 1e-3}}, true},
        {{{0, 0}, {1, 1e-12}, {-1e-12, 1}, {1, 1}}, true},
        {{{1e9, 0}, {1e9 + 1, 0}, {1e9 + 2e-7, 1}, {1e9 + 1, 1}}, true},
        {{{0, 0}, {1, 0}, {0.1, 1}, {1.1, 1}}, false},
        {{{0, 0}, {1, 0}, {0, 1}, {1, 1.00001}}, false},
        {{{0, 0}, {1e-9, 0}, {0, 1e-9}, {1.1e-9, 1e-9}}, false},
        {{{0, 0}, {1, 1}, {-1, 1}, {0, 2}}, false},
    };
    formc_pool pool = {0};
    const formc_element *const element = make_element(&pool, "BFS", FORMC_QUADRILATERAL, 3);
    for (int i = 0; i < COUNT(cases); i++) {
        formc_cell_frame frame = {.scales = {1, 1, 1, 1}};
        for (int v = 0; v < 4; v++)
            memcpy(frame.vertices[v], cases[i].corners[v], sizeof cases[i].corners[v]);
        formc_error err = {0};
        double matrix[16 * 16];
        const formc_status status = formc_element_transform(element, &frame, matrix, &err);
        ck_assert_int_eq(status, cases[i].fits ? FORMC_OK : FORMC_BAD_INPUT);
        ck_assert(cases[i].fits || strstr(err.message, "rectangle"));
    }
    formc_pool_free(&pool);
}
END_TEST

TEST(nodal_variables_are_put_in_words)
{
    static const struct {
        const char *family;
        formc_shape shape;
        int degree, dof;
        const char *words;
    } cases[] = {
        {"Argyris", FORMC_TRIANGLE, 5, 10, "d2/dxdy at (1, 0)"},
        {"Argyris", FORMC_TRIANGLE, 5, 18, "normal derivative at (0.5, 0.5)"},
        {"BFS", FORMC_QUADRILATERAL, 3, 7, "d/dy at (1, 0)"},
        {"Lagrange", FORMC_HEXAHEDRON, 2, 5, "value at (1, 0.5, 0)"},
        {"RT", FORMC_TRIANGLE, 1, 3, "normal moment against orthonormal polynomial 1"},
        {"Real", FORMC_INTERVAL, 0, 0, "value on the whole domain"},
    };
    formc_pool pool = {0};
    for (int i = 0; i < COUNT(cases); i++) {
        formc_text text = {.pool = &pool};
        formc_element_print_variable(
            make_element(&pool, cases[i].family, cases[i].shape, cases[i].degree), cases[i].dof,
            &text);
        ck_assert_str_eq(formc_text_string(&text), cases[i].words);
    }
    formc_pool_free(&pool);
}
END_TEST

/* V V^T is the inverse of the mass matrix. That of P_1 on a simplex is a multiple of the identity
 * plus the matrix of ones, with the condition number dim + 2. */
TEST_EACH(linear_elements_have_the_known_condition_numbers, FORMC_HEXAHEDRON)
{
    formc_pool pool = {0};
    const formc_element *const element = make_element(&pool, "Lagrange", (formc_shape)(_i + 1), 1);
    const int dim = element->cell->dim;
    double condition = 0;
    ASSERT_OK(formc_element_condition(element, &condition, &err));
    ASSERT_NEAR(condition * condition, element->factor ? pow(3, dim) : dim + 2, 1e-9);
    formc_pool_free(&pool);
}
END_TEST
