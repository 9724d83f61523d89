/* What the command does with the PETSc plug-in, and without it. */
#include <unistd.h>

#include "solving.h"

/* Both solutions are linear, so the elements hold them exactly. */
static const char POISSON[] = "mesh cube(20)  space V = Lagrange(1)\n"
                              "find u in V such that\n"
                              "    dot(grad(u), grad(v))*dx = 0 for all v in V\n"
                              "    u = x + 2*y on boundary\n"
                              "report error = sqrt((u - x - 2*y)^2*dx)\n";

static const char BEAM[] =
    "mesh square(400, 8, upper = [50, 1])  space V = Lagrange(1)^2\n"
    "find u in V such that\n"
    "    2*inner(sym(grad(u)), sym(grad(v)))*dx = v[0]*ds(2)/25 for all v in V\n"
    "    u = 0 on 1\n"
    "report error = sqrt(norm(u - [x/50, 0])^2*dx)\n";

static const char TWO_FIELDS[] =
    "mesh square(8)  space V = Lagrange(1)\n"
    "find first in V, second in V such that\n"
    "    (dot(grad(first), grad(v)) + first*v + second*v)*dx = 3*v*dx for all v in V\n"
    "    (dot(grad(second), grad(w)) + second*w)*dx = w*dx for all w in V\n"
    "report error = sqrt((first - 2)^2*dx)\n";

static bool has_plugin(void)
{
    return access(test_build_path("lib/libformc-petsc.so"), R_OK) == 0;
}

static test_outcome run_with(const char *variables, const char *text, const char *solver)
{
    test_write("test.form", text);
    /* MPI keeps some of its memory to the end. */
    return test_shell("ASAN_OPTIONS=detect_leaks=0 %s formc run test.form --json --verbose "
                      "--threads 1 --solver %s",
                      variables, solver);
}

static void check_solved(test_outcome result, const char *method, int most_steps)
{
    ck_assert_double_lt(test_report(test_succeeded(result), "error"), 1e-7);
    ASSERT_HOLDS(result.err, method);
    ck_assert_double_le(test_json(result, "counts.iterations"), most_steps);
}

TEST(linear_elements_get_algebraic_multigrid)
{
    check_solved(run_with("", POISSON, "iterative"), has_plugin() ? "BoomerAMG" : "CHOLMOD", 12);
}
END_TEST

TEST(auto_iterates_on_a_large_solid)
{
    check_solved(run_with("", POISSON, "auto --mesh 'cube(27)'"),
                 has_plugin() ? "BoomerAMG" : "direct solver", 20);
}
END_TEST

/* The lane count changes the rounding, at which this trial can stand still. */
TEST_EACH(a_slender_beam_needs_its_rigid_motions, 2)
{
    check_solved(run_with(_i ? "FORMC_CFLAGS=-DFORMC_LANES=8" : "", BEAM, "iterative"),
                 has_plugin() ? "rigid motions" : "CHOLMOD", 25);
}
END_TEST

/* Rounding makes this matrix regular, and algebraic multigrid can invert it. */
TEST_EACH(a_kernel_is_found_under_algebraic_multigrid, 3)
{
    static const char text[] =
        "mesh cube(17)  space V = Lagrange(1)  constant mean = 0  constant reaction = 0\n"
        "find u in V such that\n"
        "    (dot(grad(u), grad(v)) + reaction*u*v)*dx = (mean + x - 0.5)*v*dx for all v in V\n"
        "report total = 1e-9*u*dx\n";
    static const char *const options[] = {"iterative", "iterative -Dmean=1",
                                          "iterative -Dmean=1 -Dreaction=1e-9"};
    const test_outcome result = run_with("", text, options[_i]);
    if (_i < 2) {
        test_refused(result, 3, "Any constant can be added");
        return;
    }
    ck_assert_double_eq_tol(test_report(test_succeeded(result), "total"), 1, 1e-2);
    ASSERT_HOLDS(result.err, "nearly singular");
}
END_TEST

TEST(without_the_plugin_only_petsc_itself_is_refused)
{
    check_solved(run_with("FORMC_PETSC_PLUGIN=missing", POISSON, "iterative"), "CHOLMOD", 3);
    test_refused(run_with("FORMC_PETSC_PLUGIN=missing", POISSON, "petsc"), 1, "with PETSc");
}
END_TEST

TEST(a_wrong_option_of_the_linear_level_is_not_passed_over)
{
    const test_outcome result =
        run_with("PETSC_OPTIONS='-formc_thorough_pc_type absent'", POISSON, "iterative");
    if (has_plugin())
        test_refused(result, 1, "PC type absent");
    else
        check_solved(result, "CHOLMOD", 3);
}
END_TEST

TEST(petsc_takes_its_options_and_knows_the_fields)
{
    const test_outcome split = run_with("PETSC_OPTIONS='-pc_type fieldsplit -ksp_view "
                                        "-fieldsplit_second_pc_type cholesky'",
                                        TWO_FIELDS, "petsc");
    if (!has_plugin()) {
        test_refused(split, 1, "with PETSc");
        return;
    }
    check_solved(split, "(fieldsplit_first_)", 5);
    ASSERT_HOLDS(split.err, "type: cholesky");
    test_refused(run_with("PETSC_OPTIONS='-pc_type none -ksp_max_it 2'", TWO_FIELDS, "petsc"), 3,
                 "after 2 steps, with a residual of");
}
END_TEST
