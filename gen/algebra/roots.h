/* The zeros of a function without params, with its sign between them. */
#ifndef ALGEBRA_ROOTS_H
#define ALGEBRA_ROOTS_H

#include "algebra/simplify.h"

typedef struct {
    expr_list roots; /* increasing */
    int *signs;      /* signs[i] holds just before root i, and the last one after them all */
} sign_chart;

void sign_chart_clear(sign_chart *chart);

/* On the whole line. False unless every coefficient is rational. */
bool roots_of_polynomial(expr_pool *pool, const polynomial *p, sign_chart *chart);

/* On the open interval from `low` to `high` (NULL for infinity), where e must be smooth. Fails in
 * the pool if the zeros are too many or cannot be told apart. */
bool roots_of_function(expr_pool *pool, const expr *e, const expr *low, const expr *high,
                       sign_chart *chart);

/* (-b + sign sqrt(b^2 - 4 a c))/(2 a). */
const expr *quadratic_root(expr_pool *pool, const polynomial *p, int sign);
const expr *quadratic_discriminant(expr_pool *pool, const polynomial *p);

#endif
