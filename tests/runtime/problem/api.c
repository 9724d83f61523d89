/* The public functions, on one small module whose solution its space holds exactly. */
#include <pthread.h>

#include "fixture.h"
#include "linalg/direct.h"
#include "linalg/vector.h"
#include "support/allocation.h"

static const char POISSON[] = "cell triangle\n"
                              "constant c = 2\n"
                              "constant b = [c, 3*c]\n"
                              "extern kappa\n"
                              "space V = Lagrange(2)\n"
                              "space P = Lagrange(1)\n"
                              "field source in V = -2*c\n"
                              "field smooth in P = clement(1 + t)\n"
                              "form a(u in V, v in V) = kappa*dot(grad(u), grad(v))*dx\n"
                              "form F(v in V) = kappa*source*v*dx\n"
                              "form root = sqrt(abs(source)*dx)\n"
                              "find u in V such that\n"
                              "    a(u, v) = F(v) for all v in V\n"
                              "    u = c*x^2 + b[1]*y on boundary\n"
                              "report mean = u*dx\n"
                              "report ratio = 1/(c - 7)\n";
enum { SIZE = 49 };

static void uniform(int count, const double *x, double t, double *values, void *user)
{
    (void)x, (void)t;
    for (int k = 0; k < count; k++)
        values[k] = user ? *(const double *)user : 1;
}

static fixture *poisson(void)
{
    fixture *const f = begin(test_module(POISSON, ), "square(3)");
    ASSERT_OK(formc_set_extern(f->instance, "kappa", uniform, NULL, &err));
    return f;
}

static double mean(double c)
{
    return c / 3 + 3 * c / 2;
}

static void check_nodal_values(const fixture *f, const double *u, double c)
{
    double x[SIZE][2];
    ASSERT_OK(formc_get_nodes(f->instance, "V", x[0], 2 * (size_t)SIZE, &err));
    for (int i = 0; i < SIZE; i++)
        ck_assert_double_eq_tol(u[i], c * x[i][0] * x[i][0] + 3 * c * x[i][1], 1e-12);
}

TEST(defaults_and_fields_follow_a_constant)
{
    fixture *const f = poisson();
    for (int c = 3; c < 6; c++) {
        set(f, "c", c);
        ASSERT_OK(formc_solve(f->instance, "u", &err));
        ASSERT_CLOSE(report(f, "mean"), mean(c), 1e-13);
        check_nodal_values(f, field(f, "u").values, c);
    }
    double b[] = {0, 1};
    ASSERT_OK(formc_set_constant(f->instance, "b", b, 2, &err));
    set(f, "c", 9);
    ASSERT_OK(formc_get_constant(f->instance, "b", b, 2, &err));
    ck_assert_double_eq(b[1], 1);
    finish(f);
}
END_TEST

TEST(a_field_that_is_set_overrides_its_expression)
{
    fixture *const f = poisson();
    double values[SIZE];
    for (int i = 0; i < SIZE; i++)
        values[i] = 9;
    ASSERT_OK(formc_set_field(f->instance, "source", values, SIZE, &err));
    run(f);
    double root = 0;
    ASSERT_OK(formc_assemble_number(f->instance, "root", &root, &err));
    ASSERT_CLOSE(root, 3, 1e-14);
    finish(f);
}
END_TEST

TEST(names_are_listed_and_fields_evaluated)
{
    fixture *const f = poisson();
    run(f);
    ck_assert_str_eq(formc_report_name(f->instance, 1), "ratio");
    ck_assert_ptr_null(formc_report_name(f->instance, 2));
    ck_assert_str_eq(formc_field_name(f->instance, 2), "u");
    ck_assert_ptr_null(formc_field_name(f->instance, -1));
    ck_assert_int_eq(statistics(f).unknowns, SIZE);
    const double x[] = {0.3, 0.7, 1, 1, 2, 2};
    double values[3];
    ASSERT_OK(formc_evaluate(f->instance, "u", x, 4, values, 2, &err));
    ASSERT_CLOSE(values[0], 2 * 0.09 + 6 * 0.7, 1e-13);
    ASSERT_CLOSE(values[1], 8, 1e-13);
    ASSERT_FAILS(formc_evaluate(f->instance, "u", x, 6, values, 3, &err), FORMC_BAD_INPUT,
                 "(2, 2)");
    finish(f);
}
END_TEST

