/* Sorting the columns of a row, which qsort takes several times as long for. */
#ifndef FORMC_LINALG_SORT_H
#define FORMC_LINALG_SORT_H

#include "formc/formc.h"

/* The items are distinct. `spare` has room for count/2 items. */
void formc_sort_indices(formc_index *items, size_t count, formc_index *spare);

#endif
