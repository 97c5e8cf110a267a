/* Exact decimals for certificates. */
#ifndef CHECK_DECIMAL_H
#define CHECK_DECIMAL_H

#include "algebra/expr.h"

/* A decimal of 15 digits if possible, else 18, that reads back as this finite double. */
const expr *decimal_near(expr_pool *pool, double value);

/* The ball's midpoint to this many digits. */
const expr *decimal_rounded(expr_pool *pool, const arb_t value, slong digits);

/* The nearest double, and a short decimal, on one side (1 or -1) of a constant. */
double double_beyond(const expr *value, int side);
const expr *decimal_beyond(expr_pool *pool, const expr *value, int side);

#endif
