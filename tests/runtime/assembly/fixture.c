#include "fixture.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"

#define DIFFUSION "(1 + w^2)*dot(grad(u), grad(v))*dx + diff(u, x)*v*dx"
#define PENALTY "(dot(jump(u), jump(v))/avg(h) - dot(jump(u), avg(grad(v))))*(dS + ds)"
#define KINK "jump(grad(u))*jump(grad(v))*dS"

const sample SAMPLES[SAMPLE_COUNT] = {
    {FORMC_TRIANGLE, "square(3, 5)", "square(120)", "Lagrange(1)", NULL, DIFFUSION " + u*v*ds(1)"},
    {FORMC_TETRAHEDRON, "cube(1, 3, 3)", "cube(14)", "Lagrange(1)", NULL, DIFFUSION},
    {FORMC_TETRAHEDRON, "cube(1, 3, 1)", "cube(8)", "Lagrange(2)", NULL, DIFFUSION " + vol*u*v*ds"},
    {FORMC_TRIANGLE, "square(3, 5)", "square(40)", "Lagrange(2)", NULL, DIFFUSION " + " KINK},
    {FORMC_TRIANGLE, "square(3, 5)", "square(60)", "DG(1)", NULL, DIFFUSION " + " PENALTY},
    {FORMC_QUADRILATERAL, "square(3, 5, cell = quadrilateral)", "square(40, cell = quadrilateral)",
     "DG(2)", NULL, DIFFUSION " + " PENALTY},
    {FORMC_HEXAHEDRON, "cube(3, cell = hexahedron)", "cube(5, cell = hexahedron)", "Lagrange(3)",
     NULL, "dot(grad(u), grad(v))*dx + diff(u, x)*v*dx"},
    {FORMC_TETRAHEDRON, "cube(1, 3, 1)", "cube(8)", "Lagrange(1)^3", NULL,
     "(inner(sym(grad(u)), grad(v)) + w*u[0]*v[2])*dx"},
    {FORMC_TRIANGLE, "square(3, 5)", "square(60)", "Lagrange(2)^2", "Lagrange(1)",
     "w*div(u)*v*dx + dot(u, n)*v*ds(2, 3)"},
    {FORMC_TRIANGLE, "square(3, 5)", "square(60)", "DG(0)", "RT(1)",
     "u*div(v)*dx + dot(jump(u), avg(v))*dS"},
    {FORMC_TRIANGLE, "square(3)", "square(12)", "Argyris(5)", NULL,
     "inner(hess(u), hess(v))*dx + diff(u, x)*v*dx"},
    {FORMC_TRIANGLE, "square(3)", "square(24)", "Hermite(3)", NULL, "diff(u, x)*v*dx + " KINK},
    {FORMC_INTERVAL, "interval(7)", "interval(70000)", "Lagrange(1)", "Real", "w*u*v*dx"},
    {FORMC_INTERVAL, "interval(7)", "interval(70000)", "Real", "Lagrange(1)", "w*u*v*dx"},
    {FORMC_TETRAHEDRON, "cube(1, 3, 3)", "cube(14)", "Lagrange(1)", NULL,
     "w*dot(grad(u), grad(v))*dx"},
    {FORMC_TRIANGLE, "square(3, 5)", "square(40)", "Lagrange(3)", NULL, "dot(grad(u), grad(v))*dx"},
    {FORMC_TRIANGLE, "square(3, 5)", "square(30)", "Lagrange(4)", "Lagrange(3)", "diff(u, x)*v*dx"},
};

const formc_module *sample_module(const sample *s, int lanes)
{
    const char *const test = s->test ? "V" : "U";
    const char *const text =
        test_print("space U = %s\n space V = %s\n space W = Lagrange(1)\n"
                   "field p in U\n field q in %s\n field w in W\n"
                   "form a(u in U, v in %s) = %s\n form b(v in %s) = a(p, v)\n form c = a(p, q)\n",
                   s->trial, s->test ? s->test : s->trial, test, test, s->integral, test);
    return test_module(text, .shape = s->shape,
                       .flags = lanes ? test_print("-DFORMC_LANES=%d", lanes) : NULL);
}

