/* The exact repeated integrals of the closed forms. */
#ifndef REDUCE_ANTIDERIVATIVE_H
#define REDUCE_ANTIDERIVATIVE_H

#include "algebra/expr.h"

/* `from` has no x; `to` may. `length` equals to - from, written as it should appear. */
typedef struct {
    const expr *from, *to, *length;
} integration_range;

typedef struct {
    const expr *value; /* the integral of g - rest */
    const expr *rest;  /* the terms of g that have no closed form; 0 if there are none */
} antiderivative;

/* The integral over the range of (to - x)^(order-1)/(order-1)! g(x) dx, for an order from 1 to
 * LIMIT_ORDER, where g is integrable. Appends to `nonzero` each formula in the params that the
 * value divides by and that may vanish; the caller frees that list. */
antiderivative antiderivative_of(expr_pool *pool, const expr *g, int order, integration_range range,
                                 expr_list *nonzero);

/* The c for which c v^(power + order) is the repeated integral of v^power from 0. */
const expr *integrated_power(expr_pool *pool, int power, int order);

const expr *taylor_monomial(expr_pool *pool, const expr *base, int power); /* base^power/power! */

#endif
