/* Reading a mesh's cells as the leaves of binary trees, from their depths. */
#ifndef FORMC_MESH_LINEAGE_H
#define FORMC_MESH_LINEAGE_H

#include "mesh/limits.h"
#include "mesh/mesh.h"

enum { FORMC_MAX_DEPTH = FORMC_MAX_DIM * FORMC_MAX_HALVINGS };

/* A walk over the cells in their order. It starts as {.mesh = mesh}. */
typedef struct formc_lineage {
    const formc_mesh *mesh;
    formc_index cell;
    uint8_t path[FORMC_MAX_DEPTH + 1]; /* from the cell's root: which child to take at each depth */
} formc_lineage;

static inline const formc_mesh *formc_mesh_initial(const formc_mesh *mesh)
{
    return mesh->initial ? mesh->initial : mesh;
}

static inline formc_index formc_lineage_root(const formc_lineage *walk)
{
    return walk->mesh->roots ? walk->mesh->roots[walk->cell] : walk->cell;
}

static inline int formc_cell_depth(const formc_mesh *mesh, formc_index cell)
{
    return mesh->depths ? mesh->depths[cell] : 0;
}

static inline int formc_lineage_depth(const formc_lineage *walk)
{
    return formc_cell_depth(walk->mesh, walk->cell);
}

/* Moves to the next cell. Returns the depth of the last ancestor that the two have in common, or -1
 * if they have different roots. */
int formc_lineage_advance(formc_lineage *walk);

#endif
