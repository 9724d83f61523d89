/* Dense vectors of n numbers. */
#ifndef FORMC_LINALG_VECTOR_H
#define FORMC_LINALG_VECTOR_H

#include "formc/formc.h"

void formc_vector_zero(formc_index n, double *x);
void formc_vector_copy(formc_index n, const double *x, double *y);
void formc_vector_scale(formc_index n, double factor, double *x);

/* y += factor*x */
void formc_vector_add(formc_index n, double factor, const double *x, double *y);

/* z = a*x + b*y. If a is 0, x is not read. */
void formc_vector_blend(formc_index n, double a, const double *x, double b, const double *y,
                        double *z);

double formc_vector_dot(formc_index n, const double *x, const double *y);

/* The largest magnitude, or NaN if there is one. */
double formc_vector_max(formc_index n, const double *x);

/* The Euclidean norm, which neither overflows nor underflows on the way. */
double formc_vector_norm(formc_index n, const double *x);

/* Divides by the Euclidean norm, unless that is 0, and returns it. */
double formc_vector_normalise(formc_index n, double *x);

/* Irregular numbers between -1/2 and 1 that depend only on the seed. A smooth vector, like any
 * other, is very unlikely to be orthogonal to them. */
void formc_vector_random(formc_index n, uint64_t seed, double *x);

#endif
