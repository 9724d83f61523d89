/* Deciding whether a cell's map is one-to-one, and which way round. */
#ifndef FORMC_MESH_VALIDITY_H
#define FORMC_MESH_VALIDITY_H

#include "mesh/chart.h"

typedef enum formc_verdict {
    FORMC_CELL_POSITIVE, /* the sign of det J */
    FORMC_CELL_NEGATIVE,
    FORMC_CELL_FLAT,
    FORMC_CELL_COLLAPSED, /* two of its corners coincide */
    FORMC_CELL_TANGLED,
    FORMC_CELL_OUT_OF_RANGE
} formc_verdict;

typedef struct formc_cell_judge formc_cell_judge;

/* NULL if the pool fails. */
const formc_cell_judge *formc_cell_judge_create(formc_pool *pool, const formc_lattice *lattice);

/* The signs of det J on a mesh of straight simplices. False if one is unsound, and it takes a judge
 * to say why. */
bool formc_sign_simplices(const formc_mesh *mesh, bool *is_negative);

formc_verdict formc_judge_cell(const formc_cell_judge *judge, const formc_chart *chart);

/* Whether the parts of a cell inside `box` would still be well above rounding size. */
bool formc_is_divisible(const formc_jacobian *jacobian, int dim, const formc_box *box);

#endif
