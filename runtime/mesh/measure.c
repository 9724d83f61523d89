#include "mesh/measure.h"

#include "element/quadrature.h"
#include "mesh/affine.h"
#include "mesh/chart.h"

enum {
    MAX_FACETS = 2 * FORMC_MAX_DIM,
    CURVED_FACET_DEGREE = 17 /* the surface element is a square root, so no rule is exact */
};

typedef struct tabulated_rule {
    formc_rule rule;
    formc_lattice_basis *bases; /* [point] */
} tabulated_rule;

struct formc_meter {
    const formc_mesh *mesh;
    tabulated_rule cell;
    tabulated_rule flat_facets[MAX_FACETS], curved_facets[MAX_FACETS];
    double normals[MAX_FACETS][FORMC_MAX_DIM];
};

/* Tabulates a rule on each entity of a dimension. */
static formc_status tabulate_rules(formc_pool *pool, const formc_lattice *lattice, int dim,
                                   int degree, tabulated_rule *tables, formc_error *err)
{
    const formc_cell *const cell = lattice->cell;
    formc_rule rule;
    FORMC_TRY(formc_rule_create(pool, cell->entity_shape[dim], degree, &rule, err));
    for (int entity = 0; entity < cell->entity_count[dim]; entity++) {
        formc_lattice_basis *const bases = FORMC_NEW(pool, formc_lattice_basis, rule.count);
        if (!bases)
            return formc_fail_memory(err);
        for (int q = 0; q < rule.count; q++) {
            double point[FORMC_MAX_DIM] = {0};
            formc_cell_embed(cell, dim, entity, dim ? rule.points + (size_t)q * dim : NULL, point);
            formc_lattice_tabulate(lattice, point, &bases[q]);
        }
        tables[entity] = (tabulated_rule){rule, bases};
    }
    return FORMC_OK;
}

static bool has_curved_facets(const formc_mesh *mesh)
{
    return mesh->geometry->degree > 1 || mesh->cell->shape == FORMC_HEXAHEDRON;
}

formc_status formc_meter_create(formc_pool *pool, const formc_mesh *mesh, const formc_meter **meter,
                                formc_error *err)
{
    formc_meter *const made = FORMC_NEW(pool, formc_meter, 1);
    if (!made)
        return formc_fail_memory(err);
    const formc_lattice *const lattice = mesh->lattice;
    const int dim = mesh->dim;
    made->mesh = mesh;
    *meter = made;
    for (int facet = 0; facet < mesh->cell->entity_count[dim - 1]; facet++)
        formc_cell_normal(mesh->cell, facet, made->normals[facet]);
    if (has_curved_facets(mesh))
        FORMC_TRY(
            tabulate_rules(pool, lattice, dim - 1, CURVED_FACET_DEGREE, made->curved_facets, err));
    FORMC_TRY(tabulate_rules(pool, lattice, dim - 1, 0, made->flat_facets, err));
    return tabulate_rules(pool, lattice, dim, formc_determinant_degree(lattice), &made->cell, err);
}

double formc_measure_cell(const formc_meter *meter, formc_index cell)
{
    if (meter->mesh->lattice->is_affine) {
        const formc_affine simplex = formc_affine_of_cell(meter->mesh, cell);
        const formc_jacobian jacobian = formc_affine_jacobian(&simplex);
        return meter->cell.rule.weights[0] * fabs(formc_determinant(&jacobian));
    }
    formc_chart chart;
    formc_chart_of_cell(&chart, meter->mesh, cell);
    double measure = 0;
    for (int q = 0; q < meter->cell.rule.count; q++) {
        const formc_jacobian jacobian = formc_chart_jacobian(&chart, &meter->cell.bases[q]);
        measure += meter->cell.rule.weights[q] * formc_determinant(&jacobian);
    }
    return fabs(measure);
}

