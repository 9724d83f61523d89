/* Ordering cells along Hilbert's curve, so that neighbours lie close together in memory. */
#ifndef FORMC_MESH_CURVE_H
#define FORMC_MESH_CURVE_H

#include "mesh/chart.h"

/* Gives each cell of the arrays its place along the curve: places[cell_count]. The coordinates need
 * not be sound yet. */
formc_status formc_order_cells(const formc_mesh_arrays *arrays, const formc_lattice *lattice,
                               formc_index *places, formc_error *err);

#endif
