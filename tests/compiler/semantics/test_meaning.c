/* What the language's constructs compute, against values worked out by hand. */
#include <math.h>

#include "support/command.h"

typedef struct known {
    const char *expression;
    double value;
} known;

static void check_reports(const char *preamble, const known *reports, int count,
                          const char *options)
{
    formc_text text = {.pool = test_pool()};
    formc_text_print(&text, "%s\n", preamble);
    for (int i = 0; i < count; i++)
        formc_text_print(&text, "report r%d = %s\n", i, reports[i].expression);
    const test_outcome result = test_run(text.items, "%s", options);
    for (int i = 0; i < count; i++) {
        const double found = test_report(result, test_print("r%d", i));
        ck_assert_msg(found > reports[i].value - 1e-9 && found < reports[i].value + 1e-9,
                      "%s is %.12g, not %.12g", reports[i].expression, found, reports[i].value);
    }
}

TEST(algebra_and_derivatives_in_three_dimensions)
{
    static const known reports[] = {
        {"at(det(A), p)", -22},
        {"at(norm(A*inv(A) - I), p)", 0},
        {"at((A*X)[1], p)", 14},
        {"at(dot(X, A)[1], p)", 12},
        {"at(sym(A)[0, 1] + 10*skew(A)[0, 1], p)", -7},
        {"at(tr(transpose(A)*A) - inner(A, A), p)", 0},
        {"at(outer(X, [1, 10])[2, 1], p)", 30},
        {"at(cross([1, 0, 0], X)[1], p)", -3},
        {"at(dot(curl([y*z, 0, x^2]), [1, 10, 100]), p)", -300},
        {"at(grad([x*y^2, z])[0, 1], p)", 4},
        {"at(div([[x, y^2, 0], [0, 0, x*z]])[0], p)", 5},
        {"at(hess([x*y*z, 0])[0, 1, 2] + laplace([0, dot(X, X)])[1], p)", 7},
        {"at(diff(x^2*y^3, x, y, y), p)", 24},
        {"at(diff(sqrt(dot(X, X)) + (2*x^2 + y^2)^0.75, x), 0*p)", 0},
        {"at(diff(sqrt(dot(X, X) + 2), z), p)", 0.75},
        {"at(laplace(dot(X, X)^one) + diff(x^one, x) + diff(x^one, x, x), 0*p)", 7},
        {"at(X + 0, p)[2] + min(3, 1, 2)", 4},
        {"at(if(x > 2, X, 0), p)[0] + if(dim == 3, 1, X[7])", 1}};
    check_reports("mesh cube(1, upper = [4, 4, 4]) let p = [1, 2, 3] constant one = 1\n"
                  "let A = [[x, y, 0], [4, y, 2], [0, 2, z]]\n",
                  reports, COUNT(reports), "");
}
END_TEST

/* The point 0 is a vertex, so it is found without rounding. */
TEST(powers_of_lengths_have_their_true_derivatives_at_zero)
{
    static const known reports[] = {
        {"at(diff(abs(x)^two, x, x), o)", 2},
        {"at(laplace(norm(X)^two), o)", 4},
        {"at(laplace(laplace(norm(X)^(2*two))), o)", 64},
        {"at(laplace(norm(X)^(two + 0.5)) + diff(abs(x)^(two + 1), x, x), o)", 0},
        {"at(diff(norm(X)^(two/4) + norm(X)^(two/2) + abs(x)^(two - 2), x), o)", 0},
        {"at(laplace(sqrt(dot(X, X))^two) + laplace(sqrt(dot(X, X))^2), o)", 8},
        {"at(laplace((norm(X)/two)^two + (two*abs(3*y))^2), o)", 73},
        {"at(diff(((x + 1)*abs(y))^two, x, y, y), o)", 4},
        {"at(diff((x*abs(y - 3))^(two/2), x), o)", 3},
        {"at(diff(abs(x)^(two + y), x, x) + diff(abs(x)^(two + y), y), o)", 2},
        {"at(diff(abs(x - 4)^(two + 0.5), x, x) + diff(abs(x - 4)^(two - 0.5), x), o)", 4.5},
        {"at(diff(abs(x + 1e-250)^(two/4), x), o)/1e125", 0.5},
        {"at(laplace(dot(K*X, X)^(0.75*two) + (two*dot(X, X))^1.5), o)", 0},
        {"at(laplace(sqrt(dot(K*X, X))^two + sqrt(dot(X, X)/two)^2), o)", 12},
        {"at(diff(sqrt(dot(K*X, X)), x), [1, 0])", M_SQRT2},
        {"derivative(derivative(norm(grad(w))^two/two*dx, w, x), w, 3*x)", 3}};
    check_reports("mesh square(1) constant two = 2 let o = [0, 0]\n"
                  "space V = Lagrange(1) field w in V constant K = [[two, 1], [1, 3]]",
                  reports, COUNT(reports), "");
}
END_TEST

