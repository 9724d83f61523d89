#include "samples.h"

typedef struct tiny_mesh {
    const char *words; /* of its message */
    formc_shape shape;
    int degree, node_count, cell_count;
    double x[36];
    formc_index cells[16];
} tiny_mesh;

static formc_status create_tiny(const tiny_mesh *tiny, formc_mesh **mesh, formc_error *err)
{
    static const formc_global NUMBERS[] = {101, 102, 103};
    const formc_mesh_arrays arrays = {
        tiny->shape, tiny->degree,         tiny->node_count,       tiny->cell_count,
        tiny->x,     .cells = tiny->cells, .cell_numbers = NUMBERS};
    return formc_mesh_create(&arrays, mesh, err);
}

/* clang-format off */
static const tiny_mesh WRONG[] = {
    {"no cells", FORMC_TRIANGLE, 1, 3, 0, {0}, {0}},
    {"degree 4", FORMC_INTERVAL, 4, 5, 1, {0}, {0}},
    {"limit is", FORMC_INTERVAL, 1, 2, INT32_MAX, {0, 1}, {0, 1}},
    {"cell 102 has node 3", FORMC_INTERVAL, 1, 3, 2, {0, 1, 2}, {0, 1, 1, 3}},
    {"cell 101 has node -1", FORMC_INTERVAL, 1, 2, 1, {0, 1}, {-1, 1}},
    {"cell 102 has a node at (inf)", FORMC_INTERVAL, 1, 3, 2, {0, 1, INFINITY}, {0, 1, 1, 2}},
    {"must be finite", FORMC_INTERVAL, 1, 2, 1, {0, NAN}, {0, 1}},
    {"cell 101, with a corner at (0, 0), is degenerate", FORMC_TRIANGLE, 1, 3, 1,
     {0, 0, 0.1, 0.3, 0.3, 0.9}, {0, 1, 2}},
    {"degenerate", FORMC_TRIANGLE, 1, 3, 1,
     {1e6, 1e6, 1e6 + 0.1, 1e6 + 0.3, 1e6 + 0.3, 1e6 + 0.9}, {0, 1, 2}},
    {"degenerate", FORMC_TETRAHEDRON, 1, 4, 1,
     {1, 0, 0, 0, 1, 0, 0, 0, 1, 0.1, 0.2, 0.7}, {0, 1, 2, 3}},
    {"degenerate", FORMC_QUADRILATERAL, 1, 4, 1, {0, 0, 1, 1, 2, 2, 4, 4}, {0, 1, 2, 3}},
    {"corners coincide", FORMC_QUADRILATERAL, 1, 3, 1, {0, 0, 1, 0, 0, 1}, {0, 1, 2, 2}},
    {"another unit", FORMC_TRIANGLE, 1, 3, 1, {0, 0, 1e-200, 0, 0, 1e-200}, {0, 1, 2}},
    {"tangled", FORMC_QUADRILATERAL, 1, 4, 1, {0, 0, 1, 0, 1, 1, 0, 1}, {0, 1, 2, 3}},
    {"tangled", FORMC_QUADRILATERAL, 1, 4, 1, {0, 0, 1, 0, 0, 1, 0.45, 0.45}, {0, 1, 2, 3}},
    /* The top is the bottom, reversed and stretched unevenly, so only the inside is inverted. */
    {"tangled", FORMC_HEXAHEDRON, 1, 8, 1,
     {0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, 0, 0, 0, 1, -2, 0, 1, 0, -3, 1, -2, -3, 1},
     {0, 1, 2, 3, 4, 5, 6, 7}},
    {"tangled", FORMC_INTERVAL, 2, 3, 1, {0, 1, 0.2}, {0, 1, 2}},
    /* The slope is negative between the samples of it. */
    {"tangled", FORMC_INTERVAL, 3, 4, 1, {0, 0.4075, 0.0128, 0.0813}, {0, 1, 2, 3}},
    {"three cells share one facet", FORMC_TRIANGLE, 1, 5, 3,
     {0, 0, 1, 0, 0, 1, 0, -1, 1, 1}, {0, 1, 2, 0, 1, 3, 0, 1, 4}},
    {"cell 102 is a duplicate of cell 101", FORMC_TRIANGLE, 1, 3, 2,
     {0, 0, 1, 0, 0, 1}, {0, 1, 2, 2, 1, 0}},
    {"overlap", FORMC_INTERVAL, 1, 3, 2, {0, 2, 1}, {0, 1, 1, 2}},
    {"overlap", FORMC_TRIANGLE, 1, 4, 2, {0, 0, 1, 0, 0, 1, 1, 1}, {0, 1, 2, 1, 0, 3}},
    {"overlap", FORMC_QUADRILATERAL, 1, 6, 2,
     {0, 0, 2, 0, 0, 1, 2, 1, 1, 0, 1, 1}, {0, 1, 2, 3, 1, 4, 3, 5}},
    {"overlap", FORMC_TETRAHEDRON, 1, 5, 2,
     {0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 1, 1, 1}, {0, 1, 2, 3, 4, 2, 1, 0}},
};

