/* The command under mpirun, against exact solutions and against itself on one process. */
#include <math.h>

#include "mpi/launch.h"
#include "support/command.h"

#define METHODS "\"$SOURCE/tests/mpi/methods.form\""
#define GALLERY(name) "\"$SOURCE/forms/" name ".form\""

static void assert_same(test_outcome one, test_outcome many, const char *path)
{
    const double wanted = test_json(one, path);
    ck_assert_double_eq_tol(test_json(many, path), wanted, 1e-7 * fabs(wanted));
}

/* The first level leaves a process without cells, and the rest are refined in parts. */
TEST(every_kind_of_problem_gives_what_one_process_does)
{
    const char *const line = "formc converge " METHODS " --mesh 'square(1)' --levels 3 --json";
    const test_outcome one = test_succeeded(test_shell("%s", line));
    const test_outcome many = test_succeeded(on(3, "%s", line));
    static const char *const paths[] = {"cells",          "unknowns",     "reports.point",
                                        "reports.facets", "reports.mean", "reports.eta"};
    for (int level = 0; level < 3; level++) {
        ck_assert_double_lt(test_json(many, test_print("levels.%d.reports.wrong", level)), 1e-9);
        for (int k = 0; k < COUNT(paths); k++)
            assert_same(one, many, test_print("levels.%d.%s", level, paths[k]));
    }
}
END_TEST

TEST(a_curved_mesh_from_a_file_is_refined_in_parts)
{
    const char *const line = "formc run " GALLERY("disk") " --refine 1 --json";
    const test_outcome one = test_succeeded(test_shell("%s", line));
    const test_outcome many = test_succeeded(on(2, "%s", line));
    assert_same(one, many, "unknowns");
    assert_same(one, many, "reports.L2");
}
END_TEST

static const struct {
    const char *form, *report, *method;
} iterations[] = {{GALLERY("poisson"), "reports.L2", "with BoomerAMG"},
                  {GALLERY("elasticity"), "reports.sag", "rigid motions"},
                  {GALLERY("stokes"), "reports.pressure_L2", "diagonal Schur complement"},
                  {GALLERY("neumann") " --mesh 'square(48)' -D excess=2", "reports.multiplier",
                   "with BoomerAMG"}};

TEST_EACH(iterations_reach_the_direct_solution, COUNT(iterations))
{
    const char *const line = test_print("formc run %s --json", iterations[_i].form);
    const test_outcome many = test_succeeded(on(2, "%s --solver iterative --verbose", line));
    assert_same(test_succeeded(test_shell("%s", line)), many, iterations[_i].report);
    ASSERT_HOLDS(many.err, iterations[_i].method);
    ck_assert_double_eq(test_json(many, "counts.factorisations"), 0);
}
END_TEST

/* The load has mean zero, so the iteration itself converges. */
TEST(an_iteration_finds_a_singular_system_out)
{
    test_write("test.form", "mesh cube(6) space V = Lagrange(1)\n"
                            "find u in V such that\n"
                            "    dot(grad(u), grad(v))*dx = (x - 0.5)*v*dx for all v in V\n");
    test_refused(on(2, "formc run test.form --solver iterative"), 3, "Any constant can be added");
}
END_TEST

TEST(vtk_reads_the_parallel_files_as_one_mesh)
{
    test_succeeded(on(3, "formc run " METHODS " --mesh 'square(1)' -o 'a&b.vtu' -o steps.pvd "
                         "--history steps.csv"));
    ASSERT_HOLDS(test_read("steps.pvd"), "timestep=\"1\" part=\"0\" file=\"steps_000002.pvtu\"");
    ASSERT_HOLDS(test_read("steps.csv"), "\n0.5,");
    const test_outcome read = test_succeeded(test_shell(
        "/usr/bin/python3 \"$SOURCE/tests/mpi/read_set.py\" 'a&b.pvtu' steps_000002.pvtu"));
    ck_assert_str_eq(read.err, "");
    for (int k = 0; k < 2; k++) {
        ck_assert_double_eq(test_json(read, test_print("sets.%d.cells", k)), 2);
        ck_assert_double_lt(test_json(read, test_print("sets.%d.error", k)), 1e-9);
    }
}
END_TEST

