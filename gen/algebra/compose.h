/* Elementary functions of an asymptotic expansion, in place. */
#ifndef ALGEBRA_COMPOSE_H
#define ALGEBRA_COMPOSE_H

#include "algebra/asymptotic.h"

void compose_function(expander *x, asymptotic *a, expr_kind function);
void compose_power(expander *x, asymptotic *a, const expr *exponent);

#endif
