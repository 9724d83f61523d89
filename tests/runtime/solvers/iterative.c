/* Each iteration against the direct solver, and how its steps grow with the mesh. */
#include <stdlib.h>

#include "solving.h"

static const formc_solver WAYS[] = {FORMC_SOLVER_ITERATIVE, FORMC_SOLVER_MATRIX_FREE};

static const char PENALTY[] =
    "cell triangle  space V = DG(2)\n"
    "find u in V such that\n"
    "    dot(grad(u), grad(v))*dx + (40/avg(h)*dot(jump(u), jump(v))\n"
    "        - dot(jump(u), avg(grad(v))) - dot(avg(grad(u)), jump(v)))*(dS + ds) = v*dx\n"
    "        for all v in V\n";

static const char ELASTICITY[] =
    "cell triangle  space V = Lagrange(2)^2\n"
    "find u in V such that\n"
    "    (2*inner(sym(grad(u)), sym(grad(v))) + div(u)*div(v))*dx = v[1]*dx for all v in V\n"
    "    u = [y/10, 0] on 1   u[1] = 0 on 3\n";

static const char STOKES[] =
    "cell triangle  constant nu = 1  space V = Lagrange(2)^2  space Q = Lagrange(1)  space R = "
    "Real\n"
    "find u in V, p in Q, c in R such that\n"
    "    (nu*inner(grad(u), grad(v)) - p*div(v))*dx = nu*x*y*v[0]*dx for all v in V\n"
    "    (c - div(u))*q*dx = 0 for all q in Q\n"
    "    p*d*dx = 0 for all d in R\n"
    "    u = 0 on boundary\n";

static const char DUAL_MIXED[] = "cell triangle  space S = RT(0)  space Q = DG(0)\n"
                                 "find sigma in S, u in Q such that\n"
                                 "    (dot(sigma, tau) + div(tau)*u)*dx = 0 for all tau in S\n"
                                 "    div(sigma)*v*dx = -v*dx for all v in Q\n";

/* The finer mesh has sixteen times the unknowns. Without multigrid it would take four times the
 * steps. */
static void check_growth(const formc_module *module, formc_solver way, const char *method, int most)
{
    const solution coarse = iterate(module, "square(6)", way, .seed = 1);
    const solution fine = iterate(module, "square(24)", way, .seed = 2);
    ASSERT_HOLDS(fine.details, method);
    ck_assert_int_eq(strstr(fine.details, "matrix-free") != NULL, way == FORMC_SOLVER_MATRIX_FREE);
    ck_assert_int_le(fine.statistics.iterations, most);
    ck_assert_int_lt(2 * fine.statistics.iterations, 3 * coarse.statistics.iterations);
}

TEST_EACH(multigrid_keeps_the_steps_level, 8)
{
    const formc_module *const module = _i / 2 == 0   ? test_module(SCALAR, )
                                       : _i / 2 == 1 ? test_module(SCALAR, .defines = {"k=4"})
                                       : _i / 2 == 2 ? test_module(PENALTY, )
                                                     : test_module(ELASTICITY, );
    check_growth(module, WAYS[_i % 2], "conjugate gradients", 25);
}
END_TEST

TEST_EACH(block_preconditioners_keep_the_steps_level, 2)
{
    check_growth(test_module(_i ? STOKES : DUAL_MIXED, ), FORMC_SOLVER_ITERATIVE, "MINRES", 130);
}
END_TEST

/* In each, the block of u is singular. The second is unsymmetric. */
TEST_EACH(multipliers_keep_the_steps_level, 2)
{
    static const char *const texts[] = {
        "cell triangle  space V = Lagrange(2)^2  space R = Real^2  space S = Real\n"
        "let turn = [-y - 9, x + 9]\n"
        "find u in V, a in R, b in S such that\n"
        "    (inner(sym(grad(u)), grad(v)) + dot(a + b*turn, v))*dx = x*v[1]*dx for all v in V\n"
        "    dot(u, r)*dx = 0 for all r in R   dot(u, turn)*s*dx = 0 for all s in S\n",
        "cell triangle  space V = Lagrange(2)  space R = Real\n"
        "find u in V, m in R such that\n"
        "    (dot(grad(u), grad(v)) + m*v)*dx = x*v*dx for all v in V\n"
        "    u*r*ds = 0 for all r in R\n"};
    check_growth(test_module(texts[_i], ), FORMC_SOLVER_ITERATIVE, "Schur complement", 45);
}
END_TEST

/* The rows of a quadratic mass matrix add up to zero at the vertices, as a stiffness matrix's do.
 */
TEST(a_quadratic_mass_matrix_is_known_as_one)
{
    static const char text[] = "cell triangle  space S = DG(2)  space V = Lagrange(2)\n"
                               "find slope in S, u in V such that\n"
                               "    (grad(u)[0] - slope)*w*dx = 0 for all w in S\n"
                               "    (slope*grad(v)[0] + grad(u)[1]*grad(v)[1])*dx = v*dx\n"
                               "        for all v in V\n"
                               "    u = 0 on boundary\n";
    check_growth(test_module(text, ), FORMC_SOLVER_ITERATIVE, "'slope': its diagonal", 130);
}
END_TEST

