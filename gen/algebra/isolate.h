/* Real roots as exact constants, each in a narrow bracket on which its function is monotone. */
#ifndef ALGEBRA_ISOLATE_H
#define ALGEBRA_ISOLATE_H

#include "algebra/expr.h"

/* The zero of a function that is known to be monotone, and to change sign, on middle +- radius. */
const expr *isolate_bracketed(expr_pool *pool, const expr *function, const arf_t middle,
                              const arf_t radius);

/* Appends the real roots of an irreducible polynomial of degree 2 or more. Fails in the pool if
 * parting them takes too long. */
void isolate_real_roots(expr_pool *pool, const fmpz_poly_t p, expr_list *roots);

#endif
