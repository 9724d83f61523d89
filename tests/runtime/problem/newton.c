#include <stdlib.h>

#include "fixture.h"

/* The solution unit*(1 + x^2) lies in the space. */
static const char DIFFUSION[] =
    "cell triangle\n"
    "constant unit = 1  constant weight = 1  constant start = 0\n"
    "space V = Lagrange(2)\n"
    "let exact = unit*(1 + x^2)\n"
    "let stress(w) = weight*(1 + (w/unit)^2)*grad(w)\n"
    "field u in V = start*unit\n"
    "find u in V such that\n"
    "    dot(stress(u), grad(v))*dx = -div(stress(exact))*v*dx for all v in V\n"
    "    u = exact on boundary\n"
    "report error = sqrt((u - exact)^2*dx)/unit\n";

TEST(the_corrections_fall_quadratically)
{
    fixture *const f = begin(test_module(DIFFUSION, ), "square(4)");
    run(f);
    double before = 1;
    int checked = 0;
    for (int k = 0; k < f->detail_count; k++) {
        const char *const words = strstr(f->details[k], "correction ");
        if (!words)
            continue;
        const double correction = strtod(words + strlen("correction "), NULL);
        if (before < 0.1) {
            ck_assert_double_le(correction, 3 * before * before);
            checked++;
        }
        before = correction;
    }
    ck_assert_int_ge(checked, 2);
    finish(f);
}
END_TEST

TEST(convergence_does_not_depend_on_units)
{
    int64_t steps = 0;
    for (int k = 0; k < 9; k++) {
        fixture *const f = begin(test_module(DIFFUSION, ), "square(4)");
        const int exponents[] = {k % 3 - 1, k / 3 - 1};
        set(f, "unit", pow(1e20, exponents[0]));
        set(f, "weight", pow(1e25, exponents[1]));
        run(f);
        ck_assert_double_le(report(f, "error"), 1e-11);
        steps = k == 0 ? statistics(f).newton_steps : steps;
        ck_assert_int_eq(statistics(f).newton_steps, steps);
        finish(f);
    }
}
END_TEST

TEST(a_failure_shows_the_residuals_and_leaves_the_field)
{
    fixture *const f = begin(test_module(DIFFUSION, ), "square(4)");
    set(f, "start", 5);
    ASSERT_OK(formc_set_options(f->instance, &(formc_options){.newton_steps = 2}, &err));
    ASSERT_FAILS(formc_run(f->instance, &err), FORMC_NOT_CONVERGED,
                 "in 2 steps: that is the limit. The residuals were");
    ASSERT_CLOSE(field(f, "u").values[7], 5, 1e-15);
    finish(f);
}
END_TEST

TEST(a_solution_starts_the_next_run_and_that_on_a_finer_mesh)
{
    fixture *const f = begin(test_module(DIFFUSION, ), "square(4)");
    run(f);
    const int64_t steps = statistics(f).newton_steps;
    run(f);
    ck_assert_int_eq(statistics(f).newton_steps, steps + 1);
    fixture fine = {0};
    ASSERT_OK(formc_mesh_refine(f->mesh, &fine.mesh, &err));
    ASSERT_OK(formc_instance_transfer(f->instance, fine.mesh, &fine.instance, &err));
    finish(f);
    run(&fine);
    ck_assert_int_eq(statistics(&fine).newton_steps, 1);
    ck_assert_double_le(report(&fine, "error"), 1e-12);
    finish(&fine);
}
END_TEST

/* The multiplier is zero but for the rounding of the velocity, which no step can improve. */
TEST(an_unknown_that_is_only_rounding_error_has_converged)
{
    static const char flow[] =
        "cell triangle space V = CR(1)^2 space Q = DG(0) space R = Real\n"
        "find u in V, p in Q, c in R such that\n"
        "    (inner(grad(u), grad(v))/10 + dot(grad(u)*u, v) - p*div(v))*dx\n"
        "        = dot([y, -x^2], v)*dx for all v in V\n"
        "    (div(u)*q + c*q + p*d)*dx = 0 for all q in Q, d in R\n"
        "    u = 0 on boundary\n"
        "report defect = sqrt((div(u)^2 + c^2)*dx)/sqrt(dot(u, u)*dx)\n";
    fixture *const f = begin(test_module(flow, ), "lshape(2)");
    run(f);
    ck_assert_int_le(statistics(f).newton_steps, 8);
    ck_assert_double_le(report(f, "defect"), 1e-13);
    finish(f);
}
END_TEST

