/* Where a cell's values lie in a global array. */
#ifndef FORMC_ASSEMBLY_LAYOUT_H
#define FORMC_ASSEMBLY_LAYOUT_H

#include "base/processor.h"
#include "space/space.h"

/* A node is a run of consecutive values that always go together: the coordinates of a point, the
 * copies of a basis function, or all the unknowns of a discontinuous cell. Patterns and scatter
 * maps are made for nodes, which keeps them small. */
typedef struct formc_layout {
    const formc_index *nodes;       /* [cell][count]; NULL where each cell is one node */
    const formc_index *functions;   /* [cell][local function] of the space, in any case */
    int count;                      /* nodes in a cell */
    int width;                      /* values in a node */
    formc_index node_count;         /* in the mesh; 0 for the geometry, which is only read */
    const formc_space *transformed; /* the space, if its element is FORMC_TRANSFORMED */
} formc_layout;

formc_layout formc_layout_of_space(const formc_space *space);
formc_layout formc_layout_of_geometry(const formc_mesh *mesh);

/* One value a cell. */
formc_layout formc_layout_of_cells(const formc_mesh *mesh);

/* The number of values in a cell. */
static inline size_t formc_layout_size(const formc_layout *layout)
{
    return (size_t)layout->count * (size_t)layout->width;
}

/* The nodes of a cell. It is given by its address, since it may be its own list of nodes. */
static inline const formc_index *formc_layout_nodes(const formc_layout *layout,
                                                    const formc_index *cell)
{
    return layout->nodes ? layout->nodes + (size_t)*cell * (size_t)layout->count : cell;
}

/* Bytes of memory. */
typedef struct formc_span {
    const char *start;
    size_t size;
} formc_span;

/* The nodes from `begin` up to, but without, `end`. */
typedef struct formc_range {
    formc_index begin, end;
} formc_range;

static inline bool formc_range_holds(formc_range range, formc_index node)
{
    return (uint32_t)(node - range.begin) < (uint32_t)(range.end - range.begin);
}

#endif