TEST(integrals_are_numbers_and_names_have_scopes)
{
    static const known reports[] = {{"(w - (w*dx)/(1*dx))^2*dx", 4.0 / 45},
                                    {"derivative(N^2, w, 1)", 2.0 / 3},
                                    {"derivative(at(w^2, [0.5, 0]), w, x)", 0.25},
                                    {"if(c > 1, 1*dx, sqrt(-c)*dx)", 1},
                                    {"m(w, 1) + m(0, w)", 1.0 / 3},
                                    {"c + M[0, 1]", 12},
                                    {"(kappa + div(beta))*dx", 3.5},
                                    {"dofs(V) + dofs(R)", 26},
                                    {"early*dx + h", 7.5},
                                    {"shadow(2)", 4},
                                    {"mean + 1", 3},
                                    {"x^2*dx(degree = 1)", 23.0 / 72},
                                    {"dot(smooth, [1, 10])*dx", 21}};
    check_reports("mesh square(2) space V = Lagrange(2) space R = Real space W = V^2\n"
                  "constant b = [1, 2] constant c = 2*b[1] constant M = [[1, c], [0, 1]]\n"
                  "extern kappa extern beta[dim] field w in V = x^2 field mean in R = 2\n"
                  "field smooth in W = clement([1, 2]) form N = sqrt(w^2*dx)\n"
                  "form m(u in V, v in V) = u*v*dx let early = h^2 let h = 7 let shadow(w) = w^2",
                  reports, COUNT(reports), "-D kappa=1+x -D beta=X -D 'b=[0, 3]'");
}
END_TEST

/* On square(1), d is 1 below the diagonal and 3 above it. */
#define TWO_CELLS "mesh square(1) space D = DG(0) field d in D = if(x > y, 1, 3) let s = sqrt(2)\n"

TEST(sides_are_relative_and_the_first_branch_that_fits_holds)
{
    static const known reports[] = {{"avg(d)*dS/s + avg(d)*ds", 10},
                                    {"jump(d)[1]*dS", -2},
                                    {"jump(d*X, n)*ds", 4},
                                    {"dot(X, n)*d*dK", 4},
                                    {"dot(outside(n), n)*dS/s", -1},
                                    {"(outside(outside(d)) - inside(d))^2*dS", 0},
                                    {"avg(inside(d)*outside(d)^2)*dS/s", 6},
                                    {"G*ds", 9},
                                    {"(G*dK - 9)/s", 10},
                                    {"other(d)*d*dK - 6*s", 0},
                                    {"partial(d)*ds(\"left\")", 3},
                                    {"derivative(other(d)^2*d*dK, d, 1)/s", 22}};
    check_reports(TWO_CELLS
                  "flux G = 1 on 1 | 2 on left, \"right\" | 3 on boundary | 5 on interior\n"
                  "flux other(w) = outside(w) on interior | 0 on boundary flux partial(w) = w on 1",
                  reports, COUNT(reports), "");
}
END_TEST

static const char *const misfits[][2] = {
    {"flux F = 1 on 1, 2, 3\nreport r = F*ds",
     "3:12: error: 'F' is used on boundary facets that no branch"},
    {"flux F = outside(d) on 1 | 0 on boundary\nreport r = F*ds",
     "3:12: error: 'F' has no value on the boundary"},
    {"\nreport r = outside(d)*dK(2)", "3:12: error: 'outside(d)' has no value on the boundary"},
    {"flux F = 1 on 1 space V = Lagrange(1)\nfind u in V such that u*v*dx = 0 for all v in V u = F "
     "on 1, 2",
     "3:53: error: 'F' is used on boundary facets that no branch"}};

TEST_EACH(what_only_the_mesh_can_tell_is_refused_at_run_time, COUNT(misfits))
{
    test_refused(test_formc("run", test_print(TWO_CELLS "%s", misfits[_i][0]), ""), 1,
                 misfits[_i][1]);
}
END_TEST

TEST(a_find_may_start_from_what_a_field_holds)
{
    static const known reports[] = {{"at(g, 0.5)", 1.5},
                                    {"first", 2},
                                    {"q*dx", 5},
                                    {"dt(q*dx) + dt(t^2)", 5},
                                    {"at(beam, 1)", 2}};
    check_reports(
        "mesh interval(2) space V = Lagrange(1) space H = Hermite(3) field g in V = 1 + x^2\n"
        "find g in V such that diff(g, x)*diff(v, x)*dx = 0 for all v in V g = g on boundary\n"
        "find beam in H such that laplace(beam)*laplace(v)*dx = 0 for all v in H\n"
        "    beam = 0 on 1 diff(beam, x) = 2 on 1\n"
        "time euler(end = 1, steps = 2)\n"
        "find q in V such that dt(q)*v*dx = v*dx for all v in V q = 1 initially report first = "
        "q*dx\n"
        "time dG(1, start = t, end = t + 1, steps = 0.3/0.1)\n"
        "find q in V such that dt(q)*v*dx = v*dx for all v in V q = 2*q initially",
        reports, COUNT(reports), "");
}
END_TEST
