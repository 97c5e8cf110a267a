/* Constants built from rationals with + * /, rational powers, roots of whole polynomials, and sin
 * and cos at rational multiples of pi. */
#ifndef ALGEBRA_ALGEBRAIC_H
#define ALGEBRA_ALGEBRAIC_H

#include "algebra/expr.h"

/* Whether e is written in that way. */
bool algebraic_is_written(expr_pool *pool, const expr *e);

/* Whether such a constant, which must be defined, is certain to be 0. */
bool algebraic_is_zero(expr_pool *pool, const expr *e);

/* The rational q if a simplified e is q * pi, else NULL. */
const expr *algebraic_share_of_pi(expr_pool *pool, const expr *e);

#endif