TEST(a_cell_s_first_unknowns_lie_at_its_corners)
{
    fixture *const f = poisson();
    formc_mesh_view mesh;
    double x[SIZE][2];
    formc_index unknowns[6];
    ASSERT_OK(formc_mesh_get_view(f->mesh, &mesh, &err));
    ASSERT_OK(formc_get_nodes(f->instance, "u", x[0], 2 * (size_t)SIZE, &err));
    ASSERT_OK(formc_get_cell_unknowns(f->instance, "V", 5, unknowns, 6, &err));
    for (int k = 0; k < 6; k++)
        ck_assert_double_eq_tol(x[unknowns[k / 2]][k % 2],
                                mesh.vertices[2 * mesh.cells[15 + k / 2] + k % 2], 1e-15);
    finish(f);
}
END_TEST

/* Solves as an application would, and checks that the conditions keep the system definite. */
static void solve_by_hand(const fixture *f, double *u, size_t size)
{
    formc_matrix_view m;
    ASSERT_OK(formc_assemble_matrix(f->instance, "a", &m, &err));
    ASSERT_OK(formc_assemble_vector(f->instance, "F", u, size, &err));
    ASSERT_OK(formc_apply_conditions(f->instance, "u", &m, u, size, &err));
    const formc_sparse a = {m.rows, m.columns, (formc_offset *)m.starts, (formc_index *)m.indices,
                            m.values};
    formc_direct *direct;
    ASSERT_OK(formc_direct_create(&a, &(formc_structure){.symmetric = true}, 1, &direct, &err));
    ASSERT_OK(formc_direct_factorise(direct, &err));
    ASSERT_OK(formc_direct_solve(direct, u, u, &err));
    ck_assert_str_eq(formc_direct_get_findings(direct).method, "Cholesky (CHOLMOD)");
    formc_direct_destroy(direct);
}

TEST(an_application_can_solve_the_system_itself)
{
    fixture *const f = poisson();
    double u[SIZE];
    for (int c = 1; c < 3; c++) {
        set(f, "c", c);
        solve_by_hand(f, u, SIZE);
        check_nodal_values(f, u, c);
    }
    formc_conditions_view conditions;
    ASSERT_OK(formc_get_conditions(f->instance, "u", &conditions, &err));
    ck_assert_int_eq(conditions.count, 24);
    for (formc_index k = 0; k < conditions.count; k++)
        ck_assert_double_eq_tol(u[conditions.fixed[k]], conditions.values[k], 1e-13);
    finish(f);
}
END_TEST

TEST(conditions_on_slanted_edges_can_be_applied_too)
{
    static const char text[] = "cell triangle\n"
                               "space V = Hermite(3)\n"
                               "form a(u in V, v in V) = dot(grad(u), grad(v))*dx\n"
                               "form F(v in V) = -6*x*v*dx\n"
                               "find u in V such that a(u, v) = F(v) for all v in V\n"
                               "    u = x^3 + x*y on boundary\n"
                               "report error = sqrt((u - x^3 - x*y)^2*dx)\n";
    const double corners[] = {0, 0, 1, 0.3, 0.2, 1.1};
    const formc_index cell[] = {0, 1, 2};
    const formc_mesh_arrays arrays = {FORMC_TRIANGLE, 1, 3, 1, corners, .cells = cell};
    fixture f = {0};
    ASSERT_OK(formc_mesh_create(&arrays, &f.mesh, &err));
    for (int level = 0; level < 2; level++) {
        formc_mesh *const coarse = f.mesh;
        ASSERT_OK(formc_mesh_refine(coarse, &f.mesh, &err));
        formc_mesh_destroy(coarse);
    }
    ASSERT_OK(formc_instance_create(test_module(text, ), f.mesh, &f.instance, &err));
    run(&f);
    ck_assert_double_le(report(&f, "error"), 1e-13);
    const formc_field_view solved = field(&f, "u");
    double *const u = numbers((size_t)solved.space.size);
    solve_by_hand(&f, u, (size_t)solved.space.size);
    formc_vector_add(solved.space.size, -1, solved.values, u);
    ck_assert_double_le(formc_vector_max(solved.space.size, u), 1e-12);
    finish(&f);
}
END_TEST

TEST(the_action_and_the_diagonal_are_those_of_the_matrix)
{
    fixture *const f = poisson();
    double kappa = 1;
    ASSERT_OK(formc_set_extern(f->instance, "kappa", uniform, &kappa, &err));
    for (int round = 0; round < 2; round++) {
        kappa += 1;
        double x[SIZE];
        double y[SIZE];
        double diagonal[SIZE];
        formc_matrix_view m;
        formc_vector_random(SIZE, 1, x);
        ASSERT_OK(formc_prepare_action(f->instance, "a", &err));
        ASSERT_OK(formc_apply(f->instance, "a", x, SIZE, y, SIZE, &err));
        ASSERT_OK(formc_assemble_diagonal(f->instance, "a", diagonal, SIZE, &err));
        ASSERT_OK(formc_assemble_matrix(f->instance, "a", &m, &err));
        for (formc_index i = 0; i < SIZE; i++) {
            for (formc_offset e = m.starts[i]; e < m.starts[i + 1]; e++) {
                y[i] -= m.values[e] * x[m.indices[e]];
                diagonal[i] -= m.indices[e] == i ? m.values[e] : 0;
            }
        }
        ck_assert_double_le(formc_vector_max(SIZE, y) + formc_vector_max(SIZE, diagonal), 1e-12);
    }
    finish(f);
}
END_TEST