TEST(a_viscosity_does_not_change_the_steps)
{
    const formc_module *const module = test_module(STOKES, );
    const solution plain = iterate(module, "square(6)", FORMC_SOLVER_ITERATIVE);
    const solution rock =
        iterate(module, "square(6)", FORMC_SOLVER_ITERATIVE, .constants = {{"nu", 1e21}});
    ck_assert_int_le(rock.statistics.iterations, plain.statistics.iterations + 10);
}
END_TEST

TEST_EACH(units_and_contrasts_cost_no_digits, 10)
{
    static const setting cases[] = {
        {"scale", 1e-30}, {"scale", -1e30}, {"load", 1e200}, {"contrast", 1e-4}, {"robin", 1e20}};
    iterate(test_module(SCALAR, ), "square(16)", WAYS[_i % 2], .constants = {cases[_i / 2]});
}
END_TEST

TEST_EACH(unsymmetric_and_indefinite_systems_get_gmres, 4)
{
    const solution s = _i / 2 ? iterate(test_module(SCALAR, .defines = {"advects=1"}), "square(16)",
                                        WAYS[_i % 2], .constants = {{"speed", 5}})
                              : iterate(test_module(SCALAR, ), "square(16)", WAYS[_i % 2],
                                        .constants = {{"reaction", -60}});
    ASSERT_HOLDS(s.details, "GMRES");
}
END_TEST

TEST(upwind_advection_soon_turns_to_incomplete_factors)
{
    static const char text[] =
        "cell triangle  space V = DG(1)  let flow = dot([1, 0.5], n)\n"
        "flux up(w) = if(flow > 0, inside(w), outside(w)) on interior\n"
        "           | if(flow > 0, w, sin(3*x + y)) on boundary\n"
        "find u in V such that\n"
        "    -u*dot([1, 0.5], grad(v))*dx + flow*up(u)*v*dK = 0 for all v in V\n";
    const solution s = iterate(test_module(text, ), "square(32)", FORMC_SOLVER_ITERATIVE);
    const char *const stall = strstr(s.details, "stalled after ");
    ck_assert_ptr_nonnull(stall);
    ck_assert_int_le(strtol(stall + strlen("stalled after "), NULL, 10), 60);
    ASSERT_HOLDS(stall, "incomplete LU");
}
END_TEST

TEST_EACH(threads_change_no_bit, 2)
{
    const formc_module *const module = test_module(SCALAR, );
    const solution one = solve(module, "square(75)", WAYS[_i], .threads = 1);
    const solution three = solve(module, "square(75)", WAYS[_i], .threads = 3);
    ck_assert_int_gt(one.statistics.iterations, 0);
    ck_assert_mem_eq(one.u, three.u, one.size * sizeof *one.u);
}
END_TEST

TEST_EACH(newton_and_the_time_schemes_iterate, 2)
{
    static const char text[] =
        "cell triangle  space V = Lagrange(2)\n"
        "time crank_nicolson(end = 0.1, steps = 3)\n"
        "find u in V such that\n"
        "    (dt(u)*v + dot(grad(u), grad(v)) + u^3*v)*dx = 0 for all v in V\n"
        "    u = 5*t on 1   u = 3*x*y initially\n";
    const solution s = iterate(test_module(text, ), "square(8)", WAYS[_i]);
    ck_assert_int_gt(s.statistics.newton_steps, 3);
}
END_TEST

/* The load has no mean, so that a Krylov method alone would converge to one of the solutions. */
TEST_EACH(a_singular_system_is_refused_even_if_its_right_side_fits, 4)
{
    const solution s = solve(test_module(SCALAR, ), _i / 2 ? "square(75)" : "square(8)",
                             WAYS[_i % 2], .constants = {{"robin", 0}});
    ck_assert_int_eq(s.err.status, FORMC_SINGULAR);
    ASSERT_HOLDS(s.err.message, "'u'. Any constant");
}
END_TEST

TEST(a_stall_gives_its_residual_and_a_cure)
{
    const solution s = solve(test_module(SCALAR, ), "square(72)", FORMC_SOLVER_ITERATIVE,
                             .constants = {{"reaction", -5e4}});
    ck_assert_int_eq(s.err.status, FORMC_NOT_CONVERGED);
    ASSERT_HOLDS(s.err.message, "relative residual of");
    ASSERT_HOLDS(s.err.message, "--solver direct");
}
END_TEST

TEST(a_small_stall_goes_to_the_direct_solver_with_a_warning)
{
    const solution s = solve(test_module(SCALAR, ), "square(20)", FORMC_SOLVER_ITERATIVE,
                             .constants = {{"reaction", -5e3}});
    ck_assert_int_eq(s.err.status, FORMC_OK);
    ck_assert_int_eq(s.statistics.factorisations, 1);
    ASSERT_HOLDS(s.warnings, "the direct solver takes over");
}
END_TEST

TEST(auto_chooses_by_size_and_falls_back)
{
    const formc_module *const module = test_module(SCALAR, );
    ASSERT_HOLDS(solve(module, "square(16)", FORMC_SOLVER_AUTO).details, "direct solver: Cholesky");
    const solution waves =
        solve(module, "square(1600, 16)", FORMC_SOLVER_AUTO, .constants = {{"reaction", -5e4}});
    ck_assert_int_eq(waves.err.status, FORMC_OK);
    ASSERT_HOLDS(waves.details, "matrix-free");
    ASSERT_HOLDS(waves.details, "trying the direct solver");
    ck_assert_int_eq(waves.statistics.factorisations, 1);
}
END_TEST