/* Whether the facet's map is affine for certain. */
static bool is_flat(const formc_mesh *mesh, const formc_chart *chart, int facet)
{
    if (!has_curved_facets(mesh))
        return true;
    if (mesh->geometry->degree > 1)
        return false;
    const int *const c = mesh->cell->corners[2][facet];
    for (int a = 0; a < FORMC_MAX_DIM; a++)
        if (chart->x[c[1]][a] - chart->x[c[0]][a] != chart->x[c[3]][a] - chart->x[c[2]][a])
            return false;
    return true;
}

/* By Nanson's formula, the surface element is the length of det(J) J^-T n. */
double formc_measure_facet(const formc_meter *meter, formc_index facet)
{
    const formc_mesh *const mesh = meter->mesh;
    const int local = mesh->facets[facet].local[0];
    formc_chart chart;
    formc_chart_of_cell(&chart, mesh, mesh->facets[facet].cells[0]);
    const tabulated_rule *const table =
        is_flat(mesh, &chart, local) ? &meter->flat_facets[local] : &meter->curved_facets[local];
    double measure = 0;
    for (int q = 0; q < table->rule.count; q++) {
        const formc_jacobian jacobian = formc_chart_jacobian(&chart, &table->bases[q]);
        const formc_jacobian cofactors = formc_cofactors(&jacobian);
        double normal[FORMC_MAX_DIM];
        for (int a = 0; a < FORMC_MAX_DIM; a++)
            normal[a] = formc_dot(cofactors.at[a], meter->normals[local]);
        measure += table->rule.weights[q] * formc_length(normal);
    }
    return measure;
}

formc_status formc_mesh_volumes(const formc_mesh *mesh, double *volumes, formc_error *err)
{
    formc_pool pool = {0};
    const formc_meter *meter;
    const formc_status status = formc_meter_create(&pool, mesh, &meter, err);
    for (formc_index cell = 0; status == FORMC_OK && cell < mesh->cell_count; cell++)
        volumes[cell] = formc_measure_cell(meter, cell);
    formc_pool_free(&pool);
    return status;
}

static const double *corner_of(const formc_mesh *mesh, formc_index cell, int corner)
{
    const size_t use = (size_t)cell * mesh->cell->entity_count[0] + corner;
    return mesh->vertices + (size_t)mesh->cell_vertices[use] * mesh->dim;
}

/* Of a simplex. It may be out of range. */
static double longest_edge_squared(const formc_mesh *mesh, formc_index cell)
{
    const formc_affine simplex = formc_affine_of_cell(mesh, cell);
    double longest = 0;
    FORMC_UNROLLED
    for (int i = 1; i <= FORMC_MAX_DIM; i++) {
        FORMC_UNROLLED
        for (int j = 0; j < i; j++) {
            const double *const x = simplex.x[i], *const y = simplex.x[j];
            const double edge[] = {x[0] - y[0], x[1] - y[1], x[2] - y[2]};
            const double square = formc_dot(edge, edge);
            longest = square > longest ? square : longest;
        }
    }
    return longest;
}

double formc_mesh_diameter(const formc_mesh *mesh, formc_index cell)
{
    const double square = mesh->cell->is_simplex ? longest_edge_squared(mesh, cell) : 0;
    if (isnormal(square))
        return sqrt(square);
    double diameter = 0;
    for (int i = 1; i < mesh->cell->entity_count[0]; i++)
        for (int j = 0; j < i; j++) {
            const double distance =
                formc_distance(mesh->dim, corner_of(mesh, cell, i), corner_of(mesh, cell, j));
            diameter = distance > diameter ? distance : diameter;
        }
    return diameter;
}

/* The mean ratio of the map that takes a regular cell's corner to this one: the geometric over the
 * arithmetic mean of its squared singular values. */
