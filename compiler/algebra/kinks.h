/* Where an expression has a corner because a length in it is zero. A length is an absolute value,
 * a norm or the root of a sum of squares. Only small expressions are recognised. */
#ifndef FORMC_ALGEBRA_KINKS_H
#define FORMC_ALGEBRA_KINKS_H

#include "algebra/graph.h"

bool is_sum_of_squares(const graph *g, node_id a);

/* The condition that a length among the factors of `a` is zero: NODE_FALSE if there is none. */
node_id kink_of(graph *g, node_id a);

#endif