rig rig_create(const formc_module *module, const char *mesh, int threads)
{
    rig r;
    ASSERT_OK(formc_mesh_builtin(mesh, &r.mesh, &err));
    ASSERT_OK(formc_instance_create(module, r.mesh, &r.instance, &err));
    ASSERT_OK(formc_set_options(r.instance, &(formc_options){.threads = threads}, &err));
    uint64_t seed = 1;
    for (int f = 0; formc_field_name(r.instance, f); f++) {
        formc_field_view field;
        ASSERT_OK(formc_get_field(r.instance, formc_field_name(r.instance, f), &field, &err));
        const size_t size = (size_t)field.space.size;
        double *const values = calloc(size, sizeof *values);
        ck_assert_ptr_nonnull(values);
        for (size_t i = 0; i < size; i++)
            values[i] = test_random(&seed) - 0.5;
        ASSERT_OK(formc_set_field(r.instance, field.name, values, size, &err));
        free(values);
    }
    return r;
}

void rig_destroy(rig r)
{
    formc_instance_destroy(r.instance);
    formc_mesh_destroy(r.mesh);
}

const double *rig_field(rig r, const char *name)
{
    formc_field_view field = {0};
    ck_assert(formc_get_field(r.instance, name, &field, NULL) == FORMC_OK);
    return field.values;
}

formc_status rig_compute(rig r, const results *out, formc_error *err)
{
    const size_t rows = (size_t)out->matrix.rows, columns = (size_t)out->matrix.columns;
    for (size_t i = 0; i < out->count; i++)
        out->all[i] = 1e100; /* to be overwritten */
    formc_matrix_view matrix;
    formc_field_view p;
    FORMC_TRY(formc_assemble_matrix(r.instance, "a", &matrix, err));
    memcpy(out->all, matrix.values, (size_t)matrix.starts[rows] * sizeof(double));
    FORMC_TRY(formc_assemble_vector(r.instance, "b", out->vector, rows, err));
    FORMC_TRY(formc_get_field(r.instance, "p", &p, err));
    FORMC_TRY(formc_apply(r.instance, "a", p.values, columns, out->action, rows, err));
    if (out->diagonal)
        FORMC_TRY(formc_assemble_diagonal(r.instance, "a", out->diagonal, rows, err));
    return formc_assemble_number(r.instance, "c", out->number, err);
}

results rig_results(rig r)
{
    results out = {0};
    formc_form_view form;
    ASSERT_OK(formc_get_form(r.instance, "a", &form, &err));
    ASSERT_OK(formc_prepare_matrix(r.instance, "a", &out.matrix, &err));
    const bool square = form.descriptor->test == form.descriptor->trial;
    const size_t rows = (size_t)form.rows, entries = (size_t)out.matrix.starts[rows];
    out.count = entries + 1 + (square ? 3 : 2) * rows;
    out.all = calloc(out.count, sizeof *out.all);
    ck_assert_ptr_nonnull(out.all);
    out.matrix.values = out.all;
    out.number = out.all + entries;
    out.vector = out.number + 1;
    out.action = out.vector + rows;
    out.diagonal = square ? out.action + rows : NULL;
    ASSERT_OK(rig_compute(r, &out, &err));
    return out;
}

double largest(const double *values, size_t count)
{
    double most = 0;
    for (size_t i = 0; i < count; i++)
        most = fmax(most, fabs(values[i]));
    return most;
}

void assert_close(const double *a, const double *b, size_t count, double scale)
{
    ck_assert_double_gt(scale, 0);
    for (size_t i = 0; i < count; i++)
        if (!(fabs(a[i] - b[i]) <= 1e-11 * scale))
            ck_abort_msg("item %zu of %zu: %.17g and %.17g", i, count, a[i], b[i]);
}
