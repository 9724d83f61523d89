/* Where an expression has a corner because a length in it is zero. A length is an absolute value,
 * a norm or the root of a quadratic form. Only small expressions are recognised. */
#ifndef FORMC_ALGEBRA_KINKS_H
#define FORMC_ALGEBRA_KINKS_H

#include "algebra/graph.h"

/* The condition that `a` is zero with its first derivatives, as a sum of squares or dot(K*g, g) can
 * be: NODE_FALSE if it has no such form. */
node_id double_zero_of(graph *g, node_id a);

/* The condition that a length among the factors of `a` is zero: NODE_FALSE if there is none. */
node_id kink_of(graph *g, node_id a);

#endif
