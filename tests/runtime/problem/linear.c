/* Linear systems: which are refused, and which are not. */
#include "fixture.h"

static const char DIFFUSION[] =
    "cell triangle\n"
    "param k = 1\n"
    "constant scale = 1  constant size = 1  constant contrast = 1  constant penalty = 0\n"
    "constant load = 1\n"
    "space V = Lagrange(k)\n"
    "let kappa = scale*if(abs(x/size - 0.5) < 0.25, contrast, 1)\n"
    "find u in V such that\n"
    "    kappa*dot(grad(u), grad(v))*dx + penalty*scale/size*u*v*ds(1)\n"
    "        = load*scale/size*v*ds(2) for all v in V\n"
    "report tip = at(u, [size, size/2])\n";

TEST_EACH(a_missing_condition_is_singular_for_any_right_side, 8)
{
    const formc_module *const module = test_module(DIFFUSION, .defines = {_i % 2 ? "k=6" : "k=1"});
    fixture *const f = begin(module, test_print("square(%d)", 1 + 2 * _i));
    set(f, "scale", pow(10, 5 * _i - 20.3));
    set(f, "load", _i % 3);
    ASSERT_FAILS(formc_run(f->instance, &err), FORMC_SINGULAR, "'u'. Any constant");
    finish(f);
}
END_TEST

TEST_EACH(bad_scales_are_not_singular, 5)
{
    static const struct {
        double scale, size, contrast, penalty, tolerance;
    } cases[] = {{2e11, 1e-6, 1, 1, 1e-11},
                 {1e-30, 1e9, 1, 1, 1e-11},
                 {1, 1, 1, 1e30, 1e-11},
                 {1, 1, 1e9, 1, 1e-3},
                 {1, 1, 1e-9, 1, 1e-3}};
    const double size = cases[_i].size;
    fixture *const f = begin(test_module(DIFFUSION, .defines = {"k=1"}),
                             test_print("square(16, upper = [%g, %g])", size, size));
    set(f, "scale", cases[_i].scale);
    set(f, "size", size);
    set(f, "contrast", cases[_i].contrast);
    set(f, "penalty", cases[_i].penalty);
    run(f);
    ASSERT_CLOSE(report(f, "tip"), 1 / cases[_i].penalty + 0.5 + 0.5 / cases[_i].contrast,
                 cases[_i].tolerance);
    finish(f);
}
END_TEST

TEST(a_deeply_graded_mesh_is_not_singular)
{
    formc_mesh *mesh;
    ASSERT_OK(formc_mesh_builtin("square(4)", &mesh, &err));
    for (int level = 0; level < 70; level++) {
        formc_mesh_view view;
        ASSERT_OK(formc_mesh_get_view(mesh, &view, &err));
        unsigned char *const marks = FORMC_NEW(test_pool(), unsigned char, view.cell_count);
        for (formc_index k = 0; k < 3 * view.cell_count; k++) {
            const double *const corner = view.vertices + 2 * (ptrdiff_t)view.cells[k];
            marks[k / 3] |= corner[0] == 0 && corner[1] == 0;
        }
        formc_mesh *const coarse = mesh;
        ASSERT_OK(formc_mesh_bisect(coarse, marks, cell_count(coarse), &mesh, &err));
        formc_mesh_destroy(coarse);
    }
    fixture f = {.mesh = mesh};
    ASSERT_OK(
        formc_instance_create(test_module(DIFFUSION, .defines = {"k=1"}), mesh, &f.instance, &err));
    set(&f, "penalty", 1);
    run(&f);
    ASSERT_CLOSE(report(&f, "tip"), 2, 1e-11);
    finish(&f);
}
END_TEST

TEST_EACH(a_fine_beam_is_solved_and_a_finer_one_gets_a_warning, 2)
{
    static const char text[] =
        "cell interval\n"
        "space V = Hermite(3)\n"
        "find u in V such that laplace(u)*laplace(v)*dx = v*dx for all v in V\n"
        "    u = 0 on 1  dot(grad(u), n) = 0 on 1\n"
        "report tip = at(u, [1])\n";
    fixture *const f = begin(test_module(text, ), _i ? "interval(1500)" : "interval(300)");
    run(f);
    ASSERT_CLOSE(report(f, "tip"), 0.125, _i ? 1e-2 : 1e-5);
    ck_assert_int_eq(f->warnings, _i);
    finish(f);
}
END_TEST

static const char STOKES[] = "cell triangle\n"
                             "param k = 2\n"
                             "constant nu = 1  constant give = 0  constant size = 1\n"
                             "space V = Lagrange(k)^2  space Q = Lagrange(1)\n"
                             "find p in Q, u in V such that\n"
                             "    (nu*inner(grad(u), grad(v)) - p*div(v))*dx = 0 for all v in V\n"
                             "    (div(u) + give/nu*p)*q*dx = 0 for all q in Q\n"
                             "    u = [y*(size - y)/size^2, 0] on boundary\n"
                             "report drop = (at(p, [0, 0]) - at(p, [size, 0]))*size/nu\n";

