/* Decisions about expressions without x. */
#ifndef ALGEBRA_SCALAR_H
#define ALGEBRA_SCALAR_H

#include "algebra/sign.h"

/* The sign at all params in their ranges at which e is defined. Of a constant that is undefined,
 * nothing is known. */
signum scalar_sign(expr_pool *pool, const expr *e);
signum scalar_compare(expr_pool *pool, const expr *a, const expr *b);

/* Each says yes only when that is certain. */
bool scalar_is_zero(expr_pool *pool, const expr *e);
bool scalar_is_positive(expr_pool *pool, const expr *e);
bool scalar_is_negative(expr_pool *pool, const expr *e);
bool scalar_equal(expr_pool *pool, const expr *a, const expr *b);
bool scalar_less(expr_pool *pool, const expr *a, const expr *b);
bool scalar_at_most(expr_pool *pool, const expr *a, const expr *b);

/* -1, 0 or 1, or else a failure in the pool. */
int scalar_demand_sign(expr_pool *pool, const expr *e);
int scalar_demand_order(expr_pool *pool, const expr *a, const expr *b);

/* The same constant, without the roots of exact zeros and the hidden factors that no ball gets
 * past. NULL unless it is certain to be defined. */
const expr *scalar_settled(expr_pool *pool, const expr *e);

/* Fails, naming the place, unless a constant is defined and finite. */
bool scalar_check(expr_pool *pool, const expr *e, place fallback);

#endif
