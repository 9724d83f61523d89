/* From reference points to points in space, and back. */
#include "mesh/locate.h"

#include <inttypes.h>
#include <string.h>

#include "mesh/affine.h"
#include "mesh/build.h"

enum { NEWTON_STEPS = 60 };

/* How far outside a cell a point may lie, relative to the cell. Mesh generators place the nodes of
 * a straight boundary less exactly than doubles could. */
static const double SLACK = 1e-9;

/* The error of a computed coordinate, relative to its size. */
static const double ROUNDING = 16 * DBL_EPSILON;

/* A polynomial is at most this many times its largest value on a lattice of degree 3 or less. */
static const double LEBESGUE_CONSTANT = 4.4;

/* How far the cell strays, along an axis, from the straight one with its corners. */
static double bulge(const formc_chart *chart, int axis)
{
    const formc_lattice *const lattice = chart->lattice;
    const double origin = chart->x[lattice->corners[0]][axis];
    double largest = 0;
    for (int i = 0; i < lattice->size; i++) {
        const double *const point = lattice->points[i];
        double deviation = chart->x[i][axis] - origin;
        for (int corner = 1; corner < lattice->cell->entity_count[0]; corner++) {
            double weight = lattice->cell->is_simplex ? point[corner - 1] : 1;
            for (int r = 0; !lattice->cell->is_simplex && r < lattice->dim; r++)
                weight *= corner >> r & 1 ? point[r] : 1 - point[r];
            deviation -= weight * (chart->x[lattice->corners[corner]][axis] - origin);
        }
        largest = fmax(largest, fabs(deviation));
    }
    return LEBESGUE_CONSTANT * largest;
}

FORMC_SPECIALISED formc_box box_of_corners(const formc_mesh *mesh, int dim, formc_index first,
                                           formc_index end)
{
    const size_t corner_count = (size_t)mesh->cell->entity_count[0];
    formc_box box = formc_box_empty();
    for (size_t i = first * corner_count; i < end * corner_count; i++) {
        const double *const x = mesh->vertices + (size_t)mesh->cell_vertices[i] * dim;
        formc_box_add(&box, FORMC_MAX_DIM,
                      (const double[]){x[0], dim > 1 ? x[1] : 0, dim > 2 ? x[2] : 0});
    }
    return box;
}

static formc_box box_of_curved_cells(const formc_mesh *mesh, formc_index first, formc_index end)
{
    formc_box box = formc_box_empty();
    for (formc_index cell = first; cell < end; cell++) {
        formc_chart chart;
        formc_chart_of_cell(&chart, mesh, cell);
        formc_box own = formc_chart_box(&chart);
        for (int a = 0; a < mesh->dim; a++) {
            const double margin = bulge(&chart, a);
            own.lower[a] -= margin;
            own.upper[a] += margin;
        }
        formc_box_unite(&box, &own);
    }
    return box;
}

/* A box that holds some cells, and all that is within rounding of them. */
static formc_box enclose(const void *context, formc_index first, formc_index end)
{
    const formc_mesh *const mesh = context;
    formc_box box = mesh->lattice->degree > 1 ? box_of_curved_cells(mesh, first, end)
                    : mesh->dim == 3          ? box_of_corners(mesh, 3, first, end)
                                              : box_of_corners(mesh, mesh->dim, first, end);
    FORMC_UNROLLED
    for (int a = 0; a < FORMC_MAX_DIM; a++) {
        const double margin =
            4 * SLACK * (box.upper[a] - box.lower[a]) + ROUNDING * formc_box_magnitude(&box, a);
        box.lower[a] -= margin;
        box.upper[a] += margin;
    }
    return box;
}

formc_status formc_mesh_index_cells(formc_mesh *mesh, formc_error *err)
{
    mesh->cell_boxes =
        formc_box_tree_create(&mesh->pool, mesh->dim, mesh->cell_count, enclose, mesh);
    return formc_pool_check(&mesh->pool, err);
}

formc_status formc_mesh_map(const formc_mesh *mesh, formc_index cell, const double *point,
                            double *x, double *jacobian, formc_error *err)
{
    if (cell < 0 || cell >= mesh->cell_count)
        return formc_fail(err, FORMC_BAD_CALL, "the mesh has no cell %d", cell);
    formc_chart chart;
    formc_jacobian padded;
    formc_chart_of_cell(&chart, mesh, cell);
    formc_chart_map(&chart, point, x, jacobian ? &padded : NULL);
    for (int a = 0; jacobian && a < mesh->dim; a++)
        for (int r = 0; r < mesh->dim; r++)
            jacobian[a * mesh->dim + r] = padded.at[a][r];
    return FORMC_OK;
}

