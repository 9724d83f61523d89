/* formc check, bench, mesh and element */
#include "samples.h"

TEST(check_says_what_forms_and_problems_are)
{
    static const char form[] = "mesh cube(200) space V = Lagrange(2)\n"
                               "form m(u in V, v in V) = u*v*dx\n"
                               "form b(u in V, v in V) = diff(u, x)*v*ds(1, \"top\")\n"
                               "find u in V such that m(u, v) + u^3*v*dx = v*dx for all v in V\n";
    const test_outcome result = test_succeeded(test_formc("check", form, "--json"));
    ck_assert_str_eq(test_json_string(result, "cell"), "tetrahedron");
    ck_assert_str_eq(test_json_string(result, "forms.0.name"), "m");
    ck_assert(test_json(result, "forms.0.symmetric") && !test_json(result, "forms.1.symmetric"));
    ck_assert_double_eq(test_json(result, "forms.0.kernels.0.rows"), 10);
    ck_assert_double_eq(test_json(result, "forms.0.kernels.0.parts.0.degree"), 4);
    ck_assert_double_gt(test_json(result, "forms.0.kernels.0.operations"), 0);
    ck_assert(!test_json(result, "problems.0.linear") && test_json(result, "problems.0.symmetric"));

    const char *const text =
        test_formc("check", form, "--cell 'triangle(geometry = 2)' --schedule quadrature").out;
    static const char *const parts[] = {"cell triangle(geometry = 2)",
                                        "bilinear, not symmetric",
                                        "ds(1, \"top\")",
                                        "nonlinear",
                                        "operations",
                                        "quadrature)"};
    for (int i = 0; i < COUNT(parts); i++)
        ASSERT_HOLDS(text, parts[i]);
}
END_TEST

TEST(check_calls_a_sum_over_points_quadrature)
{
    const test_outcome result = test_succeeded(test_formc(
        "check",
        "cell triangle space V = Lagrange(1) form k(u in V, v in V) = dot(grad(u), grad(v))*dx\n"
        "form a(u in V, v in V) = exp(x)*dot(grad(u), grad(v))*dx form J = sin(x)*dx",
        "--json"));
    for (int i = 0; i < 3; i++)
        ck_assert_str_eq(
            test_json_string(result, test_print("forms.%d.kernels.0.parts.0.schedule", i)),
            i == 0 ? "reference-tensor" : "quadrature");
}
END_TEST

TEST(bench_counts_and_times)
{
    const test_outcome matrix =
        test_succeeded(test_formc("bench", PARABOLA, "--form a --threads 3 --json"));
    ck_assert_double_eq(test_json(matrix, "cells"), 4);
    ck_assert_double_eq(test_json(matrix, "dofs"), 5);
    ck_assert_double_eq(test_json(matrix, "nonzeros"), 13);
    ck_assert_double_eq(test_json(matrix, "threads"), 3);
    ck_assert_double_gt(test_json(matrix, "seconds.setup"), 0);
    ck_assert_double_gt(test_json(matrix, "seconds.assemble"), 0);
    ck_assert_double_gt(test_json(matrix, "seconds.apply"), 0);

    const test_outcome action =
        test_shell("OMP_NUM_THREADS=5 formc bench test.form --no-matrix --json");
    ck_assert_double_eq(test_json(action, "threads"), 5);
    ck_assert(test_json_has(action, "seconds.apply") && !test_json_has(action, "seconds.assemble"));

    const test_outcome vector = test_formc("bench", PARABOLA, "--form F --json");
    ck_assert(test_json_has(vector, "seconds.assemble") && !test_json_has(vector, "seconds.apply"));
}
END_TEST

TEST(mesh_gives_counts_measures_and_tags)
{
    const test_outcome result =
        test_succeeded(test_shell("formc mesh 'square(2, 1, upper = [3, 1])' --refine 1 --json"));
    ck_assert_str_eq(test_json_string(result, "cell"), "triangle");
    ck_assert_double_eq(test_json(result, "order"), 1);
    ck_assert_double_eq(test_json(result, "cells"), 16);
    ck_assert_double_eq(test_json(result, "vertices"), 15);
    ck_assert_double_eq_tol(test_json(result, "measure"), 3, 1e-14);
    ck_assert_double_eq_tol(test_json(result, "boundary_measure"), 8, 1e-14);
    ck_assert_str_eq(test_json_string(result, "tags.-1.name"), "top");
    ck_assert_double_eq_tol(test_json(result, "tags.-1.measure"), 3, 1e-14);
    ASSERT_HOLDS(test_shell("formc mesh 'cube(1)'").out, "cells = 6\n");
    test_refused(test_shell("formc mesh 'circle(1)'"), 1, "square");
    test_write("cut.msh", "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n1\n1 0 x 0\n$EndNodes\n");
    test_refused(test_shell("formc mesh cut.msh"), 1, "cut.msh:6: error: ");
}
END_TEST

TEST(a_mesh_makes_a_series_of_one_step)
{
    const char *const described = test_succeeded(test_shell("formc mesh 'square(2)' -o m.pvd")).out;
    ASSERT_HOLDS(test_read("m.pvd"), "timestep=\"0\" part=\"0\" file=\"m_000000.vtu\"");
    ck_assert_str_eq(test_shell("formc mesh m_000000.vtu").out, described);
}
END_TEST

TEST(the_names_of_tags_stay_text)
{
    test_write("m.msh",
               "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n1\n1 7 \"a\\é\033[2J\"\n"
               "$EndPhysicalNames\n$Nodes\n2\n1 0 0 0\n2 1 0 0\n$EndNodes\n"
               "$Elements\n1\n1 1 2 7 1 1 2\n$EndElements\n");
    ck_assert_str_eq(test_json_string(test_shell("formc mesh m.msh --json"), "tags.0.name"),
                     "a\\é\033[2J");
    ck_assert_ptr_null(strchr(test_succeeded(test_shell("formc mesh m.msh")).out, '\033'));
}
END_TEST

TEST(element_lists_its_nodal_variables_by_entity)
{
    const test_outcome argyris = test_succeeded(test_shell("formc element 'Argyris(5)' --json"));
    ck_assert_double_eq(test_json(argyris, "dimension"), 21);
    ck_assert_str_eq(test_json_string(argyris, "variables.17.entity"), "vertex");
    ck_assert_str_eq(test_json_string(argyris, "variables.18.entity"), "edge");
    /* The values at -1 and 1 of the orthonormal 1 and sqrt(3) x. */
    ck_assert_double_eq_tol(
        test_json(test_shell("formc element 'Lagrange(1)' --cell interval --json"), "condition"),
        1.7320508075688772, 1e-12);
    ASSERT_HOLDS(test_shell("formc element 'BFS(3)'").out,
                 "cell = quadrilateral\ndimension = 16\n");
    test_refused(test_shell("formc element 'Argyris(5)' --cell tetrahedron"), 1, "triangles");
    test_refused(test_shell("formc element 'Lagrange(99999999999)'"), 1, "degree");
}
END_TEST
