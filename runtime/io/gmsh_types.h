/* Gmsh's numbers for the types of element. */
#ifndef FORMC_IO_GMSH_TYPES_H
#define FORMC_IO_GMSH_TYPES_H

#include "io/draft.h"

/* Fails, with the reason, on a type that formc has no cell for. */
formc_element_kind formc_gmsh_kind(formc_scanner *s, int type);

/* The type of a complete element, of degree 1 to 3. */
int formc_gmsh_type(formc_shape shape, int degree);

/* An entity lists its groups once for all its elements, so a small file could ask for any amount of
 * memory. Past the first FREE groups of each element, a file may have SURPLUS in all. */
enum { FORMC_GMSH_FREE_GROUPS = 256, FORMC_GMSH_SURPLUS_GROUPS = 1 << 24 };

static inline double formc_gmsh_surplus(size_t elements, size_t groups)
{
    return groups > FORMC_GMSH_FREE_GROUPS
               ? (double)elements * (double)(groups - FORMC_GMSH_FREE_GROUPS)
               : 0;
}

#endif
