/* Finding the cells that share an edge, a face or all their vertices. */
#ifndef FORMC_MESH_ENTITIES_H
#define FORMC_MESH_ENTITIES_H

#include "mesh/mesh.h"

/* An entity as part of a cell: the cell, and its local number there. */
typedef uint32_t formc_use;

/* The entities of one dimension. Their uses are sorted by their highest vertex, and those at one
 * vertex are matched in a hash table that stays in the cache. That keeps the accesses as local as
 * the numbering, and stays linear where very many cells meet. */
typedef struct formc_entities {
    const formc_mesh *mesh;
    int dim;
    formc_index count;
    formc_index *numbers; /* [cell][local entity], as the cells first reach them */
    uint32_t *starts;     /* [vertex_count + 1], into `uses` */
    formc_use *uses;
    struct formc_entity_slot *table;
    int table_bits;
} formc_entities;

/* Needs only the mesh's cells and vertices. `numbers` comes from `pool`, the rest from `scratch`.
 */
formc_status formc_entities_create(const formc_mesh *mesh, int dim, formc_pool *pool,
                                   formc_pool *scratch, formc_entities *entities, formc_error *err);

/* For each of vertices[count][corner], which it sorts, the entity with them or FORMC_NONE. */
formc_status formc_entities_find(const formc_entities *entities, size_t count,
                                 formc_index *vertices, formc_index *found, formc_error *err);

/* Frees all but the numbers. */
void formc_entities_release(formc_entities *entities, formc_pool *scratch);

/* The numbers of a mesh's entities of every dimension. */
typedef struct formc_entity_numbers {
    const formc_cell *cell;
    formc_index counts[FORMC_MAX_DIM + 1];
    const formc_index
        *numbers[FORMC_MAX_DIM]; /* [cell][local entity], below the cells' dimension */
} formc_entity_numbers;

formc_status formc_mesh_number_entities(const formc_mesh *mesh, formc_pool *pool,
                                        formc_entity_numbers *entities, formc_error *err);

static inline formc_index formc_entity_number(const formc_entity_numbers *entities,
                                              formc_index cell, int dim, int local)
{
    if (dim == entities->cell->dim)
        return cell;
    return entities->numbers[dim][(size_t)cell * entities->cell->entity_count[dim] + local];
}

#endif
