/* Nested dissection at next to no cost, from the numbering alone.
 *
 * Unknowns are numbered along a space-filling curve, so a range of them is a compact part of the
 * domain. Those before a cut that are coupled to any after it form a thin separator. */
#ifndef FORMC_LINALG_DISSECTION_H
#define FORMC_LINALG_DISSECTION_H

#include "base/pool.h"
#include "linalg/matrix.h"

/* For each row of a symmetric pattern, the round in which to eliminate it: 0 inside the smallest
 * parts, and more for the separators of larger ones. NULL if the pool fails, or if the first
 * separator is thick, as where several unknowns are numbered one after another. */
int64_t *formc_dissect(formc_pool *pool, const formc_sparse *a);

#endif
