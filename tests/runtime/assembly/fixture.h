/* Bilinear forms that between them take every path of the assembler. */
#ifndef FORMC_TESTS_ASSEMBLY_FIXTURE_H
#define FORMC_TESTS_ASSEMBLY_FIXTURE_H

#include "support/module.h"

typedef struct sample {
    formc_shape shape;
    const char *small_mesh, *large_mesh; /* the second is worth several threads */
    const char *trial, *test;            /* spaces; the test space is NULL if it is the same */
    const char *integral;                /* in u, v and a field w in Lagrange(1) */
} sample;

enum { SAMPLE_COUNT = 17 };
extern const sample SAMPLES[SAMPLE_COUNT];

/* Has the matrix `a`, the vector `b` = a(p, v) and the number `c` = a(p, q), for fields p and q.
 * With lanes = 0 it has those of this processor. */
const formc_module *sample_module(const sample *s, int lanes);

typedef struct rig {
    formc_mesh *mesh;
    formc_instance *instance;
} rig;

/* Fills every field with random numbers, the same each time. */
rig rig_create(const formc_module *module, const char *mesh, int threads);
void rig_destroy(rig r);

const double *rig_field(rig r, const char *name);

/* All that can be computed from a sample's form, in one array that the caller frees. */
typedef struct results {
    formc_matrix_view matrix; /* its pattern belongs to the rig */
    double *vector, *action, *diagonal, *number;
    double *all;
    size_t count;
} results;

results rig_results(rig r);

/* Computes them again. */
formc_status rig_compute(rig r, const results *out, formc_error *err);

double largest(const double *values, size_t count);

/* They differ by no more than rounding at this scale. */
void assert_close(const double *a, const double *b, size_t count, double scale);

#endif