static double corner_quality(const formc_mesh *mesh, formc_index cell, int corner, double diameter)
{
    const int dim = mesh->dim;
    const bool is_simplex = mesh->cell->is_simplex;
    const formc_index *const vertices =
        mesh->cell_vertices + (size_t)cell * mesh->cell->entity_count[0];
    formc_index ends[FORMC_MAX_DIM + 1] = {vertices[corner]};
    for (int r = 0; r < dim; r++)
        ends[r + 1] = vertices[is_simplex ? r + 1 : corner ^ 1 << r];
    const formc_affine simplex = formc_affine_gather(dim, mesh->vertices, ends);
    formc_jacobian edges = formc_affine_jacobian(&simplex);
    const double scale = 1 / diameter;
    double squares = 0, sum[FORMC_MAX_DIM] = {0};
    FORMC_UNROLLED
    for (int a = 0; a < FORMC_MAX_DIM; a++) {
        double *const row = edges.at[a];
        if (a >= dim)
            continue;
        row[0] *= scale, row[1] *= scale, row[2] *= scale;
        squares += formc_dot(row, row);
        sum[a] = row[0] + row[1] + row[2];
    }
    /* A regular simplex with edges of length sqrt(2) has the Gram matrix I + 1 1^T. */
    const double determinant = formc_determinant(&edges);
    const double product = determinant * determinant / (is_simplex ? dim + 1 : 1);
    const double mean = (squares - (is_simplex ? formc_dot(sum, sum) / (dim + 1) : 0)) / dim;
    return (dim == 1 ? product : dim == 2 ? sqrt(product) : cbrt(product)) / mean;
}

/* Unlike fmin, this needs no call. */
static double least(double a, double b)
{
    return b < a ? b : a;
}

static formc_mesh_measures measure_mesh(const formc_mesh *mesh, const formc_meter *meter)
{
    formc_mesh_measures m = {.least_diameter = INFINITY, .worst_quality = 1};
    formc_sum measure = {0}, boundary_measure = {0}, qualities = {0};
    const int corner_count = mesh->cell->is_simplex ? 1 : mesh->cell->entity_count[0];
    for (formc_index cell = 0; cell < mesh->owned_cell_count; cell++) {
        const double diameter = formc_mesh_diameter(mesh, cell);
        double quality = 1;
        for (int corner = 0; corner < corner_count; corner++)
            quality = least(quality, corner_quality(mesh, cell, corner, diameter));
        m.least_diameter = least(m.least_diameter, diameter);
        m.greatest_diameter = -least(-m.greatest_diameter, -diameter);
        m.worst_quality = least(m.worst_quality, quality);
        formc_sum_add(&qualities, quality);
        formc_sum_add(&measure, formc_measure_cell(meter, cell));
    }
    for (formc_index facet = 0; facet < mesh->facet_count; facet++)
        if (mesh->facets[facet].cells[1] == FORMC_NONE && formc_owns_facet(mesh, facet))
            formc_sum_add(&boundary_measure, formc_measure_facet(meter, facet));
    formc_processes *const all = mesh->processes;
    m.least_diameter = -formc_processes_max(all, -m.least_diameter);
    m.greatest_diameter = formc_processes_max(all, m.greatest_diameter);
    m.worst_quality = -formc_processes_max(all, -m.worst_quality);
    m.measure = formc_processes_total(all, measure.value);
    m.boundary_measure = formc_processes_total(all, boundary_measure.value);
    m.mean_quality = formc_processes_total(all, qualities.value);
    m.mean_quality /= formc_processes_total(all, mesh->owned_cell_count);
    return m;
}

formc_status formc_mesh_get_measures(const formc_mesh *mesh, formc_mesh_measures *measures,
                                     formc_error *err)
{
    if (!mesh || !measures)
        return formc_fail(err, FORMC_BAD_CALL, "formc_mesh_get_measures was given a null pointer");
    formc_pool pool = {0};
    const formc_meter *meter;
    const formc_status status = formc_meter_create(&pool, mesh, &meter, err);
    if (status == FORMC_OK)
        *measures = measure_mesh(mesh, meter);
    formc_pool_free(&pool);
    return formc_processes_end(mesh->processes, FORMC_DEPTH_READING, status, err);
}