static const tiny_mesh UNUSUAL[] = {
    {NULL, FORMC_QUADRILATERAL, 1, 4, 1, {0, 0, 1, 0, 0, 1, 0.5, 0.5}, {0, 1, 2, 3}},
    {NULL, FORMC_INTERVAL, 2, 3, 1, {0, 1, 0.25}, {0, 1, 2}},
    {NULL, FORMC_TRIANGLE, 1, 3, 1, {0, 0, 1, 1, 0.5, 0.5 + 1e-13}, {0, 1, 2}},
    {NULL, FORMC_INTERVAL, 1, 3, 1, {0, NAN, 1}, {0, 2}},
    {NULL, FORMC_HEXAHEDRON, 1, 8, 1,
     {0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, 0, 1, 0, 1, 1, 1, 1, 0, 0, 1, 0, 1, 1},
     {0, 1, 2, 3, 4, 5, 6, 7}},
    {NULL, FORMC_TRIANGLE, 1, 5, 2, {0, 0, 1, 0, 0, 1, -1, 0, 0, -1}, {0, 1, 2, 0, 3, 4}},
    {"duplicate nodes", FORMC_INTERVAL, 1, 4, 2, {0, 1, 1, 2}, {0, 1, 2, 3}},
    {"touch at (0.5, 0.5)", FORMC_TRIANGLE, 1, 6, 2,
     {0, 0, 1, 0, 0, 1, 1, 1e-12, 1e-12, 1, 1, 1}, {0, 1, 2, 3, 4, 5}},
    {"cells 102 and 101 overlap", FORMC_TRIANGLE, 1, 6, 2,
     {0, 0, 9, 0, 0, 9, 1, 1, 2, 1, 1, 2}, {0, 1, 2, 3, 4, 5}},
    {"hanging nodes", FORMC_TRIANGLE, 1, 5, 3,
     {0, 0, 1, 0, 0, 1, 1, 1, 0.5, 0.5}, {0, 1, 2, 1, 3, 4, 2, 3, 4}},
};
/* clang-format on */

TEST_EACH(a_wrong_mesh_is_refused_with_its_reason, COUNT(WRONG))
{
    formc_mesh *mesh;
    EXPECT_FAILURE(create_tiny(&WRONG[_i], &mesh, &err), FORMC_BAD_INPUT, WRONG[_i].words);
    ck_assert_ptr_null(mesh);
}
END_TEST