/* The equation F(point) = 0 for the point that a cell maps to x. */
typedef struct inversion {
    formc_chart shifted; /* F: the cell's map less x, which keeps the digits of small cells */
    double widths[FORMC_MAX_DIM];
    double noise[FORMC_MAX_DIM]; /* of the coordinates before the shift */
} inversion;

typedef struct preimage {
    double point[FORMC_MAX_DIM];
    double uncertainty; /* from the rounding of the coordinates */
} preimage;

static void pose(inversion *problem, const formc_chart *chart, const double *x)
{
    const formc_lattice *const lattice = problem->shifted.lattice = chart->lattice;
    const formc_box box = formc_chart_box(chart);
    for (int a = 0; a < FORMC_MAX_DIM; a++) {
        problem->widths[a] = box.upper[a] - box.lower[a];
        problem->noise[a] = ROUNDING * formc_box_magnitude(&box, a);
        for (int i = 0; i < lattice->size; i++)
            problem->shifted.x[i][a] = a < lattice->dim ? chart->x[i][a] - x[a] : 0;
    }
}

/* Newton's method, with steps no longer than the cell. False if it does not converge. */
static bool solve(const inversion *problem, const double *start, preimage *found)
{
    const formc_lattice *const lattice = problem->shifted.lattice;
    const int dim = lattice->dim;
    memcpy(found->point, start, sizeof found->point);
    for (int iteration = 0; iteration < NEWTON_STEPS; iteration++) {
        double residual[FORMC_MAX_DIM] = {0}, step[FORMC_MAX_DIM] = {0};
        formc_jacobian jacobian;
        formc_chart_map(&problem->shifted, found->point, residual, &jacobian);
        const formc_jacobian inverse = formc_inverse(&jacobian);
        bool is_root = true;
        found->uncertainty = 0;
        for (int r = 0; r < FORMC_MAX_DIM && r < dim; r++) {
            is_root &= fabs(residual[r]) <= ROUNDING * problem->widths[r];
            step[r] = formc_dot(inverse.at[r], residual);
            for (int a = 0; a < FORMC_MAX_DIM && a < dim; a++)
                found->uncertainty += fabs(inverse.at[r][a]) * problem->noise[a];
        }
        const double length = formc_length(step);
        if (!isfinite(length)) {
            found->uncertainty = 0;
            return is_root;
        }
        const double damping = lattice->is_affine || length < 0.5 ? 1 : 0.5 / length;
        for (int r = 0; r < FORMC_MAX_DIM && r < dim && !(is_root && length > SLACK); r++)
            found->point[r] -= damping * step[r];
        if (is_root || lattice->is_affine || length < 1e-13)
            return true;
    }
    return false;
}

static double excess_of(const formc_cell *cell, const double *point)
{
    double excess = -INFINITY, sum = 0;
    for (int r = 0; r < cell->dim; r++) {
        sum += point[r];
        excess = fmax(excess, fmax(-point[r], (cell->is_simplex ? sum : point[r]) - 1));
    }
    return excess;
}

static bool is_inside(const formc_cell *cell, const preimage *found)
{
    return excess_of(cell, found->point) <= SLACK + found->uncertainty;
}

/* A reference point just inside the cell, at the lattice point whose image is nearest. */
static void nearest_start(const inversion *problem, double *start)
{
    const formc_chart *const chart = &problem->shifted;
    int nearest = 0;
    for (int i = 1; i < chart->lattice->size; i++)
        if (formc_length(chart->x[i]) < formc_length(chart->x[nearest]))
            nearest = i;
    for (int r = 0; r < FORMC_MAX_DIM; r++)
        start[r] = 0.95 * chart->lattice->points[nearest][r] + 0.05 * chart->lattice->middle[r];
}

/* A curved map may take points outside the cell to x as well, so one inside is preferred. */
static bool invert(const formc_chart *chart, const double *x, preimage *found)
{
    const formc_lattice *const lattice = chart->lattice;
    inversion problem = {0};
    pose(&problem, chart, x);
    const bool converged = solve(&problem, lattice->middle, found);
    if (lattice->is_affine || (converged && is_inside(lattice->cell, found)))
        return converged;
    double start[FORMC_MAX_DIM];
    preimage second;
    nearest_start(&problem, start);
    if (!solve(&problem, start, &second))
        return converged;
    if (!converged ||
        excess_of(lattice->cell, second.point) < excess_of(lattice->cell, found->point))
        *found = second;
    return true;
}