/* The minute steps that start the method of lines magnify the multiplier's noise to 1e-8. */
TEST(a_multiplier_of_zero_does_not_stop_the_start_in_time)
{
    static const char text[] =
        "cell interval space V = Lagrange(2) space R = Real let exact = t*(x - 0.5)\n"
        "time lines(start = 1, end = 2, tolerance = 1e-9)\n"
        "find u in V, c in R such that\n"
        "    (dt(u)*v + diff(u, x)*diff(v, x) + c*v + u^3*v)*dx\n"
        "        = (exact^3 + dt(exact))*v*dx + t*n[0]*v*ds for all v in V\n"
        "    u*d*dx = 0 for all d in R\n"
        "    u = exact initially\n"
        "report error = sqrt(((u - exact)^2 + c^2)*dx)\n";
    fixture *const f = begin(test_module(text, ), "interval(2)");
    run(f);
    ck_assert_double_le(report(f, "error"), 1e-9);
    finish(f);
}
END_TEST

/* Each has a constant solution, and one term in which plain Newton's method fails. */
static const char POINTWISE[] =
    "cell interval\n"
    "constant which = 0  constant start = 0\n"
    "space V = Lagrange(1)\n"
    "field u in V = start\n"
    "find u in V such that\n"
    "    if(which == 0, atan(u - 3), if(which == 1, log(u) + 9, if(which == 2, exp(u) - 1e9,\n"
    "        if(which == 3, u + u^3, if(which == 4, u - 5 + 1e9*max(u - 1, 0), u^2 + 1)))))*v*dx = "
    "0\n"
    "        for all v in V\n"
    "report value = u*dx\n";

TEST_EACH(the_line_search_finds_a_root_from_far_away, 5)
{
    const double starts[] = {40, 1, 0, 7, 0};
    const double roots[] = {3, exp(-9), log(1e9), 0, (5 + 1e9) / (1 + 1e9)};
    fixture *const f = begin(test_module(POINTWISE, ), "interval(3)");
    set(f, "which", _i);
    set(f, "start", starts[_i]);
    run(f);
    ck_assert_double_eq_tol(report(f, "value"), roots[_i], 1e-11 * roots[_i] + 1e-15);
    finish(f);
}
END_TEST

TEST(an_equation_without_a_root_fails)
{
    fixture *const f = begin(test_module(POINTWISE, ), "interval(3)");
    set(f, "which", 5);
    ASSERT_FAILS(formc_run(f->instance, &err), FORMC_SINGULAR, "start of Newton's method");
    set(f, "start", 0.7);
    ASSERT_FAILS(formc_run(f->instance, &err), FORMC_NOT_CONVERGED, "no solution");
    finish(f);
}
END_TEST

TEST_EACH(a_stiff_solid_under_a_small_load_converges_to_what_rounding_allows, 2)
{
    static const char text[] =
        "cell interval\n"
        "constant load = 0\n"
        "space V = Lagrange(1)\n"
        "let energy(w) = 1e11*((1 + diff(w, x))^2/2 - log(1 + diff(w, x)))*dx - load*x*w*dx\n"
        "find u in V such that derivative(energy(u), u, v) = 0 for all v in V\n"
        "    u = 0 on 1\n"
        "report tip = at(u, [1])\n";
    const double loads[] = {1e3, 1e-2};
    fixture *const f = begin(test_module(text, ), "interval(23)");
    set(f, "load", loads[_i]);
    run(f);
    ASSERT_CLOSE(report(f, "tip"), loads[_i] / 6e11, 1e-8 + 2e-4 / loads[_i]);
    ck_assert_int_eq(f->warnings, _i);
    finish(f);
}
END_TEST

TEST(a_large_displacement_of_the_boundary_turns_no_cell_inside_out)
{
    static const char text[] =
        "cell interval\n"
        "space V = Lagrange(1)\n"
        "find u in V such that log(1 + diff(u, x))*diff(v, x)*dx = 0 for all v in V\n"
        "    u = -0.6*x on boundary\n"
        "report middle = at(u, [0.5])\n";
    fixture *const f = begin(test_module(text, ), "interval(200)");
    run(f);
    ASSERT_CLOSE(report(f, "middle"), -0.3, 1e-11);
    finish(f);
}
END_TEST

TEST(an_unknown_whose_solution_is_zero_does_not_stop_convergence)
{
    static const char text[] =
        "cell triangle\n"
        "space V = Lagrange(2)^2  space Q = Lagrange(1)\n"
        "find u in V, p in Q such that\n"
        "    (inner(grad(u), grad(v))/1000 + 1000*dot(grad(u)*u, v) - p*div(v) - q*div(u))*dx\n"
        "        = -9810*v[1]*dx for all v in V, q in Q\n"
        "    u = 0 on 1, 2, 3\n"
        "report speed = sqrt(dot(u, u)*dx)\n"
        "report floor = at(p, [0.5, 0])\n";
    fixture *const f = begin(test_module(text, ), "square(5)");
    run(f);
    ck_assert_double_le(report(f, "speed"), 1e-9);
    ASSERT_CLOSE(report(f, "floor"), 9810, 1e-12);
    ck_assert_int_eq(f->warnings, 0);
    finish(f);
}
END_TEST
