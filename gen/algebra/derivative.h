/* Derivatives in x, as they come from the rules: nothing is multiplied out. */
#ifndef ALGEBRA_DERIVATIVE_H
#define ALGEBRA_DERIVATIVE_H

#include "algebra/expr.h"

/* e must have no switch. */
const expr *expr_derivative(expr_pool *pool, const expr *e);

#endif
