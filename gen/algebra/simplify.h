/* Exact algebra. An expression is multiplied out, in FLINT, as a polynomial over its kernels: x,
 * the params, and each function call or power that is not itself a polynomial. The result equals
 * the input wherever the input is defined. */
#ifndef ALGEBRA_SIMPLIFY_H
#define ALGEBRA_SIMPLIFY_H

#include "algebra/expr.h"
#include "base/limits.h"

/* A canonical sum of products. */
const expr *expr_simplify(expr_pool *pool, const expr *e);

/* The same value as a product of irreducible factors, which reads and rounds better. */
const expr *expr_factored(expr_pool *pool, const expr *e);

typedef struct {
    int degree; /* 0 for the zero polynomial */
    const expr *coefficients[LIMIT_DEGREE + 1];
} polynomial;

/* Writes e as a polynomial in x - origin (NULL for 0), if it is one. */
bool expr_polynomial(expr_pool *pool, const expr *e, const expr *origin, polynomial *p);

#endif
