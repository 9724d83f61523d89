/* A straight simplex, the commonest cell. Unlike a chart it fits into registers, which makes a pass
 * over all cells several times as fast. */
#ifndef FORMC_MESH_AFFINE_H
#define FORMC_MESH_AFFINE_H

#include "base/processor.h"
#include "mesh/jacobian.h"
#include "mesh/mesh.h"

/* Coordinates beyond the dimension are 0, and corners beyond the last repeat the first. */
typedef struct formc_affine {
    int dim;
    double x[FORMC_MAX_DIM + 1][FORMC_MAX_DIM];
} formc_affine;

FORMC_SPECIALISED formc_affine formc_affine_gather(int dim, const double *coordinates,
                                                   const formc_index *corners)
{
    formc_affine cell = {.dim = dim};
    FORMC_UNROLLED
    for (int i = 0; i <= FORMC_MAX_DIM; i++) {
        const double *const x = coordinates + (size_t)corners[i <= dim ? i : 0] * dim;
        FORMC_UNROLLED
        for (int a = 0; a < FORMC_MAX_DIM; a++)
            cell.x[i][a] = a < dim ? x[a] : 0;
    }
    return cell;
}

FORMC_SPECIALISED formc_affine formc_affine_of_cell(const formc_mesh *mesh, formc_index cell)
{
    return formc_affine_gather(mesh->dim, mesh->vertices,
                               mesh->cell_vertices + (size_t)cell * (mesh->dim + 1));
}

FORMC_SPECIALISED formc_box formc_affine_box(const formc_affine *cell)
{
    const double *const x = cell->x[0];
    formc_box box = {{x[0], x[1], x[2]}, {x[0], x[1], x[2]}};
    FORMC_UNROLLED
    for (int i = 1; i <= FORMC_MAX_DIM; i++)
        formc_box_add(&box, FORMC_MAX_DIM, cell->x[i]);
    return box;
}

FORMC_SPECIALISED formc_jacobian formc_affine_jacobian(const formc_affine *cell)
{
    formc_jacobian jacobian;
    FORMC_UNROLLED
    for (int a = 0; a < FORMC_MAX_DIM; a++) {
        FORMC_UNROLLED
        for (int r = 0; r < FORMC_MAX_DIM; r++)
            jacobian.at[a][r] = a == r && a >= cell->dim ? 1 : cell->x[r + 1][a] - cell->x[0][a];
    }
    return jacobian;
}

#endif