TEST_EACH(an_unusual_mesh_is_accepted_and_a_split_one_noted, COUNT(UNUSUAL))
{
    formc_mesh *mesh;
    formc_mesh_view view;
    ASSERT_OK(create_tiny(&UNUSUAL[_i], &mesh, &err));
    ASSERT_OK(formc_mesh_get_view(mesh, &view, &err));
    ck_assert_int_eq(view.note_count, UNUSUAL[_i].words != NULL);
    EXPECT(!UNUSUAL[_i].words || strstr(view.notes[0], UNUSUAL[_i].words));
    formc_mesh_destroy(mesh);
}
END_TEST

/* The heights run from below rounding to well above it. */
TEST(the_verdict_on_a_nearly_flat_cell_does_not_depend_on_the_order_of_its_corners)
{
    static const formc_index orders[][4] = {{0, 1, 2, 3}, {1, 0, 2, 3}, {2, 3, 1, 0}, {3, 1, 0, 2}};
    enum { HEIGHTS = 120 };
    int accepted = 0;
    for (int k = 0; k < HEIGHTS; k++) {
        const double height = 1e-16 * pow(1.07, k);
        const double x[] = {0.3, 0.1, 0.4, 0.9, 0.2, 1.1, 0.2, 0.7, 0.9, 0.25, 0.15, 0.4 + height};
        int votes = 0;
        for (int i = 0; i < COUNT(orders); i++) {
            const formc_mesh_arrays arrays = {.shape = FORMC_TETRAHEDRON,
                                              .node_count = 4,
                                              .cell_count = 1,
                                              .coordinates = x,
                                              .cells = orders[i]};
            formc_mesh *mesh;
            votes += formc_mesh_create(&arrays, &mesh, NULL) == FORMC_OK;
            formc_mesh_destroy(mesh);
        }
        ck_assert_int_eq(votes % COUNT(orders), 0);
        accepted += votes > 0;
    }
    EXPECT(0 < accepted && accepted < HEIGHTS);
}
END_TEST

/* Two slanted plates of thin layers, one on the other. The second shares the first's top nodes, or
 * has its own, or is shifted so that they hang. */
TEST_EACH(a_split_among_thousands_of_slivers_is_noted, 3)
{
    enum { LAYERS = 3000, ROWS = 2 * LAYERS + 2 };
    formc_pool pool = {0};
    double *const x = FORMC_NEW(&pool, double, 4 * ROWS);
    formc_index *const cells = FORMC_NEW(&pool, formc_index, 12 * LAYERS);
    for (size_t node = 0; node < (size_t)2 * ROWS; node++) {
        const size_t row = node / 2, is_upper = row > LAYERS;
        const double along = (double)(node % 2) + (_i == 2 && is_upper ? 0.125 : 0);
        const double across = 0.1 * (double)(row - is_upper) / LAYERS;
        x[2 * node] = along + across / 2;
        x[2 * node + 1] = along + 2 * across;
    }
    for (int layer = 0; layer < 2 * LAYERS; layer++) {
        const int above = 2 * (layer + 1 + (layer >= LAYERS));
        const int below = above - (_i == 0 && layer == LAYERS ? 4 : 2);
        const formc_index pair[] = {below, below + 1, above + 1, below, above + 1, above};
        memcpy(cells + (size_t)6 * layer, pair, sizeof pair);
    }
    const formc_mesh_arrays arrays = {.shape = FORMC_TRIANGLE,
                                      .node_count = 2 * ROWS,
                                      .cell_count = 4 * LAYERS,
                                      .coordinates = x,
                                      .cells = cells};
    formc_mesh *mesh;
    formc_mesh_view view;
    ASSERT_OK(formc_mesh_create(&arrays, &mesh, &err));
    ASSERT_OK(formc_mesh_get_view(mesh, &view, &err));
    ck_assert_int_eq(view.note_count, _i > 0);
    EXPECT(_i == 0 || strstr(view.notes[0], "(facets like this: 2)"));
    formc_mesh_destroy(mesh);
    formc_pool_free(&pool);
}
END_TEST

