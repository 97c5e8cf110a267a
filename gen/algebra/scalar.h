/* Decisions about expressions without x. */
#ifndef ALGEBRA_SCALAR_H
#define ALGEBRA_SCALAR_H

#include "algebra/expr.h"

enum { SIGN_UNKNOWN = 2 };

/* -1, 0 or 1; SIGN_UNKNOWN if params decide it or it is undefined. A constant that the algebra
 * cannot cancel but that vanishes to 4,000 bits counts as 0, and sets pool->assumed_zero. */
int scalar_sign(expr_pool *pool, const expr *e);
int scalar_compare(expr_pool *pool, const expr *a, const expr *b);

/* Fails, naming the place, unless a constant is defined and finite. */
bool scalar_check(expr_pool *pool, const expr *e, place fallback);

#endif