formc_status formc_mesh_unmap(const formc_mesh *mesh, formc_index cell, const double *x,
                              double *point, formc_error *err)
{
    if (cell < 0 || cell >= mesh->cell_count)
        return formc_fail(err, FORMC_BAD_CALL, "the mesh has no cell %d", cell);
    formc_chart chart;
    preimage found;
    formc_chart_of_cell(&chart, mesh, cell);
    if (!invert(&chart, x, &found))
        return formc_fail(err, FORMC_NOT_CONVERGED,
                          "the map of cell %" PRId64 " does not reach the point %s",
                          mesh->cell_numbers[cell], formc_describe_point(mesh->dim, x).text);
    memcpy(point, found.point, mesh->dim * sizeof *point);
    return FORMC_OK;
}

/* Whether a straight simplex misses x by far more than rounding could explain. This is much
 * quicker than to invert a chart. */
FORMC_SPECIALISED bool is_far_outside(const formc_mesh *mesh, int dim, formc_index cell,
                                      const double *x)
{
    const formc_affine simplex =
        formc_affine_gather(dim, mesh->vertices, mesh->cell_vertices + (size_t)cell * (dim + 1));
    const formc_jacobian jacobian = formc_affine_jacobian(&simplex);
    const formc_jacobian cofactors = formc_cofactors(&jacobian);
    const double scale = 1 / formc_dot(jacobian.at[0], cofactors.at[0]);
    double point[FORMC_MAX_DIM] = {0}, uncertainty = 0;
    FORMC_UNROLLED
    for (int a = 0; a < FORMC_MAX_DIM && a < dim; a++) {
        const double *const row = jacobian.at[a], *const c = cofactors.at[a];
        const double offset = (x[a] - simplex.x[0][a]) * scale;
        const double magnitude = fabs(simplex.x[0][a]) + fabs(row[0]) + fabs(row[1]) + fabs(row[2]);
        point[0] += c[0] * offset, point[1] += c[1] * offset, point[2] += c[2] * offset;
        uncertainty += (fabs(c[0]) + fabs(c[1]) + fabs(c[2])) * fabs(scale) * magnitude;
    }
    const double margin = 16 * (SLACK + ROUNDING * uncertainty);
    return (point[0] < -margin) | (point[1] < -margin) | (point[2] < -margin) |
           (point[0] + point[1] + point[2] > 1 + margin);
}

bool formc_cell_holds(const formc_mesh *mesh, formc_index cell, const double *x, double *point,
                      double *excess)
{
    if (mesh->lattice->is_affine && (mesh->dim == 3 ? is_far_outside(mesh, 3, cell, x)
                                                    : is_far_outside(mesh, mesh->dim, cell, x)))
        return false;
    const formc_box box = enclose(mesh, cell, cell + 1);
    if (!formc_box_holds(&box, mesh->dim, x))
        return false;
    formc_chart chart;
    formc_chart_of_cell(&chart, mesh, cell);
    preimage found;
    if (!invert(&chart, x, &found) || !is_inside(mesh->cell, &found))
        return false;
    memcpy(point, found.point, mesh->dim * sizeof *point);
    *excess = excess_of(mesh->cell, found.point);
    return true;
}

typedef struct search {
    const formc_mesh *mesh;
    const double *x;
    formc_index cell; /* the best so far */
    double point[FORMC_MAX_DIM], excess;
} search;

static bool try_cell(void *context, formc_index cell)
{
    search *const s = context;
    double point[FORMC_MAX_DIM] = {0}, excess = 0;
    if (formc_cell_holds(s->mesh, cell, s->x, point, &excess) && excess < s->excess) {
        s->cell = cell;
        s->excess = excess;
        memcpy(s->point, point, sizeof point);
    }
    return s->excess <= ROUNDING;
}

formc_status formc_mesh_locate(const formc_mesh *mesh, size_t count, const double *x,
                               formc_index *cells, double *points, formc_error *err)
{
    if (!mesh || (count > 0 && (!x || !cells || !points)))
        return formc_fail(err, FORMC_BAD_CALL, "formc_mesh_locate was given a null pointer");
    for (size_t i = 0; i < count; i++) {
        search s = {.mesh = mesh, .x = x + i * mesh->dim, .cell = FORMC_NONE, .excess = INFINITY};
        formc_box_tree_search(mesh->cell_boxes, s.x, try_cell, &s);
        cells[i] = s.cell;
        memcpy(points + i * mesh->dim, s.point, mesh->dim * sizeof *points);
    }
    return FORMC_OK;
}
