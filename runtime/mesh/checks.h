/* Checks of a mesh that comes from outside. Messages call cells by the user's numbers. */
#ifndef FORMC_MESH_CHECKS_H
#define FORMC_MESH_CHECKS_H

#include "mesh/chart.h"

static inline formc_global formc_given_number(const formc_mesh_arrays *arrays, formc_index cell)
{
    return arrays->cell_numbers ? arrays->cell_numbers[cell] : cell;
}

/* The shape, the counts, the pointers, and the indices in the lists of tags. */
formc_status formc_check_arrays(const formc_mesh_arrays *arrays, formc_error *err);

/* The indices of the cells' nodes. */
formc_status formc_check_nodes(const formc_mesh_arrays *arrays, const formc_lattice *lattice,
                               formc_error *err);

/* Each cell by itself. Sets is_negative[places[cell]] to the sign of its Jacobian's determinant. */
formc_status formc_check_cells(const formc_mesh_arrays *arrays, const formc_lattice *lattice,
                               const formc_index *places, bool *is_negative, formc_error *err);

/* Neighbours must lie on opposite sides of their facet. is_negative[cell] is the sign of each cell
 * with its corners in the order of the mesh. */
formc_status formc_check_folds(const formc_mesh *mesh, const bool *is_negative, formc_error *err);

/* Adds a note to a finished mesh if cells touch or overlap without sharing a facet. */
formc_status formc_note_seams(formc_mesh *mesh, formc_error *err);

#endif