static const struct {
    const char *arguments;
    int status;
    const char *words;
} failures[] = {
    /* Only the processes with cells at the left see it. */
    {"formc run " METHODS " -D pole=0.1", 3, "not finite"},
    {"formc run " METHODS " --mesh absent.msh", 1, "absent.msh"},
    {"formc run " METHODS " -o picture.png", 2, "several processes cannot write picture.png"},
    {"formc run " METHODS " --unheard-of", 2, "--unheard-of"},
    {"formc adapt " METHODS " --tolerance 1", 1, "one process only"},
    {"formc run " GALLERY("stokes") " --mesh 'square(1)'", 3, "singular"},
    {"formc run " GALLERY("poisson") " --refine 20", 1, "would pass the limit"},
    {"formc run " GALLERY("cavity_modes"), 1, "'eigenvalues' cannot work"},
    {"env PETSC_OPTIONS='-pc_type none -ksp_max_it 2' formc run " GALLERY(
         "poisson") " --solver petsc",
     3, "DIVERGED_ITS after 2 steps"},
    {"env FORMC_PETSC_PLUGIN=absent formc run " METHODS, 1, "started as 2 processes"},
    /* The second process alone has no C compiler, and nothing in its cache. */
    {"sh -c '[ $OMPI_COMM_WORLD_RANK = 0 ] || export CC=absent-cc; exec \"$@\"' sh formc "
     "run " METHODS,
     1, "absent-cc"}};

TEST_EACH(a_failure_ends_all_with_one_message, COUNT(failures))
{
    const test_outcome result = on(2, "%s", failures[_i].arguments);
    test_refused(result, failures[_i].status, failures[_i].words);
    ck_assert_msg(!strstr(strstr(result.err, "error:") + 1, "error:"), "twice: %s", result.err);
    ck_assert_str_eq(result.out, "");
}
END_TEST

static const struct {
    const char *option, *words;
} lone_failures[] = {{"-sub_ksp_error_if_not_converged", "PETSc failed: Zero pivot"},
                     {"-ksp_type preonly", "DIVERGED_PC_FAILED"}};

/* Each pivot counts as zero, but one of the three processes has no rows. In the first case it waits
 * inside PETSc, and in the second it sees a success. The serial run fills the cache. */
TEST_EACH(petsc_failing_on_some_processes_soon_ends_all, COUNT(lone_failures))
{
    test_write("test.form", "mesh square(1) space V = Lagrange(2)\n"
                            "find u in V such that u*v*dx = v*dx for all v in V\n");
    test_succeeded(test_shell("formc run test.form"));
    const test_outcome result =
        on(3,
           "env PETSC_OPTIONS='-pc_type bjacobi -sub_pc_factor_zeropivot 1e30 %s' "
           "timeout 18 formc run test.form --solver petsc",
           lone_failures[_i].option);
    test_refused(result, 3, lone_failures[_i].words);
    ck_assert_msg(!strstr(strstr(result.err, "error:") + 1, "error:"), "twice: %s", result.err);
    ck_assert_str_eq(result.out, "");
}
END_TEST

TEST(a_piece_that_cannot_be_written_leaves_the_others_as_they_were)
{
    test_write("out_p0.vtu", "old");
    test_write("out_p1.vtu/in_the_way", "");
    test_refused(on(2, "formc run " GALLERY("poisson") " -o out.vtu"), 1, "out_p1.vtu");
    ck_assert_str_eq(test_read("out_p0.vtu"), "old");
    ck_assert(!test_exists("out.pvtu"));
}
END_TEST

TEST(a_small_serial_run_does_not_load_the_plugin)
{
    const test_outcome result =
        test_succeeded(test_shell("LD_DEBUG=files formc run " GALLERY("poisson")));
    ASSERT_HOLDS(result.err, "libm.so");
    ck_assert(!strstr(result.err, "petsc") && !strstr(result.err, "libmpi"));
}
END_TEST