/* A node is moved a little on a shared entity, or onto a corner of its cell. */
TEST_EACH(a_misplaced_node_of_a_curved_cell_is_refused, 8)
{
    formc_pool pool = {0};
    const formc_shape shape = (formc_shape)(FORMC_TRIANGLE + _i % 4);
    formc_mesh_arrays arrays = sample_arrays(&pool, (sample){shape, .size = 2, .degree = 2});
    const formc_element *element;
    ASSERT_OK(formc_element_create(&pool, "Lagrange", shape, 2, &element, &err));
    const size_t dim = (size_t)element->cell->dim;
    double *const x =
        formc_pool_copy(&pool, arrays.coordinates, arrays.node_count * dim, sizeof *x);
    arrays.coordinates = x;
    for (int i = 0, moved = 0; i < element->size; i++)
        if (element->dofs[i].dim == 1 && (_i < 4 || !moved++))
            for (size_t a = 0; a < dim; a++)
                x[arrays.cells[i] * dim + a] =
                    _i < 4 ? x[arrays.cells[i] * dim + a] + 1e-3 : x[arrays.cells[0] * dim + a];
    formc_mesh *mesh;
    EXPECT_FAILURE(formc_mesh_create(&arrays, &mesh, &err), FORMC_BAD_INPUT,
                   _i < 4 ? "curve it differently" : "tangled");
    formc_pool_free(&pool);
}
END_TEST

TEST(wrong_lists_of_tags_are_refused)
{
    formc_pool pool = {0};
    const formc_mesh_arrays right = sample_arrays(&pool, (sample){FORMC_INTERVAL, .size = 2});
    formc_mesh_arrays arrays = right;
    formc_mesh *mesh;
    arrays.tagged_cells = NULL;
    EXPECT_FAILURE(formc_mesh_create(&arrays, &mesh, &err), FORMC_BAD_INPUT, "is on cell 2");
    arrays = right;
    arrays.tagged_facets = (formc_index[]){0, 99, 1};
    EXPECT_FAILURE(formc_mesh_create(&arrays, &mesh, &err), FORMC_BAD_INPUT, "has node 99");
    arrays.facet_tags = NULL;
    EXPECT_FAILURE(formc_mesh_create(&arrays, &mesh, &err), FORMC_BAD_CALL, "null");
    formc_pool_free(&pool);
}
END_TEST

TEST(bad_calls_return_a_status)
{
    formc_mesh *const mesh = builtin_mesh("square(1)"), *made = mesh;
    const unsigned char marks[3] = {0};
    formc_tag_summary summary;
    EXPECT_FAILURE(formc_mesh_create(NULL, &made, &err), FORMC_BAD_CALL, "null");
    ck_assert_ptr_null(made);
    EXPECT_FAILURE(formc_mesh_create(&(formc_mesh_arrays){0}, &made, &err), FORMC_BAD_CALL,
                   "shape");
    EXPECT_FAILURE(formc_mesh_builtin(NULL, &made, &err), FORMC_BAD_CALL, "null");
    EXPECT_FAILURE(formc_mesh_refine(NULL, &made, &err), FORMC_BAD_CALL, "null");
    EXPECT_FAILURE(formc_mesh_bisect(mesh, NULL, 2, &made, &err), FORMC_BAD_CALL, "null");
    EXPECT_FAILURE(formc_mesh_coarsen(mesh, marks, 3, &made, &err), FORMC_BAD_CALL, "3 marks");
    EXPECT_FAILURE(formc_mesh_get_view(mesh, NULL, &err), FORMC_BAD_CALL, "null");
    EXPECT_FAILURE(formc_mesh_get_measures(NULL, NULL, &err), FORMC_BAD_CALL, "null");
    EXPECT_FAILURE(formc_mesh_get_tag(mesh, 4, &summary, &err), FORMC_BAD_CALL, "4 tags");
    ck_assert_int_eq(formc_mesh_tag_count(NULL), 0);
    formc_mesh_destroy(NULL);
    formc_mesh_destroy(mesh);
}
END_TEST
