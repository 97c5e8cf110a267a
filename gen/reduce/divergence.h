/* Whether a function with params grows without bound at a point, and so has no value there. */
#ifndef REDUCE_DIVERGENCE_H
#define REDUCE_DIVERGENCE_H

#include "algebra/expr.h"

/* An indicator of the params. It is 1 only where that is certain, and 0 says nothing. */
const expr *diverges_at(expr_pool *pool, const expr *g, const expr *point);

#endif