TEST_EACH(the_pressure_is_named_with_the_likely_cause, 2)
{
    fixture *const f = begin(test_module(STOKES, .defines = {_i ? "k=1" : "k=2"}), "square(6)");
    set(f, "nu", 1e21);
    ASSERT_FAILS(formc_run(f->instance, &err), FORMC_SINGULAR,
                 _i ? "'p'. The pair of spaces may be unstable" : "'p'. Any constant");
    finish(f);
}
END_TEST

TEST_EACH(a_slight_compressibility_fixes_the_pressure_in_any_units, 3)
{
    const double size = pow(1e6, _i - 1);
    fixture *const f = begin(test_module(STOKES, .defines = {"k=2"}),
                             test_print("square(6, upper = [%g, %g])", size, size));
    set(f, "nu", pow(1e12, _i) * 1e-3);
    set(f, "size", size);
    set(f, "give", 1e-10);
    run(f);
    ASSERT_CLOSE(report(f, "drop"), 2, 1e-7);
    finish(f);
}
END_TEST

TEST(a_row_of_rounding_errors_is_no_equation)
{
    static const char text[] =
        "cell triangle\n"
        "space V = Lagrange(2)^2  space R = Real\n"
        "find u in V, m in R such that\n"
        "    (inner(grad(u), grad(v)) - m*div(v) - r*div(u))*dx = x*v[0]*dx\n"
        "        for all v in V, r in R\n"
        "    u = 0 on boundary\n";
    fixture *const f = begin(test_module(text, ), "square(7, upper = [0.9, 1.3])");
    ASSERT_FAILS(formc_run(f->instance, &err), FORMC_SINGULAR, "'m'");
    finish(f);
}
END_TEST

TEST(a_multiplier_leaves_a_large_problem_to_cholesky)
{
    static const char text[] =
        "cell triangle\n"
        "space V = Lagrange(1)  space R = Real\n"
        "find u in V, m in R such that\n"
        "    (dot(grad(u), grad(v)) + m*v)*dx = (n[0] + 1)*v*ds for all v in V\n"
        "    u*r*dx = 3*r*dx for all r in R\n"
        "report multiplier = m*dx\n"
        "report error = sqrt((u - x - (x - .5)^2 - (y - .5)^2 - 7/3)^2*dx)\n";
    fixture *const f = begin(test_module(text, ), "square(320)");
    run(f);
    ck_assert_int_gt(statistics(f).unknowns, 100000);
    ck_assert_ptr_nonnull(strstr(f->details[0], "Cholesky (CHOLMOD) with a dense border"));
    ASSERT_CLOSE(report(f, "multiplier"), 4, 1e-9);
    ck_assert_double_le(report(f, "error"), 1e-5);
    finish(f);
}
END_TEST

TEST(no_free_unknown_is_fine_and_a_projection_goes_cell_by_cell)
{
    static const char text[] = "cell triangle\n"
                               "space V = Lagrange(1)  space D = DG(2)\n"
                               "find u in V such that (u + u^3)*v*dx = 0 for all v in V\n"
                               "    u = x on boundary\n"
                               "find w in D such that w*v*dx = u*y*v*dx for all v in D\n"
                               "report error = sqrt((w - x*y)^2*dx)\n";
    fixture *const f = begin(test_module(text, ), "square(9, 1)");
    run(f);
    ck_assert_double_le(report(f, "error"), 1e-14);
    ck_assert_ptr_nonnull(strstr(f->details[f->detail_count - 1], "block by block"));
    finish(f);
}
END_TEST

TEST(test_functions_may_have_a_space_and_conditions_of_their_own)
{
    static const char text[] =
        "cell interval\n"
        "space U = DG(1)  space V = Lagrange(2)\n"
        "find u in U such that -u*diff(v, x)*dx = v*dx + 2*v*ds(1) for all v in V\n"
        "    v = 0 on boundary where (x > 0.9)\n"
        "report error = sqrt((u - 2 - x)^2*dx)\n";
    fixture *f = begin(test_module(text, ), "interval(5)");
    run(f);
    ck_assert_double_le(report(f, "error"), 1e-14);
    finish(f);
    f = begin(test_module(text, ), "interval(5, lower = [1], upper = [2])");
    ASSERT_FAILS(formc_run(f->instance, &err), FORMC_BAD_INPUT, "10 free unknowns but 9 free test");
    finish(f);
}
END_TEST

TEST(an_integrand_that_depends_on_the_numbering_gets_one_warning)
{
    static const char text[] = "cell triangle\n"
                               "report odd = x*n[0]*dS\n"
                               "report even = abs(n[0])*dS\n";
    fixture *const f = begin(test_module(text, ), "square(2)");
    run(f);
    run(f);
    ck_assert_int_eq(f->warnings, 1);
    finish(f);
}
END_TEST