static formc_status assemble_all(void *instance)
{
    formc_matrix_view matrix;
    double vector[SIZE];
    double root;
    FORMC_TRY(formc_assemble_matrix(instance, "a", &matrix, NULL));
    FORMC_TRY(formc_assemble_vector(instance, "F", vector, SIZE, NULL));
    return formc_assemble_number(instance, "root", &root, NULL);
}

TEST(assembling_again_allocates_nothing)
{
    fixture *const f = poisson();
    ck_assert_int_eq(assemble_all(f->instance), FORMC_OK);
    ck_assert_int_eq(test_fail_each_allocation(assemble_all, f->instance), 0);
    finish(f);
}
END_TEST

TEST(clement_s_interpolant_can_vanish_on_the_boundary)
{
    fixture *const f = poisson();
    const double x[] = {0, 1.0 / 3, 1.0 / 3, 1.0 / 3};
    double values[2];
    ASSERT_OK(formc_set_time(f->instance, 4, &err));
    for (int kind = 0; kind < 2; kind++) {
        ASSERT_OK(formc_set_clement(f->instance, "smooth", (formc_clement_kind)kind, &err));
        ASSERT_OK(formc_run_without_finds(f->instance, &err));
        ASSERT_OK(formc_evaluate(f->instance, "smooth", x, 4, values, 2, &err));
        ck_assert_double_eq_tol(values[0], kind == FORMC_CLEMENT_EVERYWHERE ? 5 : 0, 1e-13);
        ASSERT_CLOSE(values[1], 5, 1e-13);
    }
    finish(f);
}
END_TEST

TEST(bad_calls_leave_the_instance_usable)
{
    fixture *const f = poisson();
    formc_instance *const i = f->instance;
    double v[SIZE] = {NAN};
    formc_matrix_view matrix;
    formc_index unknowns[6];
    unsigned char marks[18];
    ASSERT_FAILS(formc_run(NULL, &err), FORMC_BAD_CALL, "'instance' is NULL");
    ASSERT_FAILS(formc_set_constant(i, NULL, v, 1, &err), FORMC_BAD_CALL, "NULL");
    ASSERT_FAILS(formc_set_constant(i, "d", v, 1, &err), FORMC_BAD_CALL, "it has 'c', 'b'");
    ASSERT_FAILS(formc_set_constant(i, "b", v, 1, &err), FORMC_BAD_CALL, "length 2, not 1");
    ASSERT_FAILS(formc_set_constant(i, "c", v, 1, &err), FORMC_BAD_CALL, "not finite");
    ASSERT_FAILS(formc_set_field(i, "u", v, SIZE, &err), FORMC_BAD_CALL, "not finite");
    ASSERT_FAILS(formc_set_extern(i, "kappa", NULL, NULL, &err), FORMC_BAD_CALL, "NULL");
    ASSERT_FAILS(formc_get_report(i, "mean", v, &err), FORMC_BAD_CALL, "no value yet");
    ASSERT_FAILS(formc_solve(i, "source", &err), FORMC_BAD_CALL, "not an unknown");
    ASSERT_FAILS(formc_assemble_matrix(i, "F", &matrix, &err), FORMC_BAD_CALL, "a linear form");
    ASSERT_FAILS(formc_assemble_vector(i, "F", v, 3, &err), FORMC_BAD_CALL, "length 49");
    ASSERT_FAILS(formc_apply(i, "a", v, SIZE, v, SIZE, &err), FORMC_BAD_CALL, "overlap");
    ASSERT_FAILS(formc_get_cell_unknowns(i, "V", 18, unknowns, 6, &err), FORMC_BAD_CALL, "no cell");
    ASSERT_FAILS(formc_get_eigenvalues(i, "u", v, 1, &err), FORMC_BAD_CALL, "no eigenvalues");
    ASSERT_FAILS(formc_start(i, NULL, &err), FORMC_BAD_CALL, "no 'find' in time");
    ASSERT_FAILS(formc_step(i, &err), FORMC_BAD_CALL, "formc_start");
    ASSERT_FAILS(formc_finish(i, &err), FORMC_BAD_CALL, "formc_start");
    ASSERT_FAILS(formc_mark(i, FORMC_MARK_MAXIMUM, 0.5, marks, 18, &err), FORMC_BAD_CALL,
                 "estimate");
    ASSERT_FAILS(formc_set_options(i, &(formc_options){.threads = -1}, &err), FORMC_BAD_CALL, "-1");
    ck_assert_int_eq(formc_solve(i, "w", NULL), FORMC_BAD_CALL);
    run(f);
    ASSERT_CLOSE(report(f, "mean"), mean(2), 1e-13);
    finish(f);
}
END_TEST

