/* The little linear algebra of a cell's map. */
#ifndef FORMC_MESH_JACOBIAN_H
#define FORMC_MESH_JACOBIAN_H

#include <float.h>

#include "mesh/boxes.h"

/* at[axis][reference axis]. The identity fills it up in fewer than three dimensions. */
typedef struct formc_jacobian {
    double at[FORMC_MAX_DIM][FORMC_MAX_DIM];
} formc_jacobian;

static inline formc_jacobian formc_jacobian_identity(void)
{
    return (formc_jacobian){{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
}

/* The matrix det(J) J^-T. */
static inline formc_jacobian formc_cofactors(const formc_jacobian *jacobian)
{
    const double *const x = jacobian->at[0], *const y = jacobian->at[1], *const z = jacobian->at[2];
    return (formc_jacobian){{
        {y[1] * z[2] - y[2] * z[1], y[2] * z[0] - y[0] * z[2], y[0] * z[1] - y[1] * z[0]},
        {z[1] * x[2] - z[2] * x[1], z[2] * x[0] - z[0] * x[2], z[0] * x[1] - z[1] * x[0]},
        {x[1] * y[2] - x[2] * y[1], x[2] * y[0] - x[0] * y[2], x[0] * y[1] - x[1] * y[0]},
    }};
}

static inline double formc_dot(const double *u, const double *v)
{
    return u[0] * v[0] + u[1] * v[1] + u[2] * v[2];
}

static inline double formc_determinant(const formc_jacobian *jacobian)
{
    const formc_jacobian cofactors = formc_cofactors(jacobian);
    return formc_dot(jacobian->at[0], cofactors.at[0]);
}

/* The matrix J^-1, whose entries are not finite if J is singular. */
static inline formc_jacobian formc_inverse(const formc_jacobian *jacobian)
{
    const formc_jacobian cofactors = formc_cofactors(jacobian);
    const double determinant = formc_dot(jacobian->at[0], cofactors.at[0]);
    formc_jacobian inverse;
    for (int r = 0; r < FORMC_MAX_DIM; r++)
        for (int a = 0; a < FORMC_MAX_DIM; a++)
            inverse.at[r][a] = cofactors.at[a][r] / determinant;
    return inverse;
}

/* The length of a vector of three, even if its square is out of range. */
static inline double formc_length(const double *v)
{
    const double square = formc_dot(v, v);
    const bool is_zero = v[0] == 0 && v[1] == 0 && v[2] == 0;
    return isnormal(square) || is_zero ? sqrt(square) : hypot(hypot(v[0], v[1]), v[2]);
}

static inline double formc_distance(int dim, const double *x, const double *y)
{
    double difference[FORMC_MAX_DIM] = {0};
#pragma GCC unroll 3
    for (int a = 0; a < FORMC_MAX_DIM; a++)
        difference[a] = a < dim ? x[a] - y[a] : 0;
    return formc_length(difference);
}

/* How far det(J) moves when the coordinates of a cell inside `box` are rounded. */
__attribute__((always_inline)) static inline double formc_determinant_noise(
    const formc_jacobian *jacobian, int dim, const formc_box *box)
{
    const formc_jacobian cofactors = formc_cofactors(jacobian);
    double noise = 0;
#pragma GCC unroll 3
    for (int a = 0; a < FORMC_MAX_DIM; a++) {
        const double *const c = cofactors.at[a];
        if (a < dim) /* the cofactors beyond the dimension are then 0 */
            noise +=
                DBL_EPSILON * formc_box_magnitude(box, a) * (fabs(c[0]) + fabs(c[1]) + fabs(c[2]));
    }
    return noise;
}

#endif
