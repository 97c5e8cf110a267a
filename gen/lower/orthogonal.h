/* The orthogonal polynomials of some moments, and a basis for the rows that is made of them. Any
 * monic polynomials would give the same problem, so rounding here costs no safety. */
#ifndef LOWER_ORTHOGONAL_H
#define LOWER_ORTHOGONAL_H

#include "lower/moments.h"

/* p_(i+1) = (x - middle_i) p_i - reach_(i-1)^2 p_(i-1), with p_0 = 1. Both are rationals. */
typedef struct {
    const expr *middle;
    const expr *reach; /* the root mean square of p_(i+1), over that of p_i */
} recurrence_step;

typedef struct {
    recurrence_step steps[LIMIT_DEGREE / 2 + 1]; /* the last serves for any higher degree too */
    int count;
} recurrence;

/* Empty if no law has these moments, or only one with a few atoms. */
recurrence recurrence_of(expr_pool *pool, const moment_run *moments);

/* p_i^2 for the degree 2i, and p_i (p_(i+1) + reach_i p_i) for 2i + 1. Each has a positive mean
 * that is also its typical size, so that its bound makes a good unit. An empty recurrence gives
 * x^degree.
 */
polynomial basis_polynomial(expr_pool *pool, const recurrence *p, int degree);

#endif