TEST(a_module_must_fit_the_library_and_the_mesh)
{
    fixture *const f = begin(test_module(POISSON, ), "square(2)");
    ASSERT_FAILS(formc_run(f->instance, &err), FORMC_BAD_INPUT, "kappa");
    formc_module module = *test_module(POISSON, );
    formc_mesh *cube;
    formc_instance *other = f->instance;
    ASSERT_OK(formc_mesh_builtin("cube(1)", &cube, &err));
    ASSERT_FAILS(formc_instance_create(&module, cube, &other, &err), FORMC_BAD_CALL, "tetrahedron");
    ck_assert_ptr_null(other);
    module.abi++;
    ASSERT_FAILS(formc_instance_create(&module, f->mesh, &other, &err), FORMC_BAD_CALL, "newer");
    formc_mesh_destroy(cube);
    finish(f);
}
END_TEST

TEST(a_report_that_is_not_finite_fails_at_its_place)
{
    fixture *const f = poisson();
    set(f, "c", 7);
    formc_error err = {0};
    check_failure(formc_run(f->instance, &err), &err, FORMC_NOT_FINITE, "'ratio'");
    ck_assert_int_eq(err.origin.line, 16);
    finish(f);
}
END_TEST

static int cancel_later(const formc_event *event, void *patience)
{
    (void)event;
    return (*(int *)patience)-- == 0;
}

TEST(a_monitor_can_cancel_at_any_event)
{
    fixture *const f = poisson();
    int cancelled = 0;
    for (int patience = 0;; patience = ++cancelled) {
        ASSERT_OK(formc_set_monitor(f->instance, cancel_later, &patience, &err));
        const formc_status status = formc_run(f->instance, NULL);
        if (status == FORMC_OK)
            break;
        ck_assert_int_eq(status, FORMC_CANCELLED);
    }
    ck_assert_int_ge(cancelled, 5);
    ASSERT_CLOSE(report(f, "mean"), mean(2), 1e-13);
    finish(f);
}
END_TEST

typedef struct sweep {
    const formc_module *module;
    const formc_mesh *mesh;
    double c, error;
} sweep;

static formc_status run_once(void *context)
{
    sweep *const s = context;
    formc_instance *instance = NULL;
    double value = 0;
    formc_status status = formc_instance_create(s->module, s->mesh, &instance, NULL);
    if (status != FORMC_OK)
        return status;
    formc_set_extern(instance, "kappa", uniform, NULL, NULL);
    formc_set_constant(instance, "c", &s->c, 1, NULL);
    status = formc_run(instance, NULL);
    if (formc_get_report(instance, "mean", &value, NULL) == FORMC_OK)
        s->error = fmax(s->error, fabs(value / mean(s->c) - 1));
    formc_instance_destroy(instance);
    return status;
}

static void *run_often(void *context)
{
    sweep *const s = context;
    for (int k = 0; k < 10; k++, s->c++)
        if (run_once(s) != FORMC_OK)
            s->error = INFINITY;
    return NULL;
}

TEST(two_instances_run_in_two_threads_on_one_mesh)
{
    const formc_module *const module = test_module(POISSON, );
    fixture *const f = begin(module, "square(20)");
    sweep sweeps[] = {{module, f->mesh, 10, 0}, {module, f->mesh, 100, 0}};
    pthread_t thread;
    ck_assert_int_eq(pthread_create(&thread, NULL, run_often, &sweeps[0]), 0);
    run_often(&sweeps[1]);
    pthread_join(thread, NULL);
    ck_assert_double_le(sweeps[0].error + sweeps[1].error, 1e-12);
    finish(f);
}
END_TEST

TEST(any_allocation_of_a_run_may_fail)
{
    fixture *const f = poisson();
    sweep s = {test_module(POISSON, ), f->mesh, 3, 0};
    ck_assert_int_gt(test_fail_each_allocation(run_once, &s), 50);
    ck_assert_double_le(s.error, 1e-13);
    finish(f);
}
END_TEST
