/* A cell's map from the reference cell, given by its values at evenly spaced points. Their
 * Lagrange basis has a closed form, so evaluating a map neither allocates nor fails. */
#ifndef FORMC_MESH_CHART_H
#define FORMC_MESH_CHART_H

#include "mesh/jacobian.h"
#include "mesh/mesh.h"

enum { FORMC_MAX_CELL_NODES = 64 };

/* The evenly spaced points of a reference cell, in the order of the geometry's unknowns. */
typedef struct formc_lattice {
    const formc_cell *cell;
    int dim, degree, size;
    bool is_affine;
    int steps[FORMC_MAX_CELL_NODES][FORMC_MAX_DIM]; /* a point's coordinates times the degree */
    double points[FORMC_MAX_CELL_NODES][FORMC_MAX_DIM];
    int corners[FORMC_MAX_CORNERS]; /* the point at each corner */
    double middle[FORMC_MAX_DIM];   /* of the cell */
    /* [point][function]: the element's basis at the points; NULL where they are its nodes. */
    const double *sampling;
} formc_lattice;

/* The lattice's basis at one reference point. */
typedef struct formc_lattice_basis {
    double values[FORMC_MAX_CELL_NODES];
    double gradients[FORMC_MAX_CELL_NODES][FORMC_MAX_DIM];
} formc_lattice_basis;

typedef struct formc_chart {
    const formc_lattice *lattice;
    double x[FORMC_MAX_CELL_NODES][FORMC_MAX_DIM]; /* 0 beyond the dimension */
} formc_chart;

formc_status formc_lattice_create(formc_pool *pool, const formc_element *geometry,
                                  const formc_lattice **lattice, formc_error *err);

/* The degree of det J; along each axis on quadrilaterals and hexahedra. */
static inline int formc_determinant_degree(const formc_lattice *lattice)
{
    return lattice->dim * lattice->degree - (lattice->cell->is_simplex ? lattice->dim : 1);
}

void formc_lattice_tabulate(const formc_lattice *lattice, const double *point,
                            formc_lattice_basis *basis);

/* The chart through the points coordinates[nodes[i]]. */
void formc_chart_gather(formc_chart *chart, const formc_lattice *lattice, const double *coordinates,
                        const formc_index *nodes);

void formc_chart_of_cell(formc_chart *chart, const formc_mesh *mesh, formc_index cell);

/* The image x[dim] and the Jacobian, at the point where the basis was tabulated. An affine chart's
 * Jacobian needs no basis. */
void formc_chart_image(const formc_chart *chart, const formc_lattice_basis *basis, double *x);
formc_jacobian formc_chart_jacobian(const formc_chart *chart, const formc_lattice_basis *basis);

/* Both at any point. `jacobian` may be NULL. */
void formc_chart_map(const formc_chart *chart, const double *point, double *x,
                     formc_jacobian *jacobian);

/* The box around the chart's points. A curved cell may bulge out of it. */
formc_box formc_chart_box(const formc_chart *chart);

#endif
